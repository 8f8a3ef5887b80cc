package audio

import (
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/keystack/keystack/internal/audio/driver"
	"github.com/keystack/keystack/internal/audio/realtime"
	"github.com/keystack/keystack/internal/standby"
	"github.com/keystack/keystack/internal/task"
)

// longestWait bounds each wait for a device or a server, which may be frozen.
const longestWait = 3 * time.Second

// Stream is an open output, input, or both. Any goroutine may call its methods, and Info and Xruns
// are safe on the audio thread too.
type Stream struct {
	choice
	report func(string)
	rate   int // that the sound is made for, whatever becomes of the device
	info   atomic.Pointer[Info]
	xruns  atomic.Int64
	idle   *standby.Switch

	mutex   sync.Mutex // orders Start and Close
	gate    *gate      // nil until Start
	closing chan struct{}
	closed  chan struct{} // the last driver is closed
}

func newStream(chosen choice, report func(string)) *Stream {
	s := &Stream{choice: chosen, report: report, idle: standby.New(), closing: make(chan struct{}), closed: make(chan struct{})}
	status := chosen.driver.Status()
	s.rate = status.Rate
	s.describe(status, false)
	return s
}

// Info describes the stream as it is now.
func (s *Stream) Info() Info {
	return *s.info.Load()
}

// Xruns returns how many times the sound came too late for the device.
func (s *Stream) Xruns() int {
	return int(s.xruns.Load())
}

// Standby returns the switch by which Process can do without silent blocks. It is nil for a stream
// with an input, which may bring sound at any time.
func (s *Stream) Standby() *standby.Switch {
	if s.Info().Inputs > 0 {
		return nil
	}
	return s.idle
}

func (s *Stream) describe(status driver.Status, urgent bool) {
	s.info.Store(&Info{
		Backend: status.Backend, Device: status.Device,
		Rate: s.rate, Block: status.Block, Inputs: status.Inputs,
		Latency: status.Latency, Realtime: urgent, Browser: s.browser,
	})
}

// Start begins calling process, and goes on until Close, even while the device is lost.
func (s *Stream) Start(process Process) error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.gate != nil || task.Stopped(s.closing) {
		return errors.New("the audio stream can start only once")
	}
	realtime.MakeRoom()
	gate := newGate(process, s.Info().Block)
	first := newLine(s.driver, gate, 1)
	gate.admitted.Store(first)
	if err := first.start(s.idle); err != nil {
		gate.close()
		return fmt.Errorf("%s does not start: %w", s.Info().Device, err)
	}
	s.gate = gate
	await(func() bool { return first.frames.Load() > 0 })
	s.describe(first.Status(), first.realtime.Load())
	go s.supervise(first)
	return nil
}

// Close fades the sound out, lets the device play what it has been given, and closes it.
// Process and Report are not called after Close has returned.
func (s *Stream) Close() error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if task.Stopped(s.closing) {
		return nil
	}
	close(s.closing)
	if s.gate == nil {
		go func() {
			defer close(s.closed)
			s.driver.Close()
		}()
	} else {
		defer s.gate.close()
	}
	select {
	case <-s.closed:
		return nil
	case <-time.After(longestWait + 2*s.Info().Latency):
		return fmt.Errorf("%s does not answer, and was left open", s.Info().Device)
	}
}

// await polls for something that the audio thread does, since that thread can wake nobody.
func await(done func() bool) {
	for deadline := time.Now().Add(longestWait); !done() && time.Now().Before(deadline); {
		time.Sleep(time.Millisecond)
	}
}

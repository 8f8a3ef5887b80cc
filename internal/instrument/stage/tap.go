package stage

import (
	"slices"
	"sync/atomic"

	"github.com/keystack/keystack/internal/ring"
	"github.com/keystack/keystack/internal/standby"
	"github.com/keystack/keystack/internal/task"
)

// Tap is a copy of the output for one reader. It pauses while the device is on standby.
type Tap struct {
	outlets *outlets
	heard   bool
	samples *ring.Queue[float32]
	overrun atomic.Bool
	standby *standby.Switch
	woken   task.Signal
}

// Tap returns a new copy of the output. Heard says that it goes to somebody's ears.
func (s *Stage) Tap(heard bool) *Tap {
	o := &s.outlets
	t := &Tap{outlets: o, heard: heard, samples: ring.New[float32](2 * o.tapFrames), standby: s.rest.standby, woken: task.NewSignal()}
	o.changeTaps(func(taps []*Tap) []*Tap { return append(taps, t) })
	s.wake()
	return t
}

// Listeners returns how many taps go to somebody's ears.
func (s *Stage) Listeners() (n int) {
	for _, t := range *s.outlets.taps.Load() {
		if t.heard {
			n++
		}
	}
	return n
}

func (o *outlets) changeTaps(change func([]*Tap) []*Tap) {
	o.tapsMutex.Lock()
	defer o.tapsMutex.Unlock()
	taps := change(slices.Clone(*o.taps.Load()))
	o.taps.Store(&taps)
}

func (t *Tap) write(samples []float32) {
	if t.samples.Cap()-t.samples.Len() < len(samples) {
		t.overrun.Store(true)
	} else {
		t.samples.Write(samples)
	}
}

// Read takes what has been played since the last call, as left and right samples in turn, and
// returns how many samples, an even number. It never waits. A reader that has fallen half a second
// behind loses that sound, and goes on from the present.
func (t *Tap) Read(interleaved []float32) int {
	interleaved = interleaved[:len(interleaved)&^1]
	if len(interleaved) > 0 && t.overrun.Load() {
		for t.samples.Len() > 0 {
			t.samples.Read(interleaved)
		}
		t.overrun.Store(false)
	}
	return t.samples.Read(interleaved)
}

// Paused returns nil while the tap is being fed. On standby it returns a channel that delivers when
// the instrument is given work, except by the device's own MIDI.
func (t *Tap) Paused() <-chan struct{} {
	if t.standby == nil || !t.standby.On() {
		return nil
	}
	return t.woken
}

// Close ends the copying.
func (t *Tap) Close() {
	t.outlets.changeTaps(func(taps []*Tap) []*Tap {
		return slices.DeleteFunc(taps, func(other *Tap) bool { return other == t })
	})
}

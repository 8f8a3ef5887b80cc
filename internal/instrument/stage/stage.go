// Package stage is the audio thread's side of the instrument. Commands come in through one bounded
// queue, in order; reports, meters and sound go out through others, and through atomics.
//
// Process belongs to the audio thread, and never allocates, locks or waits. Any other goroutine may
// call the other methods, unless they say otherwise.
package stage

import (
	"math"
	"sync/atomic"
	"time"

	"github.com/keystack/keystack/internal/engine"
	"github.com/keystack/keystack/internal/fx"
	"github.com/keystack/keystack/internal/looper"
	"github.com/keystack/keystack/internal/midi"
	"github.com/keystack/keystack/internal/ring"
	"github.com/keystack/keystack/internal/standby"
	"github.com/keystack/keystack/internal/synth"
	"github.com/keystack/keystack/internal/task"
)

// Options configure a Stage.
type Options struct {
	Voices int  // that the engine has
	Block  int  // the usual number of frames in a call of Process
	Parts  bool // live playing is General MIDI, instead of the current sound on every channel
	// Standby, if set, is turned on while Process need not be called.
	Standby *standby.Switch
}

// Stage plays an engine.
type Stage struct {
	// Audio is the task that Process carries out.
	Audio *task.Task
	// Looper is the half of the looper that other goroutines use.
	Looper *looper.Keeper
	Shared Shared

	rate     int
	parts    bool
	inbox    inbox
	reports  *ring.Queue[Report]
	lost     atomic.Bool // a report found no room
	silent   atomic.Bool
	programs Programs
	outlets  outlets
	meters   meters
	rest     rest

	// The audio thread owns the rest.
	engine     *engine.Engine
	frame      int64 // at the start of the block
	obeyed     Serial
	live       live
	deviceHand Hands
	clock      fx.ClockFollower
	song       song
	loop       *looper.Deck
	governor   governor
}

// New returns a stage that takes an engine over, but for Prepare.
func New(e *engine.Engine, o Options) *Stage {
	s := &Stage{engine: e, rate: e.Rate(), parts: o.Parts, reports: ring.New[Report](reportCapacity)}
	s.rest.standby = o.Standby
	s.inbox.open(s.wake)
	s.outlets.open(s.rate, o.Block)
	s.governor = newGovernor(o.Voices)
	s.song.stage = s
	s.loop, s.Looper = looper.New(s.rate, loopOutput{s})
	e.Synth.SetGeneralMIDI(synth.Live, o.Parts)
	e.Synth.SetGeneralMIDI(synth.Loop, o.Parts)
	s.declare(o.Block)
	s.publish(0)
	return s
}

// Process makes a block of sound in place, as an audio.Process does.
func (s *Stage) Process(left, right []float32, events []midi.Event) {
	began, obeyed := task.Now(), s.obeyed
	s.leaveStandby(began, len(left))
	s.play(left, right, events)
	s.considerStandby(began, len(left), len(events) > 0 || s.obeyed != obeyed)
	busy, length := task.Now()-began, s.duration(int64(len(left)))
	s.Audio.Record(busy, busy > length)
	if s.governor.count(busy, length) {
		s.engine.Synth.SetVoiceLimit(s.governor.judge(s.engine.Synth.Voices()))
	}
}

// play splits the block wherever something happens, so that everything lands on its frame.
func (s *Stage) play(left, right []float32, events []midi.Event) {
	s.outlets.hearInput(left, right)
	s.followSilence()
	s.inbox.beginBlock(len(left), s.rate)
	s.song.beginBlock(len(left))
	for at := 0; at < len(left); {
		until := min(len(left), s.obey(at))
		for ; len(events) > 0 && events[0].Frame <= int64(at); events = events[1:] {
			s.receiveFromDevice(events[0])
		}
		if len(events) > 0 {
			until = min(until, int(events[0].Frame))
		}
		frames := s.loop.Advance(s.song.playDue(until - at))
		s.engine.Process(left[at:at+frames], right[at:at+frames])
		s.song.advance(frames)
		at += frames
	}
	s.outlets.hearOutput(left, right)
	s.frame += int64(len(left))
	s.publish(len(left))
}

// obey carries out the commands that are due at a frame of the block, and returns the frame of the next.
func (s *Stage) obey(at int) int {
	for {
		c, frame, ok := s.inbox.next(at)
		if !ok {
			return frame
		}
		s.obeyed++
		if c.do != nil {
			c.do()
		} else {
			s.receive(c.hands, c.message)
		}
	}
}

// nothingDue is the frame of the next command when this block has no more.
const nothingDue = math.MaxInt

func (s *Stage) receiveFromDevice(event midi.Event) {
	if event.Status != midi.Clock {
		s.receive(&s.deviceHand, event.Message)
	} else if bpm, ok := s.clock.Pulse(s.duration(s.frame + event.Frame)); ok {
		s.move(fx.TempoBPM, bpm)
	}
}

func (s *Stage) duration(frames int64) time.Duration {
	return time.Duration(float64(frames) / float64(s.rate) * float64(time.Second))
}

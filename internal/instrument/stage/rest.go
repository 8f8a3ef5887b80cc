package stage

import (
	"time"

	"github.com/keystack/keystack/internal/fx"
	"github.com/keystack/keystack/internal/looper"
	"github.com/keystack/keystack/internal/standby"
)

const (
	// afterWork is how long the stage stays awake after any command or message. It outlasts every fade.
	afterWork = 500 * time.Millisecond
	// afterPlaying follows a sound or a moved control. It outlasts the slowest beat that can be
	// tapped, since the pedal's time stops on standby.
	afterPlaying = 4 * time.Second
	// longestCatchUp is more than any pause that the looper keeps, and fits 32 bits at any rate.
	longestCatchUp = time.Hour
)

// rest puts the device on standby when nothing has happened for a while.
type rest struct {
	standby *standby.Switch // nil if every block is needed

	// The audio thread's own.
	awakeFor time.Duration
	resting  bool
	since    time.Duration
}

// wake is for other goroutines, after they have given the audio thread work.
func (s *Stage) wake() {
	if s.rest.standby == nil {
		return
	}
	s.rest.standby.Wake()
	for _, tap := range *s.outlets.taps.Load() {
		tap.woken.Raise()
	}
}

func (r *rest) stayAwake(span time.Duration) { r.awakeFor = max(r.awakeFor, span) }

// leaveStandby comes before a block. It tells the looper how long the pause was, for its record of
// recent playing.
func (s *Stage) leaveStandby(now time.Duration, frames int) {
	r := &s.rest
	if !r.resting {
		return
	}
	if !r.standby.On() { // else the device called for a reason of its own, such as active sensing
		r.stayAwake(afterWork)
	}
	r.standby.TurnOff()
	r.resting = false
	s.loop.Advance(int(min(now-r.since, longestCatchUp).Seconds()*float64(s.rate)) - frames)
}

// considerStandby comes after a block, and is told whether it had anything to act on.
func (s *Stage) considerStandby(now time.Duration, frames int, worked bool) {
	r := &s.rest
	if r.standby == nil {
		return
	}
	r.awakeFor -= s.duration(int64(frames))
	if worked {
		r.stayAwake(afterWork)
	}
	if !s.still() {
		r.stayAwake(afterPlaying)
	}
	if r.awakeFor > 0 || !s.metersFallen() {
		return
	}
	r.standby.TurnOn()
	r.resting, r.since = true, now
	if s.inbox.queue.Len() > 0 || s.outlets.recording() { // work that came just too early to wake us
		r.standby.TurnOff()
	}
}

// still reports whether nothing sounds, and nothing is counting frames.
func (s *Stage) still() bool {
	return s.engine.Quiet() && s.song.state != Playing && s.song.state != Ringing &&
		s.Looper.Status().Mode == looper.Stopped && !s.outlets.recording()
}

func (s *Stage) metersFallen() bool {
	input, output := s.engine.Pedal.Levels()
	return input == fx.Level{} && output == fx.Level{}
}

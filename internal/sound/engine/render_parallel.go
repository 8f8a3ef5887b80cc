package engine

import (
	"cmp"
	"context"
	"errors"

	"github.com/keystack/keystack/internal/format/smf"
)

// A parallel render is three engines that all play the song, as the steps of a conveyor:
//
//	the low channels' voices → the high channels' voices → sends, effects and the file
//
// Each adds to the bus of the one before. One engine adds its parts in just that order, so the samples are the same.

// errInseparable says that the channels compete for voices, or are not added part by part.
var errInseparable = errors.New("the song's channels cannot be rendered apart")

// renderParallel takes the performance that is to make the effects.
func (r Rendering) renderParallel(ctx context.Context, last *performance, write writeFunc) error {
	heard, written := r.Muted.Others(), 0
	if low := lowerHalf(last.packed, heard, last.engine.rate, r.Bank); low.Count() > 0 && r.Font == nil && r.Preset.Font.Font == "" {
		err := r.convey(ctx, last, low, heard.Without(low), func(left, right []float32) error {
			written += len(left)
			return write(left, right)
		})
		if !errors.Is(err, errInseparable) {
			return err
		}
		if last, err = r.perform(last.song, last.packed); err != nil {
			return err
		}
	}
	// What was written before the channels met is right, and comes again.
	return r.convey(ctx, last, heard, smf.Channels{}, func(left, right []float32) error {
		again := min(written, len(left))
		written -= again
		return write(left[again:], right[again:])
	})
}

func (r Rendering) convey(ctx context.Context, last *performance, low, high smf.Channels, write writeFunc) error {
	first, err := r.newVoiceStage(ctx, last, low)
	if err != nil {
		return err
	}
	middle := func(*chunk) {}
	if high.Count() > 0 {
		second, err := r.newVoiceStage(ctx, last, high)
		if err != nil {
			return err
		}
		middle = func(c *chunk) {
			if second.addTo(c); c.voices > cmp.Or(r.Voices, DefaultVoices) || second.engine.Synth.PassedParts() {
				c.err = errInseparable
			}
		}
	}
	effects := &effectStage{performance: last, at: chunkFrames, from: startConveyor(func(c *chunk) {
		c.used, c.voices, c.lastSound, c.err = 0, 0, 0, nil
		first.addTo(c)
	}, middle)}
	defer effects.from.close()
	last.player.Omitted = smf.Channels{}.Others()
	return last.play(NewOffline(ctx, effects, last.engine.rate, first.latency, func(left, right []float32) error {
		if effects.err != nil {
			return effects.err
		}
		return write(left, right)
	}))
}

// A voiceStage plays some of a song's channels, and then silence without end.
type voiceStage struct {
	*performance
	failed  func() error
	latency int   // of the effects
	gap     int64 // frames until the next event, or until Offline next asks whether the tail is over
	over    bool
}

func (r Rendering) newVoiceStage(ctx context.Context, last *performance, channels smf.Channels) (s *voiceStage, err error) {
	bare := *r.Preset
	bare.Chain = nil
	r.Preset, r.Muted, r.voicesOnly = &bare, channels.Others(), true
	s = &voiceStage{latency: last.engine.Pedal.Latency()}
	if s.performance, err = r.perform(last.song, last.packed); err == nil {
		s.failed, err = r.supplySamples(ctx, s.engine, last.song)
	}
	return s, err
}

func (s *voiceStage) addTo(c *chunk) {
	e, bus, voices, rows := s.engine, &s.track.bus, 0, c.used
	for at := 0; at < chunkFrames; {
		s.playEvents()
		frames := e.PlayDue(int(min(s.gap, chunkFrames)))
		if !e.Synth.Silent() {
			voices = max(voices, e.Synth.Sounding())
			c.load(bus, rows, at, frames)
		}
		e.Synth.Render(frames)
		c.store(bus, rows, at, frames)
		s.player.Advance(int64(frames))
		if at, s.gap, e.frame = at+frames, s.gap-int64(frames), e.frame+int64(frames); !e.Synth.Silent() {
			c.lastSound = max(c.lastSound, e.frame)
		}
	}
	c.voices, c.err = c.voices+voices, cmp.Or(c.err, s.failed())
}

func (s *voiceStage) playEvents() {
	for s.gap == 0 {
		if s.over {
			s.gap = tailFrames
		} else if gap, more := s.player.Step(); more {
			s.gap = gap
		} else {
			s.gap, s.over = int64(s.latency), true
		}
	}
}

// An effectStage makes all that follows the voices.
type effectStage struct {
	*performance
	from  *conveyor
	chunk *chunk
	at    int
	err   error
}

func (s *effectStage) Process(left, right []float32) {
	for bus := &s.track.bus; len(left) > 0; {
		if s.at == chunkFrames {
			s.chunk, s.at = s.from.next(), 0
			s.err = cmp.Or(s.err, s.chunk.err)
		}
		frames := s.engine.PlayDue(len(left))
		s.chunk.load(bus, s.chunk.used, s.at, frames)
		s.engine.sound(left[:frames], right[:frames])
		left, right, s.at = left[frames:], right[frames:], s.at+frames
	}
}

func (s *effectStage) EndInput()   { s.engine.EndInput() }
func (s *effectStage) Quiet() bool { return s.chunk.lastSound < s.engine.frame && s.engine.Quiet() }

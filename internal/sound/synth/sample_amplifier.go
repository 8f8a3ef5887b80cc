package synth

import (
	"github.com/keystack/keystack/internal/format/sf2"
	"github.com/keystack/keystack/internal/sound/synth/kernel"
)

// A font's modulators decide what volume, pan and the sends do to each of its samples. So a sample voice
// goes straight to its port's bus, past its part's fader.

const (
	// sampleLevel makes songs about as loud with FluidR3_GM as with the built-in bank.
	sampleLevel = 1.75
	// sendLevel brings a font's usual sends near those of a part at its defaults.
	sendLevel = 2
)

// place works out the gains to the sides and the sends. The pan is added to the font's.
func (s *sampler) place(p *part, pan float32, sendCuts [2]float32) {
	level := p.port.volume * p.port.volume
	if p.port.muted>>p.channel&1 != 0 {
		level = 0
	}
	turn := (1 + clamp(pan+s.values[sf2.Pan]/500, -1, 1)) / 8
	s.gains = [4]float32{Left: level * kernel.Sin(0.25-turn), Right: level * kernel.Sin(turn)}
	for i, send := range [...]sf2.Generator{sf2.ReverbSend, sf2.ChorusSend} {
		if p.port.generalMIDI && !p.font.dry[i] {
			s.gains[ReverbSend+i] = level * (1 - sendCuts[i]) * clamp(sendLevel*s.values[send]/1000, 0, 1)
		}
	}
}

// amplifySample adds a block of the voice's row to the bus, and finds out when the voice has ended.
func (v *voice) amplifySample(k kernel.Kind, row *kernel.Row, start int64, frames int) {
	s, a, out := &v.sampler, &v.amp, v.part.port.out
	audible, over := frames, s.endsAt != 0 && s.endsAt <= start+int64(frames)
	if over {
		audible = int(s.endsAt - start)
	}
	for at := 0; at < audible; {
		if now := start + int64(at); now >= a.due && !v.planSampleAmplifier(now) {
			v.state = ended
			return
		}
		span := a.span(start, at, audible)
		if out.Use(Sides, frames); !s.sends[0].Silent() || !s.sends[1].Silent() {
			out.Use(SidesAndSends, frames)
		}
		mixAudible(k, &[...]*kernel.Ramp{&a.gains[0], &a.gains[1], &s.sends[0], &s.sends[1]}, row, &out.Rows, span)
		at = span.To
	}
	if over {
		v.state = ended
	}
}

// mixAudible adds a row to those whose gains are not silent, two at a time. Most often there are just two:
// one side of a stereo sample, and the reverb.
func mixAudible(k kernel.Kind, gains *[4]*kernel.Ramp, in *kernel.Row, out *[4]kernel.Row, span kernel.Span) {
	odd := -1
	for i, gain := range gains {
		switch {
		case gain.Silent():
		case odd < 0:
			odd = i
		default:
			k.Pan(gains[odd], gain, in, &out[odd], &out[i], span)
			odd = -1
		}
	}
	if odd >= 0 {
		k.Mix(gains[odd], in, &out[odd], span)
	}
}

// planSampleAmplifier reports false when nothing is left to sound.
func (v *voice) planSampleAmplifier(now int64) bool {
	s, a, age := &v.sampler, &v.amp, now-v.born
	a.start()
	if v.state == fading || v.sampleSpent(age) {
		s.sends[0].Aim(0, v.time.smoothing)
		s.sends[1].Aim(0, v.time.smoothing)
		return a.fadeOut(now, v.time.smoothing)
	}
	tremolo := clamp(s.values[sf2.ModLFOToVolume], -960, 960)
	length, end := s.volume.segment(age)
	if _, rising := s.volume.at(age); !rising {
		length /= stridesPerFall * 96 / 60
	}
	frames := a.next(now, min(length, s.lfos[modLFO].stride(tremolo), v.lfoStride(now, v.routedTo(toLevel))), v.frameOf(end))

	level := v.gain * s.gain * s.volume.gainAt(a.due-v.born) * v.levelModulation(a.due)
	if tremolo != 0 {
		level *= decibels(s.lfos[modLFO].times(tremolo, a.due-v.born) / 10)
	}
	for i := range 2 {
		a.gains[i].Aim(level*s.gains[Left+i], frames)
		s.sends[i].Aim(level*s.gains[ReverbSend+i], frames)
	}
	return true
}

// sampleSpent is spent for a sample, which it takes to be at full scale.
func (v *voice) sampleSpent(age int64) bool {
	e := &v.sampler.volume
	if age < min(e.holdAt, e.releaseAt) {
		return false
	}
	left := e.gainAt(age)
	return left < spentShare && left*v.gain*v.sampler.gain < spentLevel
}

package synth

import (
	"math"

	"github.com/keystack/keystack/internal/sound/synth/kernel"
)

// source is all that feeds a voice's filter. This file plans its ramps; waves.go sounds them.
type source struct {
	schedule
	level    float32 // the sum of the levels aimed at, but for the bands'
	noise    kernel.Noise
	stacks   [2]unison
	partials [partialCount]oscillator

	// The modulator is a copy of oscillator 2 that is heard only through oscillator 1.
	modulator             oscillator
	fm, ringWet, ringDry  kernel.Ramp
	modulating, overtoned bool

	seed  uint32
	morph morph
	bands bands
}

// unison is one of the two oscillators, with its unison copies.
type unison struct {
	width    pulseWidth
	sounding bool
	copies   [maxUnison]oscillator
	sides    [2]kernel.Ramp // from the copies of a side to that side, and to the other
}

// pulseWidth is how far the falling edge of a pulse lags the rising one.
type pulseWidth struct{ lag, step uint32 }

// oscillator is a wave that knows the course of its present ramp.
type oscillator struct {
	kernel.Oscillator
	first, last uint32 // steps
	frames      float32
	loop        loop
	haste       kernel.Ramp // in hard sync, how many more cycles the wave makes than one
}

func (o *oscillator) top() uint32 { return max(o.first, o.last) }

// scatter gives unison copies unrelated phases, since in phase they would start with a sweep.
// A single copy starts each note at phase 0.
func (s *source) scatter(seed uint32, shape *structure) {
	s.seed, s.noise.Counter, s.bands.frame = seed, seed, int64(seed)
	for i := range s.stacks {
		for c := range s.stacks[i].copies {
			if shape.osc[i].copies > 1 || c > 0 {
				s.stacks[i].copies[c].Phase = kernel.Scramble(seed + uint32(i*maxUnison+c))
			}
		}
	}
}

func (v *voice) planSource(now int64) {
	spectral := v.structure.osc[0].shape == wavetable
	if v.source.start() {
		if spectral {
			v.planSpectrum(now)
		}
		v.aimSource(now, 0)
	}
	stride, corner := v.pitchStride(now)
	stride, corner = v.followSync(now, stride, corner)
	stride = min(stride, v.lfoStride(now, v.routedTo(toPitch)|v.routedTo(toWidth)|v.routedTo(toFM)), v.decayStride(now))
	if spectral {
		stride = min(stride, v.spectrumStride(now))
	}
	frames := v.source.next(now, stride, corner)
	v.aimSource(v.source.due, frames)
}

// excursion returns an envelope that goes out and comes back, in some seconds.
func (v *voice) excursion(attack, decay float32) envelope {
	return envelope{start: v.born, peak: 1, exponential: true, attack: int64(v.time.frames(attack)), decay: int64(v.time.frames(decay))}
}

func (v *voice) excursionStride(attack, decay, semitones float32, now int64) (stride int, corner int64) {
	if semitones != 0 {
		e := v.excursion(attack, decay)
		if length, end := e.segment(now); end != never {
			longest := 2 * briskStride
			if v.patch.lean && !e.rising(now) { // the curve flattens as it falls
				semitones, longest = semitones*(e.at(now)+fallFloor), longestStride
			}
			strides := 1 + 11*sqrt(abs(semitones)) // that stay within 5 cents of the curve
			return min(int(float32(length)/strides), longest), end
		}
	}
	return longestStride, never
}

func (v *voice) pitchStride(now int64) (stride int, corner int64) {
	p := &v.patch.pitch
	stride, corner = v.excursionStride(p.attack, p.decay, p.amount, now)
	if end := v.glide.start + v.glide.frames; now < end {
		stride, corner = min(stride, int(v.glide.frames/stridesPerFall), briskStride), min(corner, end)
	}
	return stride, corner
}

// frequency returns the note's frequency at a time, in cycles a frame.
func (v *voice) frequency(t int64) float32 {
	return middleCHertz / v.time.rate * semitones(v.detuned(v.keyPitch(t), t))
}

// keyPitch returns the semitones above middle C that the key asks for.
func (v *voice) keyPitch(t int64) float32 { return v.patch.key.pitch * (v.glide.at(t) - middleC) }

// detuned adds to some semitones all else that moves the note.
func (v *voice) detuned(from float32, t int64) float32 {
	p := &v.patch.pitch
	pitch := from + p.transpose + v.pitch() + v.modulation(toPitch, t)
	if p.amount != 0 {
		e := v.excursion(p.attack, p.decay)
		pitch += p.amount * e.at(t)
	}
	return pitch
}

// aimSource sends every frequency and gain to its value at a time, over some frames.
func (v *voice) aimSource(t int64, frames int) {
	s, p, frequency, left := &v.source, v.patch, v.frequency(t), v.decaysAt(t)
	s.level = left.level(p.noise.level, p.noise.decay)
	// Spread over a wider band, noise must be stronger to sound the same.
	s.noise.Gain.Aim(s.level*sqrt(v.time.rate/48000), frames)

	for i := range s.stacks {
		v.aimStack(i, frequency, left, t, frames)
	}
	v.aimModulator(frequency, left, t, frames)

	s.overtoned = false
	for i := range s.partials {
		o, settings := &s.partials[i], &p.partials[i]
		if level := left.level(settings.level, settings.decay); level != 0 || !o.Gain.Silent() {
			o.aim(sine, frequency*settings.ratio, level, frames)
			s.level += level
			s.overtoned = s.overtoned || !o.Gain.Silent()
		}
	}
}

func (v *voice) aimStack(index int, frequency float32, left decays, t int64, frames int) {
	s, settings, form := &v.source.stacks[index], &v.patch.osc[index], v.structure.osc[index]
	switch form.shape {
	case square:
		s.width.aim(0.5+v.modulation(toWidth, t), frames)
	case pulse:
		s.width.aim(settings.width+v.modulation(toWidth, t), frames)
	}
	level := left.level(settings.level*(1+settings.velocity*(v.velocity-1)), settings.decay)
	if level == 0 && !s.sounding {
		return
	}
	v.source.level += level
	if form.shape == wavetable {
		level *= audible(frequency * v.patch.tuning[0])
		frequency = v.aimSpectrum(frequency, t, frames)
	}
	s.sounding = false
	sync := v.syncRatio(index, t)
	for i := range form.copies {
		unison := v.patch.unison[index][i]
		if form.shape == wavetable && v.patch.ensemble != 0 {
			unison.ratio *= v.wavering(i, t)
		}
		if o := &s.copies[i]; form.shape == wavetable {
			o.aimTable(frequency*unison.ratio, level*unison.gain, frames, v.looping())
		} else {
			o.aimSync(form.shape, sync, frequency*unison.ratio, frames)
			o.aim(form.shape, frequency*unison.ratio, level*unison.gain, frames)
		}
		s.sounding = s.sounding || !s.copies[i].Gain.Silent()
	}
	if form.spread {
		// The two gains sum to a constant, so the sound keeps its tone when played in mono.
		scale := 1 / sqrt(1+settings.spread*settings.spread/2)
		s.sides[0].Aim(scale*(1+settings.spread), frames)
		s.sides[1].Aim(scale*(1-settings.spread), frames)
	}
}

func (v *voice) aimModulator(frequency float32, left decays, t int64, frames int) {
	s, p := &v.source, v.patch
	if p.fm.depth == 0 && p.ring == 0 && !s.modulating {
		return
	}
	if !s.modulating {
		s.ringDry, s.modulator.Gain = kernel.Ramp{From: 1}, kernel.Ramp{}
	}
	carrier, modulator := frequency*p.tuning[0], frequency*p.tuning[1]*p.fm.ratio
	s.modulator.aim(v.structure.osc[1].shape, modulator, 1, frames)

	depth := p.fm.depth * (p.fm.sustain + (1-p.fm.sustain)*left.share(p.fm.decay)) *
		(1 + v.modulation(toFM, t)) * exp2(p.key.fm*v.octave(t))
	if v.structure.osc[0].synced {
		depth = 0
	}
	// By Carson's rule the sidebands end one past the depth; keep them under half the sample rate.
	room := clamp((0.5-carrier)/modulator-1, 0, 2*maxFMDepth)
	if v.structure.osc[0].shape == wavetable {
		depth, room = depth/float32(s.morph.pair.Cycles), room/float32(s.morph.pair.Cycles)
	}
	s.fm.Aim(clamp(depth, 0, room)*kernel.ShiftCycle/(2*math.Pi), frames)
	s.ringWet.Aim(p.ring, frames)
	s.ringDry.Aim(1-p.ring, frames)
	s.modulating = !s.fm.Silent() || !s.ringWet.Silent()
}

func (w *pulseWidth) aim(width float32, frames int) {
	lag := int64(clamp(width, narrowestPulse, 1-narrowestPulse) * kernel.Cycle)
	if frames == 0 {
		*w = pulseWidth{lag: uint32(lag)}
		return
	}
	w.step = uint32((lag - int64(w.lag)) / int64(frames))
}

// highestFrequency is just under half the sample rate.
const highestFrequency = 0.499

// audible returns a gain that fades a sine as it nears that.
func audible(frequency float32) float32 {
	const fadeBand = 0.03
	return clamp((highestFrequency-frequency)/fadeBand, 0, 1)
}

// aim sends the oscillator to a frequency, in cycles a frame, and a gain.
func (o *oscillator) aim(form shape, frequency, gain float32, frames int) {
	frequency = clamp(frequency, 0, highestFrequency)
	step := uint32(frequency * kernel.Cycle)
	o.Bend = 0
	if frames > 0 && !o.Gain.Silent() {
		o.Bend = uint32((int32(step) - int32(o.Step)) / int32(2*frames))
	}
	if o.Bend == 0 {
		o.Step = step
	}
	o.first, o.last, o.frames = o.Step, step, float32(frames)
	switch form {
	case sine:
		o.Harmonic = 1
		gain *= audible(frequency)
	case wavetable:
	case triangle:
		o.FitTriangle(o.top())
	default:
		o.FitSaw(o.top())
	}
	o.Gain.Aim(gain, frames)
}

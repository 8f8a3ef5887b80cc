package synth

import (
	"github.com/keystack/keystack/internal/sound/synth/kernel"
	"github.com/keystack/keystack/internal/sound/synth/spectrum"
)

// bands is noise whose octaves each have a level and a decay: a hammer, breath, a snare or a cymbal.
type bands struct {
	schedule                             // apart from the other sources', which decay at other rates
	from, to [2 * spectrum.Pairs]float32 // gains
	frames   int
	level    float32
	quickest float32 // the shortest decay, in seconds, among those that sound

	// Only the pairs of bands that sound are mixed, a few at a time.
	mixes [(spectrum.Pairs + kernel.MixedPairs - 1) / kernel.MixedPairs]struct {
		kernel.PairMix
		pairs [kernel.MixedPairs]uint8
		count int
	}
	mixed int
	frame int64 // of the loops

	// The gains before their decays are kept until the settings or what they were worked out from change.
	full   [spectrum.Bands]float32
	colour [3]float32
	known  bool
}

// A band is switched off 60 dB under all the sources at their start, or 68 dB in a drum, where no tone hides its end.
const faintestBand, faintestDrumBand = 1e-3, 4e-4

// bandShape is what the settings of the bands come to.
type bandShape struct {
	decays [spectrum.Bands]float32
	level  float32 // of all together
}

func (v *voice) planBands(now int64) {
	b := &v.source.bands
	if v.patch.bands.Level == 0 && b.mixed == 0 {
		b.running, b.level, b.due, b.settle = true, 0, never, 0
		return
	}
	if b.start() {
		v.aimBands(now, 0)
	}
	stride := 2 * v.brightnessStride(now)
	if b.quickest != 0 {
		stride = min(stride, int(b.quickest*v.decayScale*v.time.rate/stridesPerSourceFall))
	}
	if now < v.glide.start+v.glide.frames {
		stride = min(stride, 2*briskStride)
	}
	frames := b.next(now, stride, never)
	v.aimBands(b.due, frames)
}

// aimBands sends each band to its level at a time.
func (v *voice) aimBands(t int64, frames int) {
	b, settings, shape := &v.source.bands, &v.patch.bands, &v.patch.bandShape
	left := decays{age: v.age(t)}
	share := func(seconds float32) float32 { return settings.Sustain + (1-settings.Sustain)*left.share(seconds) }
	level := shape.level * share(max(settings.LowDecay, settings.Decay, settings.HighDecay))
	floor := float32(faintestBand)
	if v.patch.voice.oneShot != 0 {
		floor = faintestDrumBand
	}
	floor *= (v.patch.steadyLevel + v.patch.decayingLevel) / (v.amp.envelope.ceiling(t) + inaudible)
	if b.level, b.quickest = level, 0; level < floor && b.mixed == 0 {
		return
	}
	colour := [3]float32{settings.Track*v.octave(t) + v.edit.pitch/12, v.brightening(t), v.peak() / 2}
	if !b.known || colour != b.colour {
		b.known, b.colour, b.full = true, colour, settings.Gains(colour[0], colour[1], colour[2])
	}
	var gains [2 * spectrum.Pairs]float32
	for i, gain := range &b.full {
		if gain*spectrum.BandLevel < floor {
			continue
		}
		seconds := shape.decays[i]
		if gain *= share(seconds); gain*spectrum.BandLevel < floor {
			continue
		}
		gains[i] = gain * spectrum.NoiseUnit
		if settings.Sustain < 1 && left.age < sourceDecayEnd*seconds && (b.quickest == 0 || seconds < b.quickest) {
			b.quickest = seconds
		}
	}
	b.aim(&gains, frames)
}

func (b *bands) aim(gains *[2 * spectrum.Pairs]float32, frames int) {
	if done := b.mixes[0].Unit.Elapsed; b.mixed > 0 && done < float32(b.frames) { // the last ramps were cut short
		for i, from := range &b.from {
			b.to[i] = from + (b.to[i]-from)*done/float32(b.frames)
		}
	}
	b.from, b.to, b.frames, b.mixed = b.to, *gains, frames, 0
	for pair := 0; pair < spectrum.Pairs; {
		var from, to [2 * kernel.MixedPairs]float32
		m, taken := &b.mixes[b.mixed], 0
		for ; pair < spectrum.Pairs && taken < kernel.MixedPairs; pair++ {
			if i := 2 * pair; b.from[i]+b.from[i+1]+b.to[i]+b.to[i+1] > 0 {
				from[2*taken], from[2*taken+1], to[2*taken], to[2*taken+1] = b.from[i], b.from[i+1], b.to[i], b.to[i+1]
				m.pairs[taken], taken = uint8(pair), taken+1
			}
		}
		if taken > 0 {
			m.PairMix, m.count, b.mixed = kernel.NewPairMix(&from, &to, frames), taken, b.mixed+1
		}
	}
}

// addBands adds the bands to a row, as the other sources do, but moves them on as well.
func (w *sourceRenderer) addBands(b *bands, out, under *kernel.Row) *kernel.Row {
	for i := range b.mixed {
		m, first := &b.mixes[i], b.frame-int64(w.span.From)
		var rows [kernel.MixedPairs]*kernel.PairRow
		for row, pair := range m.pairs[:m.count] {
			rows[row] = w.noise.Row(int(pair), first)
		}
		w.kind.MixPairs(&m.PairMix, rows[:m.count], out, under, w.span)
		under = out
	}
	b.frame += int64(w.span.To - w.span.From)
	return under
}

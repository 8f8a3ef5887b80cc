package synth

import (
	"math"

	"github.com/keystack/keystack/internal/sound/synth/kernel"
)

// filter is a voice's filter: one or two sections for each of one or two channels.
type filter struct {
	schedule
	envelope envelope
	sections [2][2]kernel.Filter // by section, then channel
}

const (
	lowestCutoff  = 10    // Hz
	openCutoff    = 20000 // Hz, the top of the control
	highestCutoff = 0.48  // of the sample rate
	// resonanceHalvings is how often full resonance halves the damping: Q goes from 0.7 to 20.
	resonanceHalvings = 4.8
	// stridesPerSweep is how many ramps an envelope segment takes for each octave that it sweeps.
	stridesPerSweep = 8
	// inaudible is far below hearing and far above the denormal numbers, which are slow.
	inaudible = 1e-15
)

// wideOpen reports whether the filter is a low-pass that only waits for its knobs to be turned.
func (s *filterSettings) wideOpen() bool {
	return response(s.kind) == lowpass && s.cutoff == openCutoff && s.resonance == 0 && s.amount == 0 && s.track == 0
}

func (v *voice) planFilter(now int64) {
	if v.fontFilter {
		v.planSampleFilter(now)
		return
	}
	f, settings := &v.filter, &v.patch.filter
	if f.start() {
		f.sections[1] = [2]kernel.Filter{{FromInput: 1}, {FromInput: 1}} // so that it can share a batch with steeper ones
		v.aimFilter(now, 0)
	}
	stride, corner := v.lfoStride(now, v.routedTo(toCutoff)), int64(never)
	if settings.amount != 0 {
		var length int
		length, corner = f.envelope.segment(now)
		stride = min(stride, int(float32(length)/(stridesPerSweep*(1+abs(settings.amount)))))
	}
	if settings.track != 0 && now < v.glide.start+v.glide.frames {
		stride = min(stride, briskStride)
	}
	frames := f.next(now, stride, corner)
	v.aimFilter(f.due, frames)
}

// aimFilter sends the coefficients to their values at a time, over some frames.
func (v *voice) aimFilter(t int64, frames int) {
	settings, s := &v.patch.filter, &v.structure
	octaves := settings.amount*v.filter.envelope.at(t) + settings.track*v.octave(t) + v.modulation(toCutoff, t) + v.touch().brightness
	octaves += v.edit.cutoff + v.edit.pitch/12 // much of a drum is noise, whose pitch is its filter's
	cutoff := clamp(settings.cutoff*exp2(octaves), lowestCutoff, highestCutoff*v.time.rate)
	warped := tan(math.Pi * cutoff / v.time.rate)
	resonance := exp2(-resonanceHalvings * clamp(settings.resonance+v.part.resonance+v.edit.resonance, 0, 1))
	for section := range s.sections {
		target := design(s.response, warped, damping(s, section, resonance))
		for channel := range s.channels {
			aimSection(&v.filter.sections[section][channel], &target, frames)
		}
	}
}

// damping returns 1/Q for a section. Without resonance a low-pass or high-pass of either slope is
// Butterworth; of two sections only the second resonates, so the peak is as high as with one.
func damping(s *structure, section int, resonance float32) float32 {
	switch {
	case s.sections == 1 || s.response >= bandpass:
		return math.Sqrt2 * resonance
	case section == 0:
		return 1.8477591
	default:
		return 0.7653669 * resonance
	}
}

// design returns a section at rest, for a prewarped cutoff g and a damping k.
func design(r response, g, k float32) kernel.Filter {
	scale := 2 * g / (1 + g*(g+k))
	f := kernel.Filter{Now: kernel.Coefficients{Damping: -scale * (g + k), Coupling: scale, Tracking: scale * g}}
	switch r {
	case highpass:
		f.FromInput, f.Now.FromBand, f.FromLow = 1, -k/2, -0.5
	case bandpass:
		f.Now.FromBand = k / 2
	case notch:
		f.FromInput, f.Now.FromBand = 1, -k/2
	default:
		f.FromLow = 0.5
	}
	return f
}

func aimSection(f, target *kernel.Filter, frames int) {
	if abs(f.Band) < inaudible && abs(f.Low) < inaudible {
		f.Band, f.Low = 0, 0
	}
	if frames == 0 {
		*f = *target
		return
	}
	each := 1 / float32(frames)
	f.Slope = kernel.Coefficients{
		Damping:  (target.Now.Damping - f.Now.Damping) * each,
		Coupling: (target.Now.Coupling - f.Now.Coupling) * each,
		Tracking: (target.Now.Tracking - f.Now.Tracking) * each,
		FromBand: (target.Now.FromBand - f.Now.FromBand) * each,
	}
}

package synth

import (
	"github.com/keystack/keystack/internal/sound/synth/kernel"
	"github.com/keystack/keystack/internal/sound/synth/spectrum"
)

// sourceRenderer sounds one span of one voice's source at a time.
//
// Its methods add a wave to the row under and return the row that holds the sum: out, or under
// itself if there was nothing to add. A chain of them starts from silence, so no row is cleared.
type sourceRenderer struct {
	shift, ring kernel.Row
	sides       [2]kernel.Row
	edges       kernel.Scratch
	points      [kernel.MostPoints]int16 // of a sample, across a seam

	kind kernel.Kind
	span kernel.Span

	tables *spectrum.Tables
	noise  *spectrum.Noise

	// These are of the present voice.
	spectrum  *spectrum.Settings
	morph     *morph
	table     kernel.Wavetable
	tableLoop spectrum.Loop
	_         [32]byte // to a whole cache line, for the rows that follow
}

// sound fills a block of the voice's rows, one or two, with its source.
func (w *sourceRenderer) sound(v *voice, rows []kernel.Row, start int64, frames int) {
	for at := 0; at < frames; at = w.span.To {
		now := start + int64(at)
		if now >= v.source.due {
			v.planSource(now)
		}
		if now >= v.source.bands.due {
			v.planBands(now)
		}
		w.span = v.source.span(start, at, v.source.bands.span(start, at, frames).To)
		w.soundSpan(&v.source, &v.structure, rows)
		v.source.skip(&v.structure, w.span.To-at)
	}
}

func (w *sourceRenderer) soundSpan(s *source, form *structure, rows []kernel.Row) {
	var by [2]modulators
	by[0], by[1] = w.modulate(s, form), modulators{shift: kernel.Silence}

	w.spectrum, w.morph, w.table.Points = &form.spectrum.Settings, &s.morph, nil
	out, sum := &rows[0], kernel.Silence
	for i := range s.stacks {
		if unison := &s.stacks[i]; unison.sounding && !form.osc[i].spread {
			for c := range form.osc[i].copies {
				sum = w.wave(form.osc[i].shape, &unison.copies[c], unison.width, out, sum, by[i].shift)
			}
			w.applyRing(by[i], sum) // oscillator 1 comes first, so it is alone in the sum
		}
	}
	sum = w.addBands(&s.bands, out, w.extras(s, out, sum))
	under := [2]*kernel.Row{sum, sum}
	for i := range s.stacks {
		if s.stacks[i].sounding && form.osc[i].spread {
			sides := w.spread(&s.stacks[i], form.osc[i].shape, form.osc[i].copies, by[i])
			w.kind.Widen(&s.stacks[i].sides, sides, (*[2]kernel.Row)(rows), under, w.span)
			under = [2]*kernel.Row{&rows[0], &rows[1]}
		}
	}
	for i := range rows {
		if under[i] != &rows[i] {
			copy(rows[i][w.span.From:w.span.To], under[i][w.span.From:w.span.To])
		}
	}
}

// modulators is what oscillator 2 does to an oscillator.
type modulators struct {
	shift *kernel.Row
	ring  *kernel.Row // or nil
	dry   *kernel.Ramp
}

func (w *sourceRenderer) modulate(s *source, form *structure) modulators {
	by := modulators{shift: kernel.Silence, dry: &s.ringDry}
	if !s.modulating {
		return by
	}
	if !s.fm.Silent() {
		by.shift = w.modulator(s, form.osc[1].shape, s.fm, &w.shift)
	}
	if !s.ringWet.Silent() {
		by.ring = w.modulator(s, form.osc[1].shape, s.ringWet, &w.ring)
	}
	return by
}

func (w *sourceRenderer) modulator(s *source, form shape, depth kernel.Ramp, out *kernel.Row) *kernel.Row {
	o := s.modulator
	o.Gain = depth
	if form != sine {
		return w.wave(form, &o, s.stacks[1].width, out, kernel.Silence, kernel.Silence)
	}
	w.kind.Partial(&o.Oscillator, out, kernel.Silence, w.span)
	return out
}

func (w *sourceRenderer) applyRing(by modulators, row *kernel.Row) {
	if by.ring != nil && row != kernel.Silence {
		dry := *by.dry
		w.kind.Ring(&dry, row, by.ring, w.span)
	}
}

// extras adds the noise and the partials.
func (w *sourceRenderer) extras(s *source, out, under *kernel.Row) *kernel.Row {
	if !s.noise.Gain.Silent() {
		w.kind.Noise(&s.noise, out, under, w.span)
		under = out
	}
	for i := 0; s.overtoned && i < len(s.partials); i++ {
		if o := &s.partials[i]; !o.Gain.Silent() {
			w.kind.Partial(&o.Oscillator, out, under, w.span)
			under = out
		}
	}
	return under
}

// spread returns the unison copies of each side. Pairs of copies alternate which of the two
// goes left, so that neither side is sharp; a middle copy goes to both.
func (w *sourceRenderer) spread(s *unison, form shape, copies int, by modulators) [2]*kernel.Row {
	sums := [2]*kernel.Row{kernel.Silence, kernel.Silence}
	if copies%2 == 1 {
		half := s.copies[copies/2]
		half.Gain = half.Gain.Scaled(0.5)
		sums[0] = w.wave(form, &half, s.width, &w.sides[0], sums[0], by.shift)
		sums[1] = sums[0]
	}
	for pair := range copies / 2 {
		both := [2]int{pair, copies - 1 - pair}
		for _, side := range [...]int{1, 0} { // the second side takes the middle copy before the first adds to it
			sums[side] = w.wave(form, &s.copies[both[(pair+side)%2]], s.width, &w.sides[side], sums[side], by.shift)
			if sums[1] == &w.sides[0] { // its own copy was too high to sound
				sums[1] = &w.sides[1]
				copy(sums[1][w.span.From:w.span.To], sums[0][w.span.From:w.span.To])
			}
		}
	}
	for _, sum := range sums {
		w.applyRing(by, sum)
	}
	return sums
}

func (w *sourceRenderer) wave(form shape, o *oscillator, width pulseWidth, out, under, shift *kernel.Row) *kernel.Row {
	switch {
	case form == wavetable:
		w.playTable(o, out, under, shift)
	case !o.haste.Silent():
		w.synced(form, o, width, out, under)
	case form == sine:
		w.kind.Sine(&o.Oscillator, out, under, shift, w.span)
	case o.top() > kernel.SawLimit, form == triangle && o.top() > kernel.TriangleLimit:
		return w.harmonics(form, o, width, out, under, shift)
	case form == triangle && shift == kernel.Silence && kernel.Steady(o.first, o.last):
		w.kind.SteadyTriangle(&o.Oscillator, out, under, &w.edges, w.span)
	case form == triangle:
		w.kind.Triangle(&o.Oscillator, out, under, shift, w.span)
	default:
		w.saw(&o.Oscillator, kernel.Steady(o.first, o.last), out, under, shift)
		if form != saw { // a pulse is the difference of two saws, and so has no DC at any width
			falling := o.Oscillator
			falling.Phase, falling.Step, falling.Gain = o.Phase-width.lag, o.Step-width.step, o.Gain.Scaled(-1)
			w.saw(&falling, kernel.Steady(o.first, o.last) && kernel.Steady(o.first, o.first-width.step), out, out, shift)
		}
	}
	return out
}

func (w *sourceRenderer) saw(o *kernel.Oscillator, steady bool, out, under, shift *kernel.Row) {
	if steady && shift == kernel.Silence {
		w.kind.SteadySaw(o, out, under, &w.edges, w.span)
	} else {
		w.kind.Saw(o, out, under, shift, &w.edges, w.span)
	}
}

// skip moves on all that soundSpan has only read.
func (s *source) skip(form *structure, frames int) {
	for i := range s.stacks {
		unison := &s.stacks[i]
		unison.width.lag += uint32(frames) * unison.width.step
		for c := 0; unison.sounding && c < form.osc[i].copies; c++ {
			unison.copies[c].Skip(frames)
		}
	}
	for i := 0; s.overtoned && i < len(s.partials); i++ {
		s.partials[i].Skip(frames)
	}
	s.morph.fade.Elapsed += float32(frames)
	if s.modulating {
		s.modulator.Skip(frames)
		s.fm.Elapsed += float32(frames)
		s.ringWet.Elapsed += float32(frames)
		s.ringDry.Elapsed += float32(frames)
	}
}

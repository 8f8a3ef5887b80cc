package synth

import (
	"slices"

	"github.com/keystack/keystack/internal/sound/fx"
	"github.com/keystack/keystack/internal/sound/synth/kernel"
)

// Bus carries one block of sound.
type Bus struct {
	Rows [4]kernel.Row
	// Used is how many rows hold sound: none, the two sides, or the sends as well. Whoever takes the
	// sound sets it to 0.
	Used int
	// NewSends says that a port has changed the effects that the sends feed. Whoever takes Sends clears it.
	NewSends bool
	Sends    fx.SendSettings
}

// The rows of a Bus. The sends are mono, and only parts that play General MIDI feed them.
const (
	Left = iota
	Right
	ReverbSend
	ChorusSend
)

// The numbers of rows that a Bus can use.
const (
	Sides         = 2
	SidesAndSends = 4
)

// Use makes some rows ready to be added to.
func (b *Bus) Use(rows, frames int) {
	for ; b.Used < rows; b.Used++ {
		clear(b.Rows[b.Used][:frames])
	}
}

// scratch is the memory that a block passes through. It is large enough to get pages of its own,
// which puts every row on a cache line.
type scratch struct {
	sources sourceRenderer
	batch   batch
	apart   sum     // for a voice that passes its part's
	shared  *sum    // for the parts with no filtered voices, one after another, so that it stays in the cache
	sums    []*sum  // for the others: one for each part that can sound at once
	parts   []*part // those that do

	apartUsed bool
}

func (s *scratch) makeRoom(parts int) {
	for len(s.sums) < parts {
		s.sums = append(s.sums, new(sum))
	}
	s.parts = slices.Grow(s.parts, parts)
}

// Room returns the most frames that the next Render may make. Blocks keep to the grid on which ramps end.
func (s *Synth) Room() int { return kernel.MaxFrames - int(s.now%kernel.MaxFrames) }

// Render adds the next frames of each port's sound to its bus. It sums voices by slope, then by age,
// and parts by number. That order does not depend on when ended voices are cleared away, so neither
// does the rounding.
func (s *Synth) Render(frames int) {
	if len(s.pool.active) > 0 {
		parts, slopes := s.soundingParts()
		s.renderSamples(frames)
		for sections := 2; sections > 0; sections-- { // the steep filters share as few batches as they can
			if slopes[sections] {
				s.renderFiltered(sections, frames)
			}
		}
		s.finishBatch(frames)
		for _, p := range parts {
			s.renderUnfiltered(p, frames)
			p.mix(s.kind, s.now, frames)
		}
		s.pool.sweep()
	}
	s.now += int64(frames)
}

// soundingParts returns the parts that have voices, in order, and which numbers of filter sections occur.
// It gives each part an empty sum and the list of its unfiltered voices.
func (s *Synth) soundingParts() (parts []*part, slopes [3]bool) {
	parts, shared, own := s.scratch.parts, s.scratch.shared, s.scratch.sums
	for _, v := range slices.Backward(s.pool.active) {
		if slopes[v.sections()] = true; v.sampled {
			continue
		}
		p := v.part
		if p.sum == nil {
			p.sum, parts = shared, append(parts, p)
		}
		if v.sections() == 0 {
			v.younger, p.unfiltered = p.unfiltered, v
		} else if p.sum == shared {
			p.sum, own = own[0], own[1:]
		}
	}
	slices.SortFunc(parts, func(a, b *part) int { return a.index - b.index })
	return parts, slopes
}

func (p *part) mix(k kernel.Kind, start int64, frames int) {
	out := p.port.out
	sends := p.port.generalMIDI && p.fader.sends(start)
	if out.Use(Sides, frames); sends {
		out.Use(SidesAndSends, frames)
	}
	p.fader.mix(k, p.sum, &out.Rows, sends, start, frames)
	p.sum, p.unfiltered = nil, nil
}

// renderSamples sounds a font's unfiltered voices, which go straight to their buses.
func (s *Synth) renderSamples(frames int) {
	for _, v := range s.pool.active {
		if w := &s.scratch.sources; v.sampled && v.sections() == 0 {
			w.soundSample(v, &w.shift, s.now, frames)
			v.amplifySample(s.kind, &w.shift, s.now, frames)
		}
	}
}

// renderUnfiltered amplifies each voice while its rows are in the cache.
func (s *Synth) renderUnfiltered(p *part, frames int) {
	for v := p.unfiltered; v != nil; v = v.younger {
		rows := s.scratch.batch.Rows[:v.structure.channels]
		s.scratch.sources.sound(v, rows, s.now, frames)
		s.amplify(v, rows, frames)
	}
}

// renderFiltered passes the voices with some number of filter sections through the batch.
func (s *Synth) renderFiltered(sections, frames int) {
	b := &s.scratch.batch
	for _, v := range s.pool.active {
		if v.sections() != sections {
			continue
		}
		if !b.fits(v) {
			s.finishBatch(frames)
		}
		if w := &s.scratch.sources; v.sampled {
			w.soundSample(v, &b.add(v)[0], s.now, frames)
		} else {
			w.sound(v, b.add(v), s.now, frames)
		}
	}
}

func (s *Synth) finishBatch(frames int) {
	b := &s.scratch.batch
	if b.sections > 0 {
		b.filter(s.kind, s.now, frames)
	}
	for _, m := range b.members {
		s.amplify(m.voice, b.rows(m), frames)
	}
	b.empty()
}

func (s *Synth) amplify(v *voice, rows []kernel.Row, frames int) {
	switch {
	case v.sampled:
		v.amplifySample(s.kind, &rows[0], s.now, frames)
	case v.edit.sendCuts != [2]float32{}:
		s.amplifyApart(v, rows, frames)
	default:
		v.amplify(s.kind, rows, v.part.sum, s.now, frames)
	}
}

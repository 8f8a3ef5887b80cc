package synth

import (
	"github.com/keystack/keystack/internal/sound/dsp"
	"github.com/keystack/keystack/internal/sound/synth/kernel"
)

// A sum gathers a block of a part's voices. Most are mono and in the centre, and need only one row.
type sum struct {
	sides          [2]kernel.Row
	centre         kernel.Row
	sided, centred bool // whether those hold sound
}

// add takes a span of a voice's one or two rows.
func (s *sum) add(k kernel.Kind, gains *[2]kernel.Ramp, rows []kernel.Row, span kernel.Span, frames int) {
	if len(rows) == 1 && gains[Left] == gains[Right] {
		if !s.centred {
			clear(s.centre[:frames])
			s.centred = true
		}
		k.Mix(&gains[Left], &rows[0], &s.centre, span)
		gains[Right].Elapsed = gains[Left].Elapsed
		return
	}
	if !s.sided {
		clear(s.sides[Left][:frames])
		clear(s.sides[Right][:frames])
		s.sided = true
	}
	if len(rows) == 1 {
		k.Pan(&gains[Left], &gains[Right], &rows[0], &s.sides[Left], &s.sides[Right], span)
		return
	}
	k.Mix(&gains[Left], &rows[Left], &s.sides[Left], span)
	k.Mix(&gains[Right], &rows[Right], &s.sides[Right], span)
}

// take returns the left and the right of all that was added, and starts anew.
func (s *sum) take(frames int) [2]*kernel.Row {
	sided, centred := s.sided, s.centred
	switch s.sided, s.centred = false, false; {
	case !sided && !centred:
		return [2]*kernel.Row{kernel.Silence, kernel.Silence}
	case !sided:
		return [2]*kernel.Row{&s.centre, &s.centre}
	case centred:
		dsp.Add(s.sides[Left][:], s.centre[:frames])
		dsp.Add(s.sides[Right][:], s.centre[:frames])
	}
	return [2]*kernel.Row{&s.sides[Left], &s.sides[Right]}
}

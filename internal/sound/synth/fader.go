package synth

import "github.com/keystack/keystack/internal/sound/synth/kernel"

// fader is a part's strip on the mixer: volume, pan and the two sends, moving smoothly.
type fader struct {
	from, to   faderGains
	start, end int64
}

// faderGains is in the order of a Bus's rows.
type faderGains [4]float32

func (f *fader) move(now int64, to faderGains, frames int) {
	var from faderGains
	for i := range from {
		ramp := f.ramp(i, now)
		from[i] = ramp.Value()
	}
	*f = fader{from: from, to: to, start: now, end: now + int64(frames)}
}

// ramp goes by the clock, since a part that is silent is not mixed.
func (f *fader) ramp(row int, now int64) kernel.Ramp {
	if now >= f.end {
		return kernel.Ramp{From: f.to[row]}
	}
	return kernel.Ramp{From: f.from[row], Slope: (f.to[row] - f.from[row]) / float32(f.end-f.start), Elapsed: float32(now - f.start)}
}

// sends reports whether anything goes to the sends from a time on.
func (f *fader) sends(now int64) bool {
	return now < f.end || f.to[ReverbSend] != 0 || f.to[ChorusSend] != 0
}

func (f *fader) mix(k kernel.Kind, from *sum, bus *[4]kernel.Row, sends bool, start int64, frames int) {
	sides, moving := from.take(frames), int(min(max(f.end-start, 0), int64(frames)))
	if moving > 0 {
		f.mixSpan(k, sides, bus, sends, start, kernel.Span{To: moving})
	}
	switch rest := (kernel.Span{From: moving, To: frames}); {
	case moving == frames:
	case sends:
		k.Send((*[4]float32)(&f.to), sides[Left], sides[Right], bus, rest)
	default:
		f.mixSpan(k, sides, bus, false, f.end, rest)
	}
}

func (f *fader) mixSpan(k kernel.Kind, sides [2]*kernel.Row, bus *[4]kernel.Row, sends bool, now int64, span kernel.Span) {
	for side, row := range sides {
		gain := f.ramp(Left+side, now)
		k.Mix(&gain, row, &bus[Left+side], span)
		if sends {
			reverb, chorus := f.ramp(ReverbSend, now), f.ramp(ChorusSend, now)
			k.Pan(&reverb, &chorus, row, &bus[ReverbSend], &bus[ChorusSend], span)
		}
	}
}

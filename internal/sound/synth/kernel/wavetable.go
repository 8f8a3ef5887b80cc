package kernel

import (
	"math"
	"math/bits"
)

// Wavetable is two waves of one length, a power of two, to be read by a cubic B-spline. A point is a Pair of
// the first wave and the way to the second, so that one load fetches all that a frame needs.
type Wavetable struct {
	Points []uint32 // from the one before phase 0 to two past the end
	Unit   float32  // the level of 1 in a point
	Linear bool     // its points lie so close that straight lines will do, in two thirds of the time
	Looped bool     // see MakeLoop
}

// Pack fills a table's points, and returns its Unit. The waves hold each sample of the first and then its way to the
// second, for a multiple of Lanes points. None lies beyond a peak.
func (k Kind) Pack(points []uint32, waves []float32, peak float32) (unit float32) {
	scale, cycle := 0.9999/max(peak, 1e-9), points[1:][:len(waves)/2]
	if !k.pack(&scale, &cycle[0], &waves[0], int32(len(cycle))) {
		for i := range cycle {
			cycle[i] = Pair(float32(waves[2*i]*scale), float32(waves[2*i+1]*scale)) // rounded, as in the kernels
		}
	}
	points[0] = cycle[len(cycle)-1]
	copy(points[1+len(cycle):], cycle)
	return 1 / (scale * PairFull)
}

// scan is an oscillator with the size of its table.
type scan struct {
	Oscillator
	Size, Fraction uint32 // the second is how many bits of a phase lie between two points
}

// blend is the gain of a table, and how far it has gone to its second wave. Both go by the gain's count of frames.
type blend struct{ Gain, Fade Ramp }

const (
	// What the weights of the spline and of the line add up to, as they are written here.
	splineSum, lineSum = 48, 2
	// The bits of the float noFade + n × fadeStep are the Pair of fullFade and n. So a ramp of floats is also
	// the weights of a point's halves.
	noFade, fadeStep, fullFade = 0x1p127, 0x1p104, 0x7F00
)

func newBlend(gain, fade Ramp) blend {
	return blend{gain.Scaled(1.0 / fullFade), Ramp{From: noFade + fullFade*fadeStep*fade.From, Slope: fullFade * fadeStep * fade.Slope}}
}

// weights rounds once, as the vector kernels do.
func (b *blend) weights(frame int) uint32 {
	return math.Float32bits(float32(float64(b.Fade.From) + float64(b.Fade.Slope)*float64(b.Gain.Elapsed+float32(frame))))
}

// Wavetable sets out to under plus a table, which a ramp fades from its first wave at 0 to its second at 1. That
// ramp must have begun with the oscillator's.
func (k Kind) Wavetable(o *Oscillator, t Wavetable, fade Ramp, out, under, shift *Row, scratch *Scratch, s Span) {
	size, frames, places := uint32(len(t.Points)-(Taps-1)), s.frames(), &scratch.rows[0][0]
	c := scan{*o, size, uint32(bits.LeadingZeros32(size - 1))}
	unit := t.Unit / splineSum
	if t.Linear {
		unit = t.Unit / lineSum
	}
	b := newBlend(o.Gain.Scaled(unit), fade)
	switch scanned := shift == Silence && k.scanTable(&c, places, frames) || k.scanShiftedTable(&c, places, &shift[s.From], frames); {
	case !scanned:
		wavetablePlain(&c, &b, &t, out[s.From:s.To], under[s.From:s.To], shift[s.From:s.To])
	case t.Linear:
		k.readLinear(&b, &out[s.From], &under[s.From], places, &t.Points[1], frames)
	default:
		*(*floats)(scratch.rows[0][(int(frames)+k.lanes()-1)&-k.lanes():]) = floats{} // the reading looks a vector ahead
		k.readTable(&b, &out[s.From], &under[s.From], places, &t.Points[0], frames)
	}
}

func wavetablePlain(c *scan, by *blend, t *Wavetable, out, under, shift []float32) {
	for i := range out {
		place, weights := uint64(c.phaseAt(i, shift[i]))*uint64(c.Size), by.weights(i)
		tap := func(point uint32) float32 { return float32(weigh(point, weights)) }
		taps := t.Points[place/Cycle:][:Taps]
		b, c := tap(taps[1]), tap(taps[2])
		x := float32(int32(place)^-Cycle/2) * -fall // from −1 at b to 1 at c
		if t.Linear {
			out[i] = under[i] + by.Gain.at(i)*(b+c+x*(c-b))
			continue
		}
		a, d := tap(taps[0]), tap(taps[3])
		inner, outer, innerRise, outerRise := b+c, a+d, c-b, d-a
		curve := outerRise + 5*innerRise + x*(outer-inner+x*(outerRise*(1.0/3)-innerRise))
		out[i] = under[i] + by.Gain.at(i)*(outer+23*inner+3*x*curve)
	}
}

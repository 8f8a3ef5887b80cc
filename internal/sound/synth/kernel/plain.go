package kernel

import "math"

func polynomial(terms []float32, x float64) (sum float64) {
	for i := len(terms) - 1; i >= 0; i-- {
		sum = sum*x + float64(terms[i])
	}
	return sum
}

func roundedStep(x float32) float32 {
	switch {
	case x >= 1:
		return 1
	case x <= -1:
		return -1
	default:
		return x * float32(polynomial(stepTerms[:], float64(x*x-0.5)))
	}
}

func abs(x float32) float32 { return math.Float32frombits(math.Float32bits(x) &^ (1 << 31)) }

func (o *Oscillator) phaseAt(frame int, shift float32) uint32 {
	k := uint32(frame)
	return o.Phase + k*(o.Step+k*o.Bend) + uint32(int32(shift))*(Cycle/ShiftCycle)
}

func sawPlain(o *Oscillator, out, under, shift []float32) {
	for i := range out {
		position := float32(int32(o.phaseAt(i, shift[i])))
		out[i] = under[i] + o.Gain.at(i)*(position*fall+roundedStep(position*o.Sharpness))
	}
}

func trianglePlain(o *Oscillator, out, under, shift []float32) {
	for i := range out {
		phase := o.phaseAt(i, shift[i])
		distance := abs(float32(int32(phase<<1^1<<31))) * o.Sharpness
		if distance < 1 {
			distance = float32(polynomial(cornerTerms[:], float64(distance*distance-0.5)))
		}
		sample := 1 + distance*o.Rounding
		if int32(phase) < 0 {
			sample = -sample
		}
		out[i] = under[i] + o.Gain.at(i)*sample
	}
}

func sharpSawPlain(o *Oscillator, out, under []float32) {
	phase, step, turn := o.Phase+Cycle/2, o.Step+o.Bend, 2*o.Bend
	gain, under := o.Gain.Scaled(fall), under[:len(out)]
	if turn == 0 && gain.Slope == 0 {
		for ; len(out) >= 4 && len(under) >= 4; out, under = out[4:], under[4:] {
			out[0] = under[0] + gain.From*float32(int32(phase))
			out[1] = under[1] + gain.From*float32(int32(phase+step))
			out[2] = under[2] + gain.From*float32(int32(phase+2*step))
			out[3] = under[3] + gain.From*float32(int32(phase+3*step))
			phase += 4 * step
		}
	}
	for i := range out {
		out[i] = under[i] + gain.Value()*float32(int32(phase))
		phase, step, gain.Elapsed = phase+step, step+turn, gain.Elapsed+1
	}
}

// fold takes a phase to a triangle that peaks at ±¼.
func fold(phase uint32) float32 { return abs(float32(int32(phase+Cycle/4)))*(1.0/Cycle) - 0.25 }

func sharpTrianglePlain(o *Oscillator, out, under []float32) {
	gain, under := o.Gain.Scaled(4), under[:len(out)]
	for i := range out {
		out[i] = under[i] + gain.at(i)*fold(o.phaseAt(i, 0))
	}
}

func roundPlain(gain *Ramp, out []float32, edges []edge, shape *edgeShape) {
	for _, e := range edges {
		frames, terms := (*[edgeTaps]float32)(out[e.Frame:]), (*[2*termSize + edgeTaps]float32)(shape[e.Terms:])
		g, x := gain.Scaled(e.Height), float32(e.Fraction)
		g.Elapsed += float32(e.Frame)
		for i := range frames {
			frames[i] += g.Value() * (terms[i] + x*(terms[termSize+i]+x*terms[2*termSize+i]))
			g.Elapsed++
		}
	}
}

func quarterSine(x float32) float32 {
	t := x*x + sineRoot
	return sineScale * x * t * ((t+sineShift)*(t+sineShift) + sineLift)
}

// Sin returns sin 2πx, for x within ±½.
func Sin(x float32) float32 { return quarterSine(0.25 - abs(abs(x+0.25)-0.5)) }

func sinePlain(o *Oscillator, out, under, shift []float32) {
	under, shift = under[:len(out)], shift[:len(out)]
	for i := range out {
		out[i] = under[i] + o.Gain.at(i)*quarterSine(fold(o.phaseAt(i, shift[i])*o.Harmonic))
	}
}

func partialPlain(o *Oscillator, out, under []float32) {
	phase, step, turn, gain := o.Phase, o.Step+o.Bend, 2*o.Bend, o.Gain
	for i, x := range under[:len(out)] {
		out[i] = x + gain.Value()*quarterSine(fold(phase))
		phase, step, gain.Elapsed = phase+step, step+turn, gain.Elapsed+1
	}
}

func noisePlain(n *Noise, out, under []float32) {
	for i := range out {
		out[i] = under[i] + n.Gain.at(i)*fall*float32(int32(Scramble(n.Counter+uint32(i))))
	}
}

func ringPlain(dry *Ramp, out, by []float32) {
	for i := range out {
		out[i] *= dry.at(i) + by[i]
	}
}

func mixPlain(gain Ramp, in, out []float32) {
	for i, x := range in[:len(out)] {
		out[i] += gain.Value() * x
		gain.Elapsed++
	}
}

func panPlain(toLeft, toRight *Ramp, in, left, right []float32) {
	leftFrom, leftSlope, leftElapsed := toLeft.From, toLeft.Slope, toLeft.Elapsed
	rightFrom, rightSlope, rightElapsed := toRight.From, toRight.Slope, toRight.Elapsed
	left, right = left[:len(in)], right[:len(in)]
	for i, x := range in {
		left[i] += (leftFrom + leftSlope*leftElapsed) * x
		right[i] += (rightFrom + rightSlope*rightElapsed) * x
		leftElapsed, rightElapsed = leftElapsed+1, rightElapsed+1
	}
}

func sendPlain(gains *[4]float32, left, right *Row, bus *[4]Row, s Span) {
	for i := s.From; i < s.To; i++ {
		bus[0][i] += gains[0] * left[i]
		bus[1][i] += gains[1] * right[i]
		bus[2][i] += gains[2] * (left[i] + right[i])
		bus[3][i] += gains[3] * (left[i] + right[i])
	}
}

func filterPlain(f *Filters, lane int, samples []float32) {
	band, low := f.Band[lane], f.Low[lane]
	damping, coupling, tracking, fromBand := f.Damping[lane], f.Coupling[lane], f.Tracking[lane], f.FromBand[lane]
	fromInput, fromLow := f.FromInput[lane], f.FromLow[lane]
	lowpass := fromInput == 0 && fromBand == 0 && f.FromBandSlope[lane] == 0
	for i, in := range samples {
		nextBand := band + damping*band + coupling*(in-low)
		nextLow := low + coupling*band + tracking*(in-low)
		out := fromLow * (low + nextLow)
		if !lowpass {
			out += fromInput*in + fromBand*(band+nextBand)
			fromBand += f.FromBandSlope[lane]
		}
		samples[i], band, low = out, nextBand, nextLow
		damping += f.DampingSlope[lane]
		coupling += f.CouplingSlope[lane]
		tracking += f.TrackingSlope[lane]
	}
	f.Band[lane], f.Low[lane] = band, low
	f.Damping[lane], f.Coupling[lane], f.Tracking[lane], f.FromBand[lane] = damping, coupling, tracking, fromBand
}

func interpolatePlain(h Playhead, points []int16, out []float32) {
	for i := range out {
		position := h.After(i)
		taps := points[position/Point:][:Taps]
		a, b, c, d := float32(taps[0]), float32(taps[1]), float32(taps[2]), float32(taps[3])
		x := float32(int32(position)^-Point/2) * (2.0 / Point) // from −1 at b to 1 at c
		curve := (b + c) - (a + d) + x*((c-b)-(d-a)*(1.0/3))
		out[i] = (b + c + x*(c-b) + (1-x*x)/8*curve) / (1 << 16)
	}
}

package main

import "math/bits"

// phases prepares an oscillator's phases in the first pass, and a function that moves them on to the next.
func phases(p *program) (phase *value, advance func()) {
	// At frame k the phase is Phase + k × (Step + k × Bend); the loop follows it by differences.
	log2Lanes := bits.TrailingZeros(uint(p.lanes))
	bend, index := p.broadcast("Oscillator_Bend"), p.constant("index")
	bent := p.do(opMulInt, bend, index)
	meanStep := p.addInt(bent, p.broadcast("Oscillator_Step"))
	phase = p.addInt(p.do(opMulInt, meanStep, index), p.broadcast("Oscillator_Phase"))
	stride := p.shift(opShiftLeft, p.addInt(p.addInt(meanStep, bent), p.shift(opShiftLeft, bend, log2Lanes)), log2Lanes)
	growth := p.shift(opShiftLeft, bend, 2*log2Lanes+1)
	return phase, func() {
		p.set(phase, p.addInt(phase, stride))
		p.set(stride, p.addInt(stride, growth))
	}
}

// An oscillator gives the phases and the gains of one pass after another, and takes the samples.
type oscillator struct {
	*program
	phase   *value
	advance func()
	gain    func() *value
}

// newOscillator takes the names of constants: one to add to the phase, and one to multiply the gain by.
func newOscillator(p *program, offset, scale string) oscillator {
	phase, advance := phases(p)
	if offset != "" {
		p.set(phase, p.addInt(phase, p.constant(offset)))
	}
	return oscillator{p, phase, advance, scaledRamp(p, 0, "Oscillator_Gain+", scale)}
}

// position returns the signed phase as a float.
func (o oscillator) position() *value {
	defer o.advance()
	return o.do(opToFloat, o.phase)
}

// shifted returns the phase, moved by the row of shifts.
func (o oscillator) shifted() *value {
	defer o.advance()
	return o.addInt(o.shift(opShiftLeft, o.do(opToInt, o.stream(3)), 8), o.phase)
}

// put writes a product on top of what is under it.
func (o oscillator) put(a, b *value) { o.set(o.stream(1), o.mulAdd(a, b, o.stream(2))) }

func sharpSaw(p *program) {
	o := newOscillator(p, "sign", "fall")
	p.unrolled(4, func(bool) { o.put(o.position(), o.gain()) })
}

func levelSaw(p *program) {
	phase, advance := phases(p)
	p.set(phase, p.addInt(phase, p.constant("sign")))
	o, gain := oscillator{p, phase, advance, nil}, p.mul(p.broadcast("Oscillator_Gain+Ramp_From"), p.constant("fall"))
	p.unrolled(4, func(bool) { o.put(o.position(), gain) })
}

// folder returns a function that takes a position, a quarter of a cycle ahead, to a triangle that peaks at ±¼.
func folder(p *program) func(position *value) *value {
	cycle := p.load(p.constant("cycle"))
	return func(position *value) *value {
		return p.mulAdd(p.do(opAnd, position, p.constant("magnitude")), cycle, p.constant("minusQuarter"))
	}
}

func sharpTriangle(p *program) {
	o, fold := newOscillator(p, "quarterCycle", "four"), folder(p)
	p.unrolled(4, func(bool) { o.put(fold(o.position()), o.gain()) })
}

// round makes a pass for each edge.
func round(p *program) {
	from, slope := p.broadcast("Ramp_From"), p.broadcast("Ramp_Slope")
	elapsed := p.add(p.broadcast("Ramp_Elapsed"), p.constant("counting"))
	edge := p.arguments[2]
	p.framesPerPass, edge.advance = 1, edgeBytes
	p.each(func() {
		field := func(name string) *value { return p.do(opBroadcast, edge.at("edge_%s", name)) }
		out, terms := p.index(p.arguments[1], edge.at("edge_Frame")), p.index(p.arguments[3], edge.at("edge_Terms"))
		frame, fraction, height := p.add(p.do(opToFloat, field("Frame")), elapsed), p.do(opToFloat, field("Fraction")), field("Height")
		for _, at := range vectorOffsets(p) {
			if at > 0 {
				frame = p.add(frame, p.multiple(p.lanes))
			}
			term := func(i int) *value { return terms.at("%d*const_termSize+%d", i*floatBytes, at) }
			lack := p.mulAdd(p.mulAdd(p.load(term(2)), fraction, term(1)), fraction, term(0))
			p.set(out.at("%d", at), p.mulAdd(lack, p.mul(p.mulAdd(frame, slope, from), height), out.at("%d", at)))
		}
	})
}

// putSine takes the factors in an order that needs only two registers.
func (o oscillator) putSine(x *value) {
	scaled := o.mul(o.gain(), x)
	t := o.mulAdd(x, x, o.constant("sineRoot"))
	scaled = o.mul(scaled, t)
	t = o.add(t, o.constant("sineShift"))
	o.put(o.mulAdd(t, t, o.constant("sineLift")), scaled)
}

func partial(p *program) {
	o, fold := newOscillator(p, "quarterCycle", "sineScale"), folder(p)
	p.unrolled(4, func(bool) { o.putSine(fold(o.position())) })
}

func sine(p *program) {
	o, fold, harmonic := newOscillator(p, "", "sineScale"), folder(p), p.broadcast("Oscillator_Harmonic")
	p.unrolled(3, func(bool) {
		o.putSine(fold(p.do(opToFloat, p.addInt(p.do(opMulInt, o.shifted(), harmonic), p.constant("quarterCycle")))))
	})
}

// polynomial evaluates a table of coefficients, lowest first. The even and odd terms run as two chains,
// which halves the latency for one more multiplication.
func polynomial(p *program, x *value, field string, terms int) *value {
	square := p.mul(x, x)
	return p.mulAdd(horner(p, square, field, (terms-2)|1, 2), x, horner(p, square, field, (terms-1)&^1, 2))
}

// horner sums every stride-th term, from the highest down.
func horner(p *program, x *value, field string, highest, stride int) *value {
	term := func(i int) *value { return tableTerm(p, field, i) }
	sum := p.mulAdd(x, term(highest), term(highest-stride))
	for i := highest - 2*stride; i >= 0; i -= stride {
		sum = p.mulAdd(sum, x, term(i))
	}
	return sum
}

func tableTerm(p *program, field string, i int) *value {
	return p.constants.steadyAt("constants_%s+%d", field, i*batchLanes*floatBytes)
}

// saw first draws each edge as a straight line, then rounds it in the few passes that hold one.
func saw(p *program) {
	o, sharpness := newOscillator(p, "", ""), p.broadcast("Oscillator_Sharpness")
	edge, edgeGain := p.stream(4), p.arguments[4].at("%d", rowBytes)
	p.each(func() {
		position, gain := p.do(opToFloat, o.shifted()), o.gain()
		line := p.mul(position, sharpness)
		x := clamp(p, line)
		p.mark(line, x)
		p.set(edge, x)
		p.set(edgeGain, gain)
		o.put(p.mulAdd(position, p.constant("fall"), x), gain)
	})
	p.revisit(func(p *program) {
		x, out := p.load(edge), p.stream(1)
		p.set(out, p.mulAdd(rounding(p, x), p.mul(x, edgeGain), out))
	})
}

func clamp(p *program, x *value) *value {
	if p.lanes == batchLanes {
		return p.do(opClamp, x, p.constant("one"))
	}
	return p.do(opMax, p.do(opMin, x, p.constant("one")), p.constant("minusOne"))
}

// rounding returns what a straight edge x lacks of the rounded step, as a multiple of x.
func rounding(p *program, x *value) *value {
	if p.lanes < batchLanes {
		return p.sub(polynomial(p, p.mulAdd(x, x, p.constant("minusHalf")), "step", stepTerms), p.constant("one"))
	}
	// A register holds a term of all sixteen pieces, and short polynomials take half the time.
	distance, scale, integer := p.do(opAnd, x, p.constant("magnitude")), p.constant("lastPiece"), p.constant("integer")
	piece := p.mulAdd(distance, scale, integer)
	within := p.mulAdd(distance, scale, p.sub(p.load(integer), piece))
	term := func(i int) *value { return p.do(opLookUp, piece, tableTerm(p, "pieces", i)) }
	sum := term(pieceTerms - 1)
	for i := pieceTerms - 2; i >= 0; i-- {
		sum = p.mulAdd(sum, within, term(i))
	}
	return sum
}

func triangle(p *program) {
	o, sharpness, rounding := newOscillator(p, "", ""), p.broadcast("Oscillator_Sharpness"), p.broadcast("Oscillator_Rounding")
	p.each(func() {
		phase := o.shifted()
		fromCorner := p.do(opToFloat, p.do(opXor, p.shift(opShiftLeft, phase, 1), p.constant("sign")))
		distance := p.mul(p.do(opAnd, fromCorner, p.constant("magnitude")), sharpness)
		x := p.do(opMin, distance, p.constant("one"))
		beyond := p.sub(distance, x)
		rounded := p.add(polynomial(p, p.mulAdd(x, x, p.constant("minusHalf")), "corner", stepTerms+1), beyond)
		o.put(p.do(opXor, p.mulAdd(rounded, rounding, p.constant("one")), p.do(opAnd, phase, p.constant("sign"))), o.gain())
	})
}

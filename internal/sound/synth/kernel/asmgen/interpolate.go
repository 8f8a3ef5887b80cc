package main

// A sample is read in two loops, since one would be a chain too long for a processor to overlap its passes.

// locate finds where each frame's taps begin, and its offset, from −1 to 1, between the middle two.
func locate(p *program) {
	phase, advance := phases(p)
	start, pace, turn := p.broadcast("course_Start"), p.broadcast("course_Pace"), p.broadcast("course_Turn")
	last, frame := p.broadcast("course_Last"), p.load(p.constant("counting"))
	places, offsets := p.stream(1), p.stream(2)
	p.each(func() {
		offset := p.mul(p.do(opToFloat, phase), p.constant("rise"))
		rough := p.mulAdd(p.mulAdd(frame, turn, pace), frame, start)
		p.set(offsets, offset)
		middle := p.mulAdd(offset, p.constant("minusHalf"), rough)
		p.set(places, p.do(opToInt, p.do(opMax, p.do(opMin, middle, last), p.constant("zero"))))
		p.countFrames(frame)
		advance()
	})
}

// interpolate fetches a frame's four taps with one plain load, which on Zen 2 takes a third of the time of
// a gather instruction, and no more than shuffling them out of a window.
func interpolate(p *program) {
	p.stream(1)
	offsets, out := p.stream(2), p.stream(3)
	p.unrolled(2, func(bool) {
		early, late := fetch(p, p.arguments[0], p.arguments[1], 1)
		a, b := halves(p, early)
		c, d := halves(p, late)
		inner, outer, innerRise, outerRise := p.add(b, c), p.add(a, d), p.sub(c, b), p.sub(d, a)
		x := p.load(offsets)
		line := p.mulAdd(innerRise, x, inner)
		curve := p.mulAdd(p.mulAdd(outerRise, p.constant("minusThird"), innerRise), x, p.sub(inner, outer))
		bulge := p.mulAdd(p.mul(x, x), p.constant("minusEighth"), p.constant("eighth"))
		p.set(out, p.mul(p.mulAdd(curve, bulge, line), p.constant("cycle")))
	})
}

// fetch returns the four bytes at each frame's place, and the four after those. A point has 2 to some power bytes.
func fetch(p *program, points, places *pointer, log2Bytes int) (early, late *value) {
	pair := func(frame int) *value {
		both := p.do(opFetch, points.at("0"), places.at("%d", frame*floatBytes), places.at("%d", (frame+1)*floatBytes))
		p.last().shift = log2Bytes
		return both
	}
	var neighbours [2]*value // the first two of every four frames, and the last two
	for i := range neighbours {
		neighbours[i] = pair(2 * i)
		for quad := 1; quad < p.lanes/4; quad++ {
			neighbours[i] = p.do(opInsertQuad, neighbours[i], pair(4*quad+2*i))
			p.last().shift = quad
		}
	}
	return p.do(opEvenLanes, neighbours[0], neighbours[1]), p.do(opOddLanes, neighbours[0], neighbours[1])
}

// halves returns the two points in each lane, times 2¹⁶.
func halves(p *program, pairs *value) (first, second *value) {
	return p.do(opToFloat, p.shift(opShiftLeft, pairs, 16)), p.do(opToFloat, p.do(opAnd, pairs, p.constant("upperHalf")))
}

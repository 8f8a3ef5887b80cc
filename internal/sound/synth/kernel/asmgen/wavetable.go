package main

import "fmt"

// A wavetable is read in two loops, as a sample is. The first leaves the second a row of places, and after
// it a row of offsets from −1 to 1.

func scanTable(p *program) { scan(p, func(phase *value) *value { return phase }) }

func scanShiftedTable(p *program) {
	scan(p, func(phase *value) *value { return p.addInt(p.shift(opShiftLeft, p.do(opToInt, p.stream(2)), 8), phase) })
}

func scan(p *program, move func(phase *value) *value) {
	phase, advance := phases(p)
	size, fraction := p.broadcast("scan_Size"), p.broadcast("scan_Fraction")
	places, offsets := p.stream(1), p.arguments[1].at("%d", rowBytes)
	p.unrolled(4, func(bool) {
		moved := move(phase)
		p.set(places, p.do(opShiftRightBy, moved, fraction))
		between := p.do(opMulInt, moved, size)
		advance()
		p.set(offsets, p.mul(p.do(opToFloat, p.do(opXor, between, p.constant("sign"))), p.constant("rise")))
	})
}

// blend prepares a count of frames, and functions for the gain and for the weights of a point's halves at that count.
func blend(p *program) (elapsed *value, gain, weights func() *value) {
	elapsed = p.add(p.broadcast("blend_Gain+Ramp_Elapsed"), p.constant("counting"))
	line := func(field string) func() *value {
		from, slope := p.broadcast(field+"+Ramp_From"), p.broadcast(field+"+Ramp_Slope")
		return func() *value { return p.mulAdd(elapsed, slope, from) }
	}
	return elapsed, line("blend_Gain"), line("blend_Fade")
}

// pack takes two vectors of waves for each of points.
func pack(p *program) {
	scale, points, waves := p.broadcast("0"), p.stream(1), p.arguments[2]
	waves.advance = 2 * points.memory.base.advance
	p.each(func() {
		low, high := p.load(waves.at("0")), p.load(waves.at("%d", waves.advance/2))
		if p.lanes > 4 { // the next step keeps to groups of four lanes
			low, high = p.do(opEvenQuads, low, high), p.do(opOddQuads, low, high)
		}
		p.set(points, pair(p, p.mul(p.do(opEvenLanes, low, high), scale), p.mul(p.do(opOddLanes, low, high), scale)))
	})
}

func pair(p *program, first, second *value) *value {
	upper := func(x *value) *value { return p.shift(opShiftLeft, p.add(x, p.constant("pairShifter")), 16) }
	return p.do(opXor, p.shift(opShiftRight, upper(second), 16), upper(first))
}

func packLoop(p *program) {
	p.each(func() {
		first := p.load(p.stream(1))
		p.set(p.stream(0), pair(p, first, p.sub(p.load(p.stream(2)), first)))
	})
}

func readLoop(p *program) {
	elapsed, gain, weights := blend(p)
	p.unrolled(4, func(bool) {
		p.set(p.stream(1), p.mulAdd(p.do(opToFloat, p.do(opWeigh, weights(), p.stream(3))), gain(), p.stream(2)))
		p.countFrames(elapsed)
	})
}

func readTable(p *program) {
	elapsed, gain, fade := blend(p)
	out, under, x := p.stream(1), p.stream(2), p.arguments[3].at("%d", rowBytes)
	p.stream(3)
	// The taps are fetched a pass ahead, so that no operation has long to wait for them.
	taps := fetchTaps(p, p.arguments[4], p.arguments[3], 0)
	weights := fade()
	for i, points := range taps {
		taps[i] = p.do(opToFloat, p.do(opWeigh, points, weights))
	}
	p.each(func() {
		// The sum is taken in two halves, which do not wait for each other.
		a, b, c, d := taps[0], taps[1], taps[2], taps[3]
		inner, innerRise, outer, outerRise := p.add(b, c), p.sub(c, b), p.add(a, d), p.sub(d, a)
		offset := p.load(x)
		square := p.mul(offset, offset)
		bend, middle := p.sub(outer, inner), p.mulAdd(inner, p.constant("twentyThree"), outer)
		twist, rise := p.mulAdd(outerRise, p.constant("minusThird"), innerRise), p.mulAdd(innerRise, p.constant("five"), outerRise)
		thrice := p.mul(offset, p.constant("three"))
		even := p.mulAdd(bend, p.mul(thrice, offset), middle)
		sample := p.mulAdd(p.mulSub(twist, square, rise), thrice, even)
		p.set(out, p.mulAdd(sample, gain(), under))

		p.countFrames(elapsed)
		next, weights := fetchTaps(p, p.arguments[4], p.arguments[3], p.lanes), fade()
		for i, points := range next {
			p.set(taps[i], p.do(opToFloat, p.do(opWeigh, points, weights)))
		}
	})
}

func readLinear(p *program) {
	elapsed, gain, fade := blend(p)
	out, under, x := p.stream(1), p.stream(2), p.arguments[3].at("%d", rowBytes)
	p.stream(3)
	p.unrolled(2, func(bool) {
		early, late := fetch(p, p.arguments[4], p.arguments[3], 2)
		weights := fade()
		b, c := p.do(opToFloat, p.do(opWeigh, early, weights)), p.do(opToFloat, p.do(opWeigh, late, weights))
		p.set(out, p.mulAdd(p.mulAdd(p.sub(c, b), x, p.add(b, c)), gain(), under))
		p.countFrames(elapsed)
	})
}

func mixingPairs(rows int) func(*program) { return func(p *program) { mixPairs(p, rows) } }

func mixPairs(p *program, rows int) {
	from, slope := make([]*value, rows), make([]*value, rows)
	for i := range rows {
		from[i], slope[i] = p.broadcast(fmt.Sprint("PairMix_From+", i*floatBytes)), p.broadcast(fmt.Sprint("PairMix_Slope+", i*floatBytes))
	}
	fromUnit, slopeUnit := p.broadcast("PairMix_Unit+Ramp_From"), p.broadcast("PairMix_Unit+Ramp_Slope")
	elapsed := p.add(p.broadcast("PairMix_Unit+Ramp_Elapsed"), p.constant("counting"))
	p.unrolled(2, func(bool) {
		sum := func(by []*value) *value {
			total := p.do(opWeigh, by[0], p.stream(3))
			for i := 1; i < rows; i++ {
				total = p.addInt(total, p.do(opWeigh, by[i], p.stream(3+i)))
			}
			return p.do(opToFloat, total)
		}
		start := p.mulAdd(sum(from), fromUnit, p.stream(2))
		p.set(p.stream(1), p.mulAdd(sum(slope), p.mul(elapsed, slopeUnit), start))
		p.countFrames(elapsed)
	})
}

// fetchTaps loads the four points of each frame, and sorts them into a vector for each tap.
func fetchTaps(p *program, points, places *pointer, ahead int) (taps [4]*value) {
	frames := func(first int) (quads *value) {
		for quad := range p.lanes / 4 {
			operands := []*value{points.at("0"), places.at("%d", (ahead+4*quad+first)*floatBytes)}
			if quad > 0 {
				operands = append(operands, quads)
			}
			quads = p.do(opFetchQuad, operands...)
			p.last().shift = quad
		}
		return quads
	}
	unzip := func(x, y *value) (even, odd *value) { return p.do(opEvenLanes, x, y), p.do(opOddLanes, x, y) }
	firstEven, firstOdd := unzip(frames(0), frames(1))
	secondEven, secondOdd := unzip(frames(2), frames(3))
	taps[0], taps[2] = unzip(firstEven, secondEven)
	taps[1], taps[3] = unzip(firstOdd, secondOdd)
	return taps
}

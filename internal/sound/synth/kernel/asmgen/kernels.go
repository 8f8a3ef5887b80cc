package main

import "fmt"

// kernel is one routine, written once for all targets. plain.go in the kernel package says in
// Go what each computes.
type kernel struct {
	name      string
	state     string   // the type of the first argument
	arguments []string // the first, then pointers to samples, unless they state another type
	write     func(*program)
}

var (
	waveArguments = []string{"o", "out", "under", "shift"}
	pairArguments = []string{"m", "out", "under", "first *uint32", "second *uint32", "third *uint32"}
)

var kernels = []kernel{
	{"sharpSaw", "Oscillator", []string{"o", "out", "under"}, sharpSaw},
	{"levelSaw", "Oscillator", []string{"o", "out", "under"}, levelSaw},
	{"sharpTriangle", "Oscillator", []string{"o", "out", "under"}, sharpTriangle},
	{"round", "Ramp", []string{"gain", "out", "edges", "shape"}, round},
	{"saw", "Oscillator", []string{"o", "out", "under", "shift", "edges"}, saw},
	{"triangle", "Oscillator", waveArguments, triangle},
	{"sine", "Oscillator", waveArguments, sine},
	{"partial", "Oscillator", []string{"o", "out", "under"}, partial},
	{"noise", "Noise", []string{"n", "out", "under"}, noise},
	{"ring", "Ramp", []string{"dry", "out", "by"}, ring},
	{"mix", "Ramp", []string{"gain", "in", "out"}, mix},
	{"pan", "Ramp", []string{"toLeft", "in", "left", "right", "toRight *Ramp"}, pan},
	{"widen", "[2]Ramp", []string{"gains", "left", "right", "out", "underLeft", "underRight"}, widen},
	{"send", "[4]float32", []string{"gains", "left", "right", "bus"}, send},
	{"locate", "course", []string{"c", "places", "offsets"}, locate},
	{"interpolate", "int16", []string{"points", "places", "offsets", "out"}, interpolate},
	{"scanTable", "scan", []string{"c", "places"}, scanTable},
	{"scanShiftedTable", "scan", []string{"c", "places", "shift"}, scanShiftedTable},
	{"readTable", "blend", []string{"b", "out", "under", "places", "points *uint32"}, readTable},
	{"readLinear", "blend", []string{"b", "out", "under", "places", "points *uint32"}, readLinear},
	{"pack", "float32", []string{"scale", "points *uint32", "waves"}, pack},
	{"packLoop", "uint32", []string{"points", "first", "second"}, packLoop},
	{"readLoop", "blend", []string{"b", "out", "under", "points *uint32"}, readLoop},
	{"mixOnePair", "PairMix", pairArguments[:4], mixingPairs(1)},
	{"mixTwoPairs", "PairMix", pairArguments[:5], mixingPairs(2)},
	{"mixThreePairs", "PairMix", pairArguments, mixingPairs(3)},
	{"filter", "Filters", []string{"f", "io"}, filter},
	{"interleave", "float32", []string{"rows", "io"}, interleave},
	{"deinterleave", "float32", []string{"rows", "io"}, deinterleave},
}

// narrowKernels take only the lanes of a batch that one register holds, so that a few voices do not pay for
// registers that are empty. AVX-512 has no need of them.
var narrowKernels = []kernel{
	{"filterNarrow", "Filters", []string{"f", "io"}, narrow(filter)},
	{"interleaveNarrow", "float32", []string{"rows", "io"}, narrow(interleave)},
	{"deinterleaveNarrow", "float32", []string{"rows", "io"}, narrow(deinterleave)},
}

func narrow(write func(*program)) func(*program) {
	return func(p *program) {
		p.usedLanes = p.lanes
		write(p)
	}
}

// These mirror the kernel package, whose tests fail if they differ.
const (
	batchLanes = 16
	rowBytes   = (1024 + batchLanes) * floatBytes
	stepTerms  = 14
	pieceTerms = 6
	edgeBytes  = 16
)

// ramp prepares the Ramp that an argument points at, and returns a function for its values in the present pass.
func ramp(p *program, argument int) func() *value { return scaledRamp(p, argument, "", "") }

// scaledRamp is ramp at an offset, and times a constant if one is named.
func scaledRamp(p *program, argument int, offset, scale string) func() *value {
	field := func(name string) *value {
		return p.do(opBroadcast, p.arguments[argument].at("%sRamp_%s", offset, name))
	}
	from, slope := field("From"), field("Slope")
	if scale != "" {
		from, slope = p.mul(from, p.constant(scale)), p.mul(slope, p.constant(scale))
	}
	elapsed := p.add(field("Elapsed"), p.constant("counting"))
	return func() *value {
		defer p.countFrames(elapsed)
		return p.mulAdd(elapsed, slope, from)
	}
}

func lanesField(p *program) string {
	return map[int]string{4: "four", 8: "eight", 16: "sixteen"}[p.lanes]
}

func noise(p *program) {
	counter := p.addInt(p.broadcast("Noise_Counter"), p.constant("index"))
	lanes := p.do(opToInt, p.constant(lanesField(p)))
	gain := scaledRamp(p, 0, "Noise_Gain+", "fall")
	out, under := p.stream(1), p.stream(2)
	p.unrolled(4, func(bool) {
		x := counter
		for _, multiplier := range []string{"scrambleA", "scrambleB", "scrambleA"} {
			x = p.do(opMulInt, p.do(opXor, p.shift(opShiftRight, x, 15), x), p.constant(multiplier))
		}
		p.set(counter, p.addInt(counter, lanes))
		p.set(out, p.mulAdd(p.do(opToFloat, x), gain(), under))
	})
}

func ring(p *program) {
	dry, out, by := ramp(p, 0), p.stream(1), p.stream(2)
	p.each(func() { p.set(out, p.mul(p.add(dry(), by), out)) })
}

func mix(p *program) { addTo(p, ramp(p, 0)) }
func pan(p *program) { addTo(p, ramp(p, 0), ramp(p, 4)) }

// addTo adds one row to others.
func addTo(p *program, gains ...func() *value) {
	exactly(p, 4, func(read func(*value) *value) {
		sample := read(p.stream(1))
		for i, gain := range gains {
			out := p.stream(2 + i)
			p.set(out, p.mulAdd(gain(), sample, out))
		}
	})
}

func widen(p *program) {
	gain := func(offset string) (from, slope *value) {
		return p.broadcast(offset + "Ramp_From"), p.broadcast(offset + "Ramp_Slope")
	}
	near, nearSlope := gain("")
	far, farSlope := gain("Ramp__size+")
	elapsed := p.add(p.broadcast("Ramp_Elapsed"), p.constant("counting"))
	p.stream(3)
	p.unrolled(2, func(bool) {
		a, b := p.mulAdd(elapsed, nearSlope, near), p.mulAdd(elapsed, farSlope, far)
		p.countFrames(elapsed)
		first, second := p.load(p.stream(1)), p.load(p.stream(2))
		left := p.mulAdd(second, b, p.mulAdd(first, a, p.stream(4)))
		right := p.mulAdd(second, a, p.mulAdd(first, b, p.stream(5)))
		p.set(p.arguments[3].at("0"), left)
		p.set(p.arguments[3].at("%d", rowBytes), right)
	})
}

func send(p *program) {
	var gains [4]*value
	for i := range gains {
		gains[i] = p.broadcast(fmt.Sprint(i * floatBytes))
	}
	p.stream(3)
	exactly(p, 2, func(read func(*value) *value) {
		left, right := read(p.stream(1)), read(p.stream(2))
		both := p.add(left, right)
		for i, sample := range []*value{left, right, both, both} {
			out := p.arguments[3].at("%d", i*rowBytes)
			p.set(out, p.mulAdd(sample, gains[i], out))
		}
	})
}

// exactly is unrolled for a body that must add nothing past the end: there it reads zeros.
func exactly(p *program, passes int, body func(read func(*value) *value)) {
	// The last passes are fewer than a round, so they start at the frames' remainder. The complement of that,
	// + 1 + index, is negative for the lanes before the end.
	round := p.do(opToInt, p.sub(p.load(p.multiple(passes*p.lanes)), p.constant("one")))
	left := p.do(opAnd, p.frames(), round)
	pastEnd := p.addInt(p.addInt(p.do(opXor, left, p.constant("allBits")), p.do(opToInt, p.constant("one"))), p.constant("index"))
	lanes := p.do(opToInt, p.multiple(p.lanes))
	p.unrolled(passes, func(whole bool) {
		if whole {
			body(p.load)
			return
		}
		within := p.shift(opShiftRightSigned, pastEnd, 31)
		body(func(in *value) *value { return p.do(opAnd, within, in) })
		p.set(pastEnd, p.addInt(pastEnd, lanes))
	})
}

// filter runs all of a batch's lanes in each pass, so that narrow registers overlap their latencies.
func filter(p *program) {
	f, io := p.arguments[0], p.arguments[1]
	p.framesPerPass, io.advance = 1, batchLanes*floatBytes
	moving := []string{"Band", "Low", "Damping", "Coupling", "Tracking", "FromBand"}
	carried := map[int]map[string]*value{}
	offsets := vectorOffsets(p)
	for _, at := range offsets {
		carried[at] = map[string]*value{}
		for _, field := range moving {
			carried[at][field] = p.load(f.at("Filters_%s+%d", field, at))
		}
	}
	p.each(func() {
		for _, at := range offsets {
			filterFrame(p, carried[at], io.at("%d", at), func(field string) *value { return f.steadyAt("Filters_%s+%d", field, at) })
		}
	})
	for _, at := range offsets {
		for _, field := range moving {
			p.set(f.at("Filters_%s+%d", field, at), carried[at][field])
		}
	}
}

func filterFrame(p *program, f map[string]*value, sample *value, steady func(field string) *value) {
	band, low := f["Band"], f["Low"]
	in := p.load(sample)
	var out, nextBand, nextLow *value
	if p.lanes == batchLanes {
		// With one register for the batch there is nothing to overlap, so more operations buy a shorter wait.
		out = p.mul(in, steady("FromInput"))
		nextBand = p.add(p.mulAdd(band, f["Damping"], band), p.mulSub(low, f["Coupling"], p.mul(in, f["Coupling"])))
		nextLow = p.add(p.mulSub(low, f["Tracking"], low), p.mulAdd(band, f["Coupling"], p.mul(in, f["Tracking"])))
	} else {
		drive := p.sub(in, low)
		out = p.mul(in, steady("FromInput"))
		nextBand = p.mulAdd(drive, f["Coupling"], p.mulAdd(band, f["Damping"], band))
		nextLow = p.mulAdd(drive, f["Tracking"], p.mulAdd(band, f["Coupling"], low))
	}
	out = p.mulAdd(p.add(band, nextBand), f["FromBand"], out)
	p.set(band, nextBand)
	p.set(sample, p.mulAdd(p.add(low, nextLow), steady("FromLow"), out))
	p.set(low, nextLow)
	for _, field := range []string{"Damping", "Coupling", "Tracking", "FromBand"} {
		p.set(f[field], p.add(f[field], steady(field+"Slope")))
	}
}

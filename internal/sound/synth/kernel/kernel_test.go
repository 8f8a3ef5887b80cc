package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func randomRow(dice *rand.Rand, scale float32) *Row {
	row := new(Row)
	for i := range row {
		row[i] = scale * (2*dice.Float32() - 1)
	}
	return row
}

func randomRamp(dice *rand.Rand) Ramp {
	return Ramp{From: dice.Float32(), Slope: (dice.Float32() - 0.5) / 1000, Elapsed: float32(dice.IntN(200))}
}

func randomOscillator(dice *rand.Rand) *Oscillator {
	return &Oscillator{Phase: dice.Uint32(), Step: 1e6 + dice.Uint32N(TriangleLimit-2e6), Bend: uint32(dice.IntN(1000) - 500),
		Gain: randomRamp(dice), Harmonic: 1 + dice.Uint32N(5)}
}

// trials run each kernel on random input over some spans, and return the rows it wrote.
var trials = map[string]func(k Kind, dice *rand.Rand, spans []Span) []*Row{
	"saw":             waveTrial(saw, (*Oscillator).FitSaw),
	"triangle":        waveTrial(Kind.Triangle, (*Oscillator).FitTriangle),
	"sine":            waveTrial(Kind.Sine, (*Oscillator).FitSaw),
	"partial":         waveTrial(partial, (*Oscillator).FitSaw),
	"steady saw":      waveTrial(steadySaw, steady),
	"level saw":       waveTrial(steadySaw, func(o *Oscillator, _ uint32) { o.Bend, o.Gain.Slope = 0, 0 }),
	"steady triangle": waveTrial(steadyTriangle, steady),
	"noise": func(k Kind, dice *rand.Rand, spans []Span) []*Row {
		source, out, under := &Noise{dice.Uint32(), randomRamp(dice)}, new(Row), randomRow(dice, 1)
		for _, s := range spans {
			k.Noise(source, out, under, s)
		}
		return []*Row{out}
	},
	"ring": func(k Kind, dice *rand.Rand, spans []Span) []*Row {
		dry, carrier, by, out := randomRamp(dice), randomRow(dice, 1), randomRow(dice, 1), new(Row)
		for _, s := range spans {
			copy(out[s.From:], carrier[s.From:])
			k.Ring(&dry, out, by, s)
		}
		return []*Row{out}
	},
	"mix and pan": func(k Kind, dice *rand.Rand, spans []Span) []*Row {
		gain, gains := randomRamp(dice), [2]Ramp{randomRamp(dice), randomRamp(dice)}
		in, out := randomRow(dice, 1), []*Row{randomRow(dice, 1), randomRow(dice, 1), randomRow(dice, 1)}
		for _, s := range spans {
			k.Mix(&gain, in, out[0], s)
			k.Pan(&gains[0], &gains[1], in, out[1], out[2], s)
		}
		return out
	},
	"widen": func(k Kind, dice *rand.Rand, spans []Span) []*Row {
		gains, out := [2]Ramp{randomRamp(dice), randomRamp(dice)}, new([2]Row)
		gains[1].Elapsed = gains[0].Elapsed
		sides, under := [2]*Row{randomRow(dice, 1), randomRow(dice, 1)}, [2]*Row{randomRow(dice, 1), randomRow(dice, 1)}
		for _, s := range spans {
			k.Widen(&gains, sides, out, under, s)
		}
		return []*Row{&out[0], &out[1]}
	},
	"send": func(k Kind, dice *rand.Rand, spans []Span) []*Row {
		gains, left, right := [4]float32{dice.Float32(), dice.Float32(), dice.Float32(), dice.Float32()}, randomRow(dice, 1), randomRow(dice, 1)
		bus := &[4]Row{*randomRow(dice, 1), *randomRow(dice, 1), *randomRow(dice, 1), *randomRow(dice, 1)}
		for _, s := range spans {
			k.Send(&gains, left, right, bus, s)
		}
		return []*Row{&bus[0], &bus[1], &bus[2], &bus[3]}
	},
	"interpolate": func(k Kind, dice *rand.Rand, spans []Span) []*Row {
		points, out := make([]int16, 10*MaxFrames), new(Row)
		for i := range points {
			points[i] = int16(dice.Uint32())
		}
		h := Playhead{dice.Int64N(9 * Point), Point/4 + dice.Int64N(3*Point), dice.Int64N(Point>>13) - Point>>14}
		if dice.IntN(4) == 0 { // every other frame falls on a point, where a rough position is most easily one out
			h = Playhead{Step: 3 * Point / 2, Bend: -dice.Int64N(2)}
		}
		for _, s := range spans {
			k.Interpolate(&h, points[h.Position/Point:h.After(s.To-s.From-1)/Point+Taps], out, new(Scratch), s)
			h.Skip(s.To - s.From)
		}
		return []*Row{out}
	},
	"mix pairs": func(k Kind, dice *rand.Rand, spans []Span) []*Row {
		in := make([]*PairRow, 1+dice.IntN(MixedPairs))
		for row := range in {
			in[row] = new(PairRow)
			for i := range in[row] {
				in[row][i] = dice.Uint32()
			}
		}
		gains := func() *[2 * MixedPairs]float32 { return (*[2 * MixedPairs]float32)(randomRow(dice, 1.0/PairFull)[:]) }
		m, out, under := NewPairMix(gains(), gains(), MaxFrames), new(Row), randomRow(dice, 1)
		for _, s := range spans {
			k.MixPairs(&m, in, out, under, s)
		}
		return []*Row{out}
	},
	"wavetable": waveTrial(func(k Kind, o *Oscillator, out, under, shift *Row, s Span) {
		k.Wavetable(o, tableOf(func(x float64) complex128 { return complex(math.Sin(5*x), math.Cos(9*x)) }),
			Ramp{From: 0.1, Slope: 7e-4}, out, under, shift, new(Scratch), s)
	}, (*Oscillator).FitSaw),
	"linear wavetable": waveTrial(func(k Kind, o *Oscillator, out, under, shift *Row, s Span) {
		table := tableOf(func(x float64) complex128 { return complex(math.Sin(5*x), math.Cos(9*x)) })
		table.Linear = true
		k.Wavetable(o, table, Ramp{From: 0.1, Slope: 7e-4}, out, under, shift, new(Scratch), s)
	}, (*Oscillator).FitSaw),
	"loop": waveTrial(func(k Kind, o *Oscillator, out, under, _ *Row, s Span) {
		loop := tableOf(func(x float64) complex128 { return complex(math.Sin(5*x), math.Cos(9*x)) })
		copy(loop.Points[len(loop.Points)-Lanes:], loop.Points)
		copy(out[s.From:], under[s.From:])
		k.Loop(o.Gain, loop, s.From, Ramp{From: 0.1, Slope: 7e-4}, out, out, s)
	}, (*Oscillator).FitSaw),
	"filter":        filterTrial(Lanes),
	"narrow filter": filterTrial(NEON.lanes()),
}

func filterTrial(lanes int) func(Kind, *rand.Rand, []Span) []*Row {
	return func(k Kind, dice *rand.Rand, spans []Span) (out []*Row) {
		batch, filters, frames := new(Batch), new(Filters), spans[len(spans)-1].To
		for lane := range Lanes {
			batch.Rows[lane] = *randomRow(dice, 1)
			g := 0.05 + dice.Float32()
			a := 2 / (1 + g*(g+1))
			filters.Put(lane, &Filter{Band: dice.Float32(), Low: dice.Float32(), FromInput: dice.Float32(), FromLow: dice.Float32(),
				Now: Coefficients{a - 2, a * g, a * g * g, dice.Float32()}, Slope: Coefficients{-1e-5, 2e-5, 3e-5, 1e-3}})
			out = append(out, &batch.Rows[lane])
		}
		for from := 0; from < frames; from += Stretch {
			stretch := Span{from, min(from+Stretch, frames)}
			k.Interleave(batch, lanes, stretch)
			for _, s := range spans {
				if part := (Span{max(s.From, stretch.From), min(s.To, stretch.To)}); part.From < part.To {
					k.Filter(filters, batch, lanes, part)
				}
			}
			k.Deinterleave(batch, lanes, stretch)
		}
		return out[:lanes]
	}
}

func saw(k Kind, o *Oscillator, out, under, shift *Row, s Span) {
	k.Saw(o, out, under, shift, new(Scratch), s)
}

func steadySaw(k Kind, o *Oscillator, out, under, _ *Row, s Span) {
	k.SteadySaw(o, out, under, new(Scratch), s)
}

func steadyTriangle(k Kind, o *Oscillator, out, under, _ *Row, s Span) {
	k.SteadyTriangle(o, out, under, new(Scratch), s)
}

// steady leaves an oscillator as much bend as a Steady ramp of a row's length can have.
func steady(o *Oscillator, step uint32) {
	o.Bend = uint32(int32(o.Bend) % int32(step/(100*2*MaxFrames)))
}

func partial(k Kind, o *Oscillator, out, under, _ *Row, s Span) { k.Partial(o, out, under, s) }

type waveKernel func(k Kind, o *Oscillator, out, under, shift *Row, s Span)

func waveTrial(wave waveKernel, fit func(*Oscillator, uint32)) func(Kind, *rand.Rand, []Span) []*Row {
	return func(k Kind, dice *rand.Rand, spans []Span) []*Row {
		o, out, under, shift := randomOscillator(dice), new(Row), randomRow(dice, 1), []*Row{Silence, randomRow(dice, 3*ShiftCycle)}[dice.IntN(2)]
		fit(o, o.Step)
		for _, s := range spans {
			wave(k, o, out, under, shift, s)
			o.Skip(s.To - s.From)
		}
		return []*Row{out}
	}
}

// compare checks, for every kernel and many spans, that a kind given two calls agrees with a
// reference given one.
func compare(t *testing.T, kind, reference Kind, tolerance float64) {
	for name, trial := range trials {
		for seed := range uint64(50) {
			cuts := rand.New(rand.NewPCG(seed, 1))
			from := cuts.IntN(40)
			cut := from + 1 + cuts.IntN(100)
			to := min(cut+1+cuts.IntN(MaxFrames), MaxFrames)
			if seed == 0 {
				from, to = 0, MaxFrames
			}
			got := trial(kind, rand.New(rand.NewPCG(seed, 2)), []Span{{from, cut}, {cut, to}})
			want := trial(reference, rand.New(rand.NewPCG(seed, 2)), []Span{{from, to}})
			for r := range want {
				for i := range to {
					if !(math.Abs(float64(got[r][i]-want[r][i])) <= tolerance) {
						t.Fatalf("%s, seed %d, row %d, frame %d: got %v, want %v", name, seed, r, i, got[r][i], want[r][i])
					}
				}
			}
		}
	}
}

func TestVectorKernelsMatchPlainGo(t *testing.T) {
	for _, kind := range Available()[1:] {
		t.Run(kind.String(), func(t *testing.T) { compare(t, kind, Plain, 2e-5) })
	}
}

func TestSplittingASpanChangesNoBit(t *testing.T) {
	for _, kind := range Available() {
		t.Run(kind.String(), func(t *testing.T) { compare(t, kind, kind, 0) })
	}
}

func TestFilteringFewerLanesChangesNoBit(t *testing.T) {
	spans := []Span{{0, 300}}
	for _, kind := range Available() {
		want := filterTrial(Lanes)(kind, rand.New(rand.NewPCG(1, 2)), spans)
		for lanes := 1; lanes < Lanes; lanes++ {
			for lane, got := range filterTrial(lanes)(kind, rand.New(rand.NewPCG(1, 2)), spans) {
				if !slices.Equal(got[:spans[0].To], want[lane][:spans[0].To]) {
					t.Errorf("%v: lane %d of %d differs", kind, lane, lanes)
				}
			}
		}
	}
}

func TestSinesAreSines(t *testing.T) {
	const tolerance = 2e-6
	for _, wave := range []waveKernel{Kind.Sine, partial} {
		var out, zero Row
		wave(Plain, &Oscillator{Step: Cycle / 251, Gain: Ramp{From: 1}, Harmonic: 1}, &out, &zero, &zero, Span{0, MaxFrames})
		for i, got := range out[:MaxFrames] {
			if want := math.Sin(2 * math.Pi * float64(i) / 251); math.Abs(float64(got)-want) > tolerance {
				t.Fatalf("frame %d: got %v, want %v", i, got, want)
			}
		}
	}
}

func TestBothWaysOfRoundingEdgesAgree(t *testing.T) {
	for _, c := range []struct {
		steady, general waveKernel
		fit             func(*Oscillator, uint32)
		limit           uint32
	}{{steadySaw, saw, (*Oscillator).FitSaw, SawLimit}, {steadyTriangle, Kind.Triangle, (*Oscillator).FitTriangle, TriangleLimit}} {
		dice := rand.New(rand.NewPCG(1, 2))
		for step := c.limit; Steady(step, step); step -= step / 20 {
			var got, want Row
			o := Oscillator{Phase: -step * dice.Uint32N(MaxFrames), Step: step, Gain: randomRamp(dice)}
			o.Phase += dice.Uint32N(2) * dice.Uint32N(step) // or else an edge falls on a frame
			c.fit(&o, step)
			c.steady(Plain, &o, &got, Silence, Silence, Span{0, MaxFrames})
			c.general(Plain, &o, &want, Silence, Silence, Span{0, MaxFrames})
			for i := range MaxFrames {
				if !(abs(got[i]-want[i]) < 5e-6) {
					t.Fatalf("step %d, frame %d: got %v, want %v", step, i, got[i], want[i])
				}
			}
		}
	}
}

func tableOf(waves func(radians float64) complex128) (t Wavetable) {
	var cycle [2 * 512]float32
	for i := 0; i < len(cycle); i += 2 {
		w := waves(2 * math.Pi * float64(i) / float64(len(cycle)))
		cycle[i], cycle[i+1] = float32(real(w)), float32(imag(w)-real(w))
	}
	t.Points = make([]uint32, len(cycle)/2+Taps-1)
	t.Unit = Plain.Pack(t.Points, cycle[:], max(slices.Max(cycle[:]), -slices.Min(cycle[:])))
	return t
}

func TestPackAgreesWithPlain(t *testing.T) {
	waves := make([]float32, 2*3*Lanes)
	for i := range waves {
		waves[i] = float32(int32(Scramble(uint32(i)))) / (1 << 30)
	}
	want := make([]uint32, len(waves)/2+Taps-1)
	Plain.Pack(want, waves, 2)
	for _, k := range Available() {
		got := make([]uint32, len(want))
		if k.Pack(got, waves, 2); !slices.Equal(got, want) {
			t.Errorf("%v packs %x, want %x", k, got, want)
		}
	}
}

func TestWavetableFadesFromOneWaveToTheOther(t *testing.T) {
	var out Row
	table := tableOf(func(x float64) complex128 { return complex(math.Sin(x), -math.Cos(x)) })
	Plain.Wavetable(&Oscillator{Step: Cycle / 251, Gain: Ramp{From: 1}}, table, Ramp{Slope: 1.0 / MaxFrames}, &out, Silence, Silence, new(Scratch), Span{0, MaxFrames})
	for i, got := range out[:MaxFrames] {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / 251)
		if want := sin - float64(i)/MaxFrames*(sin+cos); math.Abs(float64(got)-want) > 7e-5 {
			t.Fatalf("frame %d: got %v, want %v", i, got, want)
		}
	}
}

func TestALoopSoundsAsItsTableDoes(t *testing.T) {
	const frames, rounds = 1500, 7
	table := tableOf(func(x float64) complex128 { return complex(math.Sin(x), math.Cos(3*x)) })
	for _, k := range Available() {
		var got, want Row
		loop, fade, whole := Wavetable{Points: make([]uint32, frames+Lanes), Unit: table.Unit}, Ramp{Slope: 1.0 / MaxFrames}, Span{0, MaxFrames}
		o := Oscillator{Phase: rounds * Cycle * 900 / frames % Cycle, Step: rounds * Cycle / frames, Gain: Ramp{From: 1}}
		k.MakeLoop(loop.Points, table, rounds, new(LoopRoom))
		k.Loop(o.Gain, loop, 900, fade, &got, Silence, whole)
		k.Wavetable(&o, table, fade, &want, Silence, Silence, new(Scratch), whole)
		for i := range MaxFrames {
			if !(abs(got[i]-want[i]) < 7e-5) {
				t.Fatalf("%v, frame %d: got %v, want %v", k, i, got[i], want[i])
			}
		}
	}
}

func TestPairMixFollowsEachChannelsRamp(t *testing.T) {
	from, to := [...]float32{1, 0, 0.3, 0.01, 0, 0.5}, [...]float32{0, 1, 0.3, 0.02, 0, 0.1}
	for channel := range from {
		var out Row
		var sides [2]float32
		sides[channel%2] = -0.5
		in, m := [...]*PairRow{{}, {}, {}}, NewPairMix(&from, &to, 100)
		in[channel/2][25] = Pair(sides[0], sides[1])
		Plain.MixPairs(&m, in[:], &out, Silence, Span{0, 100})
		if got, want := out[25]/PairFull, -0.5*(0.75*from[channel]+0.25*to[channel]); abs(got-want) > 5e-5 {
			t.Errorf("channel %d: got %v, want %v", channel, got, want)
		}
	}
}

func TestInterpolationFollowsACubicExactly(t *testing.T) {
	cubic := func(x float64) float64 { return (x - 3) * (x - 11) * (x - 30) }
	var points [40]int16
	for i := range points {
		points[i] = int16(cubic(float64(i - 1)))
	}
	var out Row
	Plain.Interpolate(&Playhead{Step: Point / 32}, points[:], &out, new(Scratch), Span{0, MaxFrames})
	for i, got := range out[:MaxFrames] {
		if want := cubic(float64(i)/32) / (1 << 15); math.Abs(float64(got)-want) > 1e-7 {
			t.Fatalf("frame %d: got %v, want %v", i, got, want)
		}
	}
}

func TestTheEnvironmentForcesAKernel(t *testing.T) {
	for _, want := range Available() {
		t.Setenv(Variable, strings.ToUpper(want.String()))
		if got, err := Choose(); got != want || err != nil {
			t.Errorf("got %v, %v; want %v", got, err, want)
		}
	}
	t.Setenv(Variable, "mmx")
	if _, err := Choose(); err == nil || !strings.Contains(err.Error(), Variable) {
		t.Errorf("got %v, want an error that names the variable", err)
	}
}

func BenchmarkKernels(b *testing.B) {
	dice, whole, stretch := rand.New(rand.NewPCG(1, 1)), Span{0, MaxFrames}, Span{0, Stretch}
	o, batch, filters, gains := randomOscillator(dice), new(Batch), new(Filters), new([2]Ramp)
	o.FitSaw(o.Step)
	steady(o, o.Step)
	scratch, table := new(Scratch), tableOf(func(x float64) complex128 { return complex(x, 0) })
	rows, head, points := &batch.Rows, &Playhead{Step: Point * 9 / 8}, make([]int16, MostPoints)
	for _, k := range Available() {
		for _, c := range []struct {
			name string
			run  func()
		}{
			{"saw", func() { k.Saw(o, &rows[0], &rows[1], &rows[2], scratch, whole) }},
			{"steady saw", func() { k.SteadySaw(o, &rows[0], &rows[1], scratch, whole) }},
			{"triangle", func() { k.Triangle(o, &rows[0], &rows[1], &rows[2], whole) }},
			{"wavetable", func() { k.Wavetable(o, table, Ramp{}, &rows[0], &rows[1], Silence, scratch, whole) }},
			{"linear wavetable", func() {
				k.Wavetable(o, Wavetable{Points: table.Points, Linear: true}, Ramp{}, &rows[0], &rows[1], Silence, scratch, whole)
			}},
			{"partial", func() { k.Partial(o, &rows[0], &rows[1], whole) }},
			{"noise", func() { k.Noise(new(Noise), &rows[0], &rows[1], whole) }},
			{"sine", func() { k.Sine(o, &rows[0], &rows[1], &rows[2], whole) }},
			{"interpolate", func() { k.Interpolate(head, points, &rows[0], scratch, whole) }},
			{"pan", func() { k.Pan(&gains[0], &gains[1], &rows[0], &rows[3], &rows[4], whole) }},
			{"filter16", func() { k.Filter(filters, batch, Lanes, stretch) }},
			{"transpose16", func() { k.Interleave(batch, Lanes, stretch); k.Deinterleave(batch, Lanes, stretch) }},
		} {
			b.Run(k.String()+"/"+c.name, func(b *testing.B) {
				for b.Loop() {
					c.run()
				}
			})
		}
	}
}

package dsp

import (
	"math"
	"slices"
	"testing"
)

// These compare whichever kernels this processor uses with the plain ones, and with what they should give.

func noiseRows(seed uint64) *[lanes]row {
	rows := new([lanes]row)
	for lane := range rows {
		rows[lane] = row(noise(seed+uint64(lane), 1, rowLength))
	}
	return rows
}

func rowsOf(rows *[lanes]row) (pointers [lanes]*row) {
	for lane := range pointers {
		pointers[lane] = &rows[lane]
	}
	return pointers
}

func checkClose(t *testing.T, what string, got, want []float32, tolerance float32) {
	t.Helper()
	for i := range want {
		if !(Abs(got[i]-want[i]) <= tolerance) {
			t.Fatalf("%s: sample %d is %g, want %g", what, i, got[i], want[i])
		}
	}
}

func TestMixIsHadamard(t *testing.T) {
	source, gains := noiseRows(1), [lanes]float32(noise(9, 1, lanes))
	for name, kernel := range map[string]func(out, in *[lanes]*row, gains *[lanes]float32){"chosen": mix, "plain": mixPlain} {
		mixed := *source
		rows := rowsOf(&mixed)
		kernel(&rows, &rows, &gains)
		for out := range lanes {
			var want row
			for in := range lanes {
				shared := out & in
				sign := float32(1 - 2*((shared^shared>>1^shared>>2)&1))
				for i := range want {
					want[i] += sign * gains[in] * source[in][i]
				}
			}
			checkClose(t, name, mixed[out][:], want[:], 1e-5)
		}
	}
}

func TestLowpassMatchesPlain(t *testing.T) {
	for _, frequency := range []float64{0.0001, 0.02, 0.3, math.Inf(1)} {
		pole := rowPole{scale: -0.7}
		pole.tune(frequency, true)
		var state, plainState float32
		base := &noiseRows(20)[0]
		for _, in := range noiseRows(1) {
			var got, want row
			lowpass(&got, &in, base, &pole, &state)
			lowpassPlain(&want, &in, base, &pole, &plainState)
			checkClose(t, "lowpass", got[:], want[:], 1e-5)
		}
	}
}

func TestRotateMatchesPlain(t *testing.T) {
	got, want := noiseRows(1), noiseRows(1)
	rotate(&got[0], &got[1], 0.6, 0.8, -0.0004, 0.0003)
	rotatePlain(&want[0], &want[1], 0.6, 0.8, -0.0004, 0.0003)
	checkClose(t, "first row", got[0][:], want[0][:], 1e-5)
	checkClose(t, "second row", got[1][:], want[1][:], 1e-5)
}

func TestPeakAndTameAtEveryPosition(t *testing.T) {
	nan, inf := float32(math.NaN()), float32(math.Inf(1))
	for _, c := range []struct {
		in, tamed float32
	}{{-7, -7}, {1e30, Headroom}, {-1001, -Headroom}, {nan, 0}, {-inf, 0}, {1e-40, 0}, {-1e-13, 0}} {
		for at := range 21 {
			x, want := slices.Repeat([]float32{-0.5}, 21), slices.Repeat([]float32{-0.5}, 21)
			x[at], want[at] = c.in, c.tamed
			if got := Peak(want[:0], x); magnitude(got) != max(magnitude(c.in), magnitude(0.5)) {
				t.Errorf("%g at %d: the peak is %g", c.in, at, got)
			}
			if finite := Tame(x); !slices.Equal(x, want) || finite != (Abs(c.in) < inf) {
				t.Errorf("%g at %d: got %v, %v", c.in, at, x, finite)
			}
		}
	}
}

func TestAddStaysInBounds(t *testing.T) {
	for n := range 20 {
		got, samples := noise(1, 1, 30), noise(2, 1, n)
		want := slices.Clone(got)
		Add(got, samples)
		addPlain(want, samples)
		checkClose(t, "sum", got, want, 0)
	}
}

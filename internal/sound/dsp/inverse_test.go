package dsp

import (
	"math/cmplx"
	"testing"
)

func TestInverseAgreesWithDoublePrecision(t *testing.T) {
	inverse := NewInverse(256)
	for _, size := range []int{8, 32, 256} {
		parts, want := noise(1, 1, 2*size), make([]complex128, size)
		for i := range want {
			want[i] = complex128(complex(parts[2*i], parts[2*i+1]))
		}
		inverse.Transform(parts)
		NewFourier(size).Inverse(want)
		for i := range want {
			if got := complex(parts[2*i], parts[2*i+1]); !(cmplx.Abs(complex128(got)-want[i]) < 2e-5) {
				t.Fatalf("sample %d of %d is %v, want %v", i, size, got, want[i])
			}
		}
	}
}

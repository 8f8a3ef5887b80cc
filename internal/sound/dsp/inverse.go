package dsp

import (
	"math"
	"math/bits"
)

// Inverse is Fourier's Inverse in single precision, on the Convolver's vector kernels, and several times as fast.
type Inverse struct {
	factors []bin // any level's are the first of these
	work    [2][]bin
}

// NewInverse returns a transform for 8 or more points, up to a power of two.
func NewInverse(size int) *Inverse {
	t := &Inverse{make([]bin, size/2), [2][]bin{make([]bin, size), make([]bin, size)}}
	for k := range t.factors {
		sin, cos := math.Sincos(-math.Pi * float64(bits.Reverse32(uint32(k))) / (1 << 32))
		t.factors[k] = bin{float32(cos), float32(sin)}
	}
	return t
}

// Transform turns a spectrum, in the order that Bin gives, into samples. Real and imaginary parts alternate.
func (t *Inverse) Transform(parts []float32) {
	size := len(parts) / 2
	in, out := t.work[0][:size], t.work[1][:size]
	for i := range in {
		in[i] = bin{parts[2*i], parts[2*i+1]}
	}
	for count := size / 2; count > 0; count /= 2 {
		factors := t.factors[:count]
		if count < binsInVector {
			factors = []bin{factors[0], factors[count-1], factors[0], factors[count-1]}
		}
		join(out, in, factors, 0, size/2)
		in, out = out, in
	}
	for i, b := range in {
		parts[2*i], parts[2*i+1] = b.re, b.im
	}
}

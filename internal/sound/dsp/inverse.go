package dsp

import (
	"math"
	"math/bits"
	"unsafe"
)

// Inverse is Fourier's Inverse in single precision, on the Convolver's vector kernels, and several times as fast.
type Inverse struct {
	factors []bin // any level's are the first of these
	work    []bin
}

// NewInverse returns a transform for 8 or more points, up to a power of two.
func NewInverse(size int) *Inverse {
	t := &Inverse{make([]bin, size/2), make([]bin, size)}
	for k := range t.factors {
		sin, cos := math.Sincos(-math.Pi * float64(bits.Reverse32(uint32(k))) / (1 << 32))
		t.factors[k] = bin{float32(cos), float32(sin)}
	}
	return t
}

// Transform turns a spectrum, in the order that Bin gives, into samples. Real and imaginary parts alternate.
func (t *Inverse) Transform(parts []float32) {
	x := unsafe.Slice((*bin)(unsafe.Pointer(&parts[0])), len(parts)/2)
	in, out := x, t.work[:len(x)]
	for count := len(x) / 2; count > 0; count /= 2 {
		factors := t.factors[:count]
		if count < binsInVector {
			factors = []bin{factors[0], factors[count-1], factors[0], factors[count-1]}
		}
		join(out, in, factors, 0, len(x)/2)
		in, out = out, in
	}
	copy(x, in)
}

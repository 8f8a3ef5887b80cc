package soundfile

import (
	"encoding/binary"
	"math"
)

// These loops move one channel between planar samples and interleaved little-endian bytes, in
// which its samples lie stride bytes apart. Full scale is a power of two, so integers of up to
// 24 bits pass through float32 unchanged, and all formats through float64.

type sample interface{ float32 | float64 }

var le, be = binary.LittleEndian, binary.BigEndian

func decode[T sample](to []T, from []byte, format Format, stride int) {
	switch format {
	case S16:
		for i := range to {
			to[i] = T(int16(le.Uint16(from[i*stride:]))) * (1.0 / (1 << 15))
		}
	case F32:
		for i := range to {
			to[i] = T(finite(math.Float32frombits(le.Uint32(from[i*stride:]))))
		}
	case F64:
		for i := range to {
			to[i] = finite(T(math.Float64frombits(le.Uint64(from[i*stride:]))))
		}
	default:
		step := 1 / T(fullScale(format))
		for i := range to {
			to[i] = T(integerAt(from[i*stride:], format)) * step
		}
	}
}

// decodeStereo16 is decode for both channels of the commonest format, several times as fast.
func decodeStereo16[T sample](left, right []T, from []byte) {
	done := 0
	if l, single := any(&left).(*[]float32); single {
		r, _ := any(&right).(*[]float32)
		done = decodeInVectors(*l, *r, from)
	}
	right = right[:len(left)]
	for i := done; i < len(left); i++ {
		frame := int32(le.Uint32(from[4*i : 4*i+4]))
		left[i], right[i] = T(frame<<16)*(1.0/(1<<31)), T(frame&^0xFFFF)*(1.0/(1<<31))
	}
}

func encode[T sample](to []byte, from []T, format Format, stride int) {
	switch format {
	case S16:
		for i, x := range from {
			le.PutUint16(to[i*stride:], uint16(round(float64(x)*(1<<15), 1<<15)))
		}
	case F32:
		for i, x := range from {
			le.PutUint32(to[i*stride:], math.Float32bits(finite(float32(x))))
		}
	case F64:
		for i, x := range from {
			le.PutUint64(to[i*stride:], math.Float64bits(finite(float64(x))))
		}
	default:
		scale := fullScale(format)
		for i, x := range from {
			putInteger(to[i*stride:], round(float64(x)*scale, scale), format)
		}
	}
}

// round returns the integer nearest to x within ±scale, or 0 for NaN.
func round(x, scale float64) int32 {
	// Adding this leaves the rounded integer in the mantissa's low bits, with no branch on the sign.
	const shifter = 3 << 51
	switch {
	case x >= -scale && x <= scale-1:
		return int32(math.Float64bits(x + shifter))
	case x > 0:
		return int32(scale - 1)
	case x < 0:
		return int32(-scale)
	default:
		return 0
	}
}

// finite turns NaN into silence and the infinities into full scale.
func finite[T sample](x T) T {
	switch {
	case x >= -math.MaxFloat32 && x <= math.MaxFloat32:
		return x
	case x > 0:
		return 1
	case x < 0:
		return -1
	default:
		return 0
	}
}

func fullScale(format Format) float64 {
	return float64(int64(1) << (8*format.Size() - 1))
}

// integerAt reads a sample of an integer format.
func integerAt(b []byte, format Format) int32 {
	switch format {
	case U8:
		return int32(b[0]) - 128
	case S16:
		return int32(int16(le.Uint16(b)))
	case S24:
		return int32(int8(b[2]))<<16 | int32(le.Uint16(b))
	default:
		return int32(le.Uint32(b))
	}
}

func putInteger(b []byte, n int32, format Format) {
	switch format {
	case U8:
		b[0] = byte(n + 128)
	case S16:
		le.PutUint16(b, uint16(n))
	case S24:
		b[2], b[1], b[0] = byte(n>>16), byte(n>>8), byte(n)
	default:
		le.PutUint32(b, uint32(n))
	}
}

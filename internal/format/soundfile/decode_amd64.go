package soundfile

import "golang.org/x/sys/cpu"

// decodeInVectors decodes the first frames of 16-bit stereo, and returns how many.
func decodeInVectors(left, right []float32, from []byte) int {
	frames := min(len(left), len(right), len(from)/4) &^ 7
	if frames == 0 || !cpu.X86.HasAVX2 {
		return 0
	}
	decodeVectors(&left[0], &right[0], &from[0], frames)
	return frames
}

//go:noescape
func decodeVectors(left, right *float32, from *byte, frames int)

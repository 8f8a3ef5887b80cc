//go:build !amd64

package soundfile

func decodeInVectors([]float32, []float32, []byte) int { return 0 }

package spectrum

import (
	"math"

	"github.com/keystack/keystack/internal/sound/synth/kernel"
)

// Loop is a whole number of frames in which a table goes round a whole number of times. The zero value is none.
type Loop struct{ Frames, Rounds int32 }

const (
	shortestLoop, longestLoop = 512, 5600 // frames; each turn of one ends a call of the kernel
	// A loop may be 0.05 cent out of tune, or 0.3 cent where the partials are stretched by far more.
	nearPitch, stretchedPitch = 2.9e-5, 1.74e-4
	// weakestLooped is the least fundamental, in points, that stays 90 dB above the noise of a second rounding.
	weakestLooped = kernel.PairFull / 5
)

// Loop returns the shortest loop that plays a table at a frequency, in rounds a frame, if there is one.
func (s *Settings) Loop(frequency float32) Loop {
	period, tolerance := 1/float64(frequency), nearPitch
	if s.Stretch != 0 {
		tolerance = stretchedPitch
	}
	for rounds := int32(shortestLoop*frequency) + 1; float64(rounds)*period < longestLoop; rounds++ {
		exact := float64(rounds) * period
		frames := int32(exact + 0.5)
		if math.Abs(float64(frames)-exact) < tolerance*exact {
			return Loop{frames, rounds}
		}
	}
	return Loop{}
}

// Phase returns the table's phase at a frame of the loop.
func (l Loop) Phase(frame int32) uint32 {
	return uint32((int64(frame)*int64(l.Rounds)*kernel.Cycle + int64(l.Frames/2)) / int64(l.Frames))
}

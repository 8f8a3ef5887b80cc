package synth

import (
	"math"

	"github.com/keystack/keystack/internal/sound/synth/kernel"
)

// lfo is a slow wave as a function of time.
type lfo struct {
	anchor       int64
	cycles, step float64 // completed at the anchor, and in each frame
	fade         float32 // frames until its depth is full
	seed         uint32
}

// The shapes of an LFO, in the order of the control's choices.
const (
	lfoSine = iota
	lfoTriangle
	lfoSquare
	lfoSaw
	lfoRandom
)

const stridesPerCycle = 16

func (l *lfo) trigger(now int64, s *lfoSettings, t *timebase, seed uint32) {
	*l = lfo{anchor: now, seed: seed}
	l.retune(now, s, t)
	if s.free != 0 {
		l.seed = 0
	}
	if s.free != 0 && s.sync == 0 {
		l.anchor = 0
	}
}

// retune takes up a new rate without a jump, unless the LFO keeps in phase with the beat.
func (l *lfo) retune(now int64, s *lfoSettings, t *timebase) {
	hertz := s.rate
	l.fade = s.fade * t.rate
	if beats := syncBeats[int(s.sync)]; beats > 0 {
		hertz = t.tempo / beats
	}
	l.cycles, l.anchor, l.step = l.cyclesAt(now), now, float64(hertz/t.rate)
	if s.free != 0 && s.sync != 0 {
		l.cycles = max(float64(now)-t.origin, 0) * l.step
	}
}

func (l *lfo) cyclesAt(t int64) float64 { return l.cycles + float64(t-l.anchor)*l.step }

func (l *lfo) stride(s *lfoSettings) int {
	longest := briskStride
	if s.shape <= lfoTriangle { // these never jump
		longest *= 2
	}
	return min(int(1/(stridesPerCycle*l.step)), longest)
}

// leanStride follows the wave less closely, and passes over the flat parts of one that jumps.
func (l *lfo) leanStride(now int64, s *lfoSettings) int {
	if s.shape <= lfoTriangle {
		return min(int(2/(stridesPerCycle*l.step)), longestStride)
	}
	if s.shape == lfoSaw || l.fade != 0 {
		return l.stride(s)
	}
	jumps := 1.0 // in a cycle
	if s.shape == lfoSquare {
		jumps = 2
	}
	done := jumps * l.cyclesAt(now)
	toJump := (math.Floor(done) + 1 - done) / (jumps * l.step)
	return max(l.stride(s), int(min(toJump/longestRamp, longestStride)))
}

// at returns the wave, from −1 to 1.
func (l *lfo) at(t int64, s *lfoSettings) float32 {
	cycles := l.cyclesAt(t)
	whole := int64(cycles)
	phase := float32(cycles - float64(whole))
	switch int(s.shape) {
	case lfoSine:
		return lfoSin(0.5 - phase)
	case lfoTriangle:
		return abs(abs(4*phase-1)-2) - 1
	case lfoSquare:
		return 1 - 2*float32(int(2*phase)&1|int(phase))
	case lfoSaw:
		return 1 - 2*phase
	default:
		return float32(int32(kernel.Scramble(l.seed+uint32(whole)+1))) / (1 << 31)
	}
}

// lfoSin returns sin 2πx to −104 dB, for x within ±½. A vibrato adds up in the oscillators' phases, so any
// other approximation would change the samples of stored presets.
func lfoSin(x float32) float32 {
	square := x * x
	return x * ((((32.7696785*square-74.4713656)*square+81.3655622)*square-41.3311267)*square + 6.28305415)
}

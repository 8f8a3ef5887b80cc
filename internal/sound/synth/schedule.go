package synth

import (
	"math"
	"math/bits"

	"github.com/keystack/keystack/internal/sound/synth/kernel"
)

// A voice's source, filter and amplifier each move along straight ramps, and work out envelopes and
// modulation only where one ramp ends. A stride is the length of ramp, in frames, that follows a
// curve closely enough.
const (
	shortestStride = 32
	briskStride    = 256 // at most, where a turn in the curve cannot be foreseen
	longestStride  = 4096
	longestRamp    = 1.5 // strides, to reach the grid
)

// How many ramps follow an exponential fall of 60 dB: within 0.2 dB for the whole voice, and within
// 0.8 dB for one source among several, or for a lean patch.
const stridesPerFall, stridesPerSourceFall = 16, 8

const never = math.MaxInt64

// schedule says when a source, filter or amplifier next plans its ramps. It goes by the frames since the
// synthesizer started and by events, never by blocks.
type schedule struct {
	due     int64
	settle  int  // the least length of the next ramp, after a sudden change
	running bool // false until the first plan, which starts from its values instead of ramping to them
}

// wake calls for a new plan now, whose ramps take at least settle frames.
func (s *schedule) wake(now int64, settle int) {
	s.due, s.settle = now, max(s.settle, settle)
}

// start reports whether this is the first plan.
func (s *schedule) start() bool {
	first := !s.running
	if first {
		s.running, s.settle = true, 0
	}
	return first
}

// next returns the length of the ramps that begin now. They end at a corner of the curve, or else
// at a multiple of a power of two, so that voices keep step with each other and with the blocks.
func (s *schedule) next(now int64, stride int, corner int64) int {
	if s.settle > 0 {
		s.due, s.settle = now+int64(s.settle), 0
		return int(s.due - now)
	}
	grid := int64(1) << (bits.Len(uint(min(max(stride, shortestStride), longestStride))) - 1)
	s.due = min((now+grid+grid/2)&^(grid-1), corner)
	return int(s.due - now)
}

// span returns the part of a block, which began at a frame, that the present ramps cover from an index on.
func (s *schedule) span(blockStart int64, from, frames int) kernel.Span {
	return kernel.Span{From: from, To: int(min(s.due-blockStart, int64(frames)))}
}

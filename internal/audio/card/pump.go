//go:build cgo

package card

import (
	"sync/atomic"
	"time"

	"github.com/keystack/keystack/internal/audio/driver"
)

// chunk is the most frames that the pump converts at a time.
const chunk = 8192

// pump converts between miniaudio's interleaved samples and Blocks, on the audio thread.
type pump struct {
	stride   int           // channels in a frame of input
	channels []int         // those that are taken
	slack    time.Duration // how long the device can go without a call
	xruns    atomic.Int64

	fill        func(driver.Block)
	left, right []float32
	lastCall    time.Time
	skipped     uint32 // the relay's count at the last call
}

func (p *pump) connect(fill func(driver.Block)) {
	p.fill, p.left, p.right = fill, make([]float32, chunk), make([]float32, chunk)
}

// move makes a block for miniaudio. A direction that is not open has no samples.
func (p *pump) move(out, in []float32, frames int) {
	for start := 0; start < frames; start += chunk {
		size := min(chunk, frames-start)
		block := driver.Block{Left: p.left[:size], Right: p.right[:size]}
		if len(in) == 0 {
			clear(block.Left)
			clear(block.Right)
		} else {
			p.take(block, in[start*p.stride:])
		}
		p.fill(block)
		for i := 0; i < size && len(out) > 0; i++ {
			out[2*(start+i)], out[2*(start+i)+1] = block.Left[i], block.Right[i]
		}
	}
}

func (p *pump) take(block driver.Block, in []float32) {
	left, right := p.channels[0], p.channels[len(p.channels)-1]
	for i := range block.Left {
		block.Left[i], block.Right[i] = in[i*p.stride+left], in[i*p.stride+right]
	}
}

// countXrun infers what miniaudio does not report: a call that came after the buffer had run out.
func (p *pump) countXrun(skipped uint32) {
	now := time.Now()
	if !p.lastCall.IsZero() && skipped == p.skipped && now.Sub(p.lastCall) > p.slack {
		p.xruns.Add(1)
	}
	p.lastCall, p.skipped = now, skipped
}

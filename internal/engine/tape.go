package engine

import "context"

// LongestTail is the most seconds of sound that are kept after a song or a recording ends.
const LongestTail = 30

const (
	tapeFrames = 2048
	tailFrames = 256  // how closely the end of a tail is found
	tailFade   = 0.25 // seconds, for a tail that is cut short
)

// Processor is an Engine or a pedal alone.
type Processor interface {
	Process(left, right []float32)
	Quiet() bool
}

// Tape runs a processor faster than real time. It takes out the processor's latency, so that the
// output lines up with the input, and keeps the tail.
type Tape struct {
	ctx       context.Context
	processor Processor
	write     func(left, right []float32) error
	rate      int
	latency   int

	left, right [tapeFrames]float32
	filled      int
	skip        int // frames of latency not yet dropped
}

// NewTape returns a tape that passes its sound to write, and stops when the context ends.
func NewTape(ctx context.Context, p Processor, rate, latency int, write func(left, right []float32) error) *Tape {
	return &Tape{ctx: ctx, processor: p, write: write, rate: rate, latency: latency, skip: latency}
}

// Run processes some frames with no input.
func (t *Tape) Run(frames int64) error {
	return t.run(frames, t.processor.Process)
}

// Feed processes a block of input.
func (t *Tape) Feed(inLeft, inRight []float32) error {
	return t.run(int64(len(inLeft)), func(left, right []float32) {
		inLeft, inRight = inLeft[copy(left, inLeft):], inRight[copy(right, inRight):]
		t.processor.Process(left, right)
	})
}

// Finish runs on until the processor is quiet, fading out at LongestTail, and writes what is left.
func (t *Tape) Finish() error {
	remaining, fade := LongestTail*t.rate, tailFade*float32(t.rate)
	fadeOut := func(left, right []float32) {
		t.processor.Process(left, right)
		for i := range left {
			remaining--
			if gain := float32(remaining) / fade; gain < 1 {
				left[i], right[i] = left[i]*gain, right[i]*gain
			}
		}
	}
	err := t.Run(int64(t.latency))
	for err == nil && remaining > 0 && !t.processor.Quiet() {
		err = t.run(int64(min(tailFrames, remaining)), fadeOut)
	}
	if err != nil {
		return err
	}
	return t.flush()
}

// run hands some frames of silence to process, a piece at a time, and writes the tape whenever it is full.
func (t *Tape) run(frames int64, process func(left, right []float32)) error {
	for frames > 0 {
		end := t.filled + int(min(frames, int64(tapeFrames-t.filled)))
		left, right := t.left[t.filled:end], t.right[t.filled:end]
		clear(left)
		clear(right)
		process(left, right)
		frames, t.filled = frames-int64(len(left)), end
		if t.filled == tapeFrames {
			if err := t.flush(); err != nil {
				return err
			}
		}
	}
	return nil
}

func (t *Tape) flush() error {
	from, to := min(t.skip, t.filled), t.filled
	t.skip, t.filled = t.skip-from, 0
	if err := t.ctx.Err(); err != nil {
		return err
	}
	return t.write(t.left[from:to], t.right[from:to])
}

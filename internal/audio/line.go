package audio

import (
	"sync/atomic"

	"github.com/keystack/keystack/internal/audio/driver"
	"github.com/keystack/keystack/internal/audio/realtime"
	"github.com/keystack/keystack/internal/standby"
)

// fadeSeconds is how long the sound takes to fade when it stops, or resumes in mid-note.
const fadeSeconds = 0.005

// line joins a driver to the gate.
type line struct {
	driver.Driver
	gate *gate

	frames   atomic.Int64 // that the driver has asked for
	silent   atomic.Int64 // of those, the ones since the sound faded out
	realtime atomic.Bool
	ending   atomic.Bool

	// The driver's thread owns the rest.
	ownThread  bool
	gain, step float32
}

// newLine returns a line whose sound begins at a gain, 1 or else 0 to fade in.
func newLine(from driver.Driver, to *gate, gain float32) *line {
	status := from.Status()
	return &line{Driver: from, gate: to, ownThread: !status.Threadless, gain: gain, step: 1 / (fadeSeconds * float32(status.Rate))}
}

func (l *line) start(idle *standby.Switch) error {
	return l.Start(l.fill, idle)
}

// progress changes for as long as the driver asks for sound, on standby or not.
func (l *line) progress(status driver.Status) int64 {
	return l.frames.Load() + int64(status.Skipped)
}

// fill is the driver's callback.
func (l *line) fill(block driver.Block) {
	if l.frames.Load() == 0 && l.ownThread { // only the thread itself can ask, so it does before its first block
		l.realtime.Store(realtime.Request(realtime.Audio))
	}
	l.frames.Add(int64(len(block.Left)))

	ending := l.ending.Load()
	if (ending && l.gain == 0) || !l.gate.pass(l, block) {
		clear(block.Left)
		clear(block.Right)
		if ending {
			l.silent.Add(int64(len(block.Left)))
		}
		return
	}
	if ending {
		l.fade(block, -l.step)
	} else if l.gain < 1 {
		l.fade(block, l.step)
	}
}

func (l *line) fade(block driver.Block, step float32) {
	for i := range block.Left {
		l.gain = min(max(l.gain+step, 0), 1)
		block.Left[i] *= l.gain
		block.Right[i] *= l.gain
	}
}

package engine

import (
	"sync"

	"github.com/keystack/keystack/internal/sound/dsp"
	"github.com/keystack/keystack/internal/sound/synth"
	"github.com/keystack/keystack/internal/sound/synth/kernel"
)

const (
	// chunkFrames is enough work that waking a thread for it costs next to nothing. No block crosses a chunk's end.
	chunkFrames    = 8 * kernel.MaxFrames
	conveyorChunks = 5
)

// A chunk is a stretch of a track's bus.
type chunk struct {
	rows [synth.SidesAndSends][chunkFrames]float32
	used int // rows; the sends are often silent, and moving memory between cores is slow

	voices    int   // the most that sounded at once
	lastSound int64 // the latest end of a block, so far, at which any did
	err       error
}

// load puts a block of the first rows on a bus.
func (c *chunk) load(bus *synth.Bus, rows, at, frames int) {
	for row := range rows {
		copy(bus.Rows[row][:frames], c.rows[row][at:])
	}
	bus.Used = rows
	bus.Use(rows+rows%2, frames) // a bus has them in pairs
}

// store takes a block from a bus. The rows after those that were loaded are filled from left to right.
func (c *chunk) store(bus *synth.Bus, loaded, at, frames int) {
	for row := c.used; row < bus.Used; row++ {
		if dsp.Peak(bus.Rows[row][:frames], nil) != 0 {
			for ; c.used <= row; c.used++ {
				clear(c.rows[c.used][:at])
			}
		}
	}
	for row := range c.used {
		if block := c.rows[row][at:][:frames]; row < bus.Used {
			copy(block, bus.Rows[row][:])
		} else if row >= loaded {
			clear(block)
		}
	}
	bus.Used = 0
}

// A conveyor takes chunks through three steps on two goroutines. The last step is the caller's, and either may take
// the others, so both stay busy as the music changes.
type conveyor struct {
	chunks [conveyorChunks]*chunk
	worker sync.WaitGroup

	lock          sync.Mutex
	changed       sync.Cond
	first, middle conveyorStep
	taken         int           // how many chunks the caller is done with
	preferred     *conveyorStep // by the caller
	held, closed  bool
}

type conveyorStep struct {
	work func(*chunk)
	done int // chunks
	busy bool
}

func startConveyor(first, middle func(*chunk)) *conveyor {
	c := &conveyor{first: conveyorStep{work: first}, middle: conveyorStep{work: middle}}
	c.preferred = &c.middle
	c.changed.L = &c.lock
	for i := range c.chunks {
		c.chunks[i] = new(chunk)
	}
	c.worker.Go(func() {
		c.lock.Lock()
		defer c.lock.Unlock()
		for preferred := &c.first; !c.closed; {
			preferred = c.help(preferred)
		}
	})
	return c
}

// next gives back the last chunk, and returns the one after it.
func (c *conveyor) next() *chunk {
	c.lock.Lock()
	defer c.lock.Unlock()
	if c.held {
		c.taken++
		c.changed.Broadcast()
	}
	for c.held = true; c.taken == c.middle.done; {
		c.preferred = c.help(c.preferred)
	}
	return c.chunks[c.taken%conveyorChunks]
}

func (c *conveyor) close() {
	c.lock.Lock()
	c.closed = true
	c.changed.Broadcast()
	c.lock.Unlock()
	c.worker.Wait()
}

// help takes a step, or waits if it can take neither. It returns the one to prefer next time: the one whose memory
// is now in this core's cache. Like run, it is called with the lock held.
func (c *conveyor) help(preferred *conveyorStep) *conveyorStep {
	first := !c.first.busy && c.first.done < c.taken+conveyorChunks
	switch middle := !c.middle.busy && c.middle.done < c.first.done; {
	case middle && (!first || preferred == &c.middle):
		preferred = &c.middle
	case first:
		preferred = &c.first
	default:
		c.changed.Wait()
		return preferred
	}
	c.run(preferred)
	return preferred
}

func (c *conveyor) run(s *conveyorStep) {
	next := c.chunks[s.done%conveyorChunks]
	s.busy = true
	c.lock.Unlock()
	s.work(next)
	c.lock.Lock()
	s.done, s.busy = s.done+1, false
	c.changed.Broadcast()
}

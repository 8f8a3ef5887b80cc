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

// A conveyor takes chunks through three steps on two goroutines. The first step has one to itself and the last is
// the caller's. Whichever would have to wait takes the middle step, so both stay busy as the music changes.
type conveyor struct {
	first, middle func(*chunk)
	chunks        [conveyorChunks]*chunk
	worker        sync.WaitGroup

	lock                  sync.Mutex
	changed               sync.Cond
	begun, passed, taken  int // how many chunks each step is done with
	passing, held, closed bool
}

func startConveyor(first, middle func(*chunk)) *conveyor {
	c := &conveyor{first: first, middle: middle}
	c.changed.L = &c.lock
	for i := range c.chunks {
		c.chunks[i] = new(chunk)
	}
	c.worker.Go(func() {
		c.lock.Lock()
		defer c.lock.Unlock()
		for c.await(func() bool { return c.begun < c.taken+conveyorChunks }) {
			c.step(c.first, &c.begun)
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
	c.held = c.await(func() bool { return c.taken < c.passed })
	return c.chunks[c.taken%conveyorChunks]
}

func (c *conveyor) close() {
	c.lock.Lock()
	c.closed = true
	c.changed.Broadcast()
	c.lock.Unlock()
	c.worker.Wait()
}

// await reports false if the conveyor is closed first. Like step, it is called with the lock held.
func (c *conveyor) await(ready func() bool) bool {
	for !c.closed && !ready() {
		if c.passing || c.passed == c.begun {
			c.changed.Wait()
			continue
		}
		c.passing = true
		c.step(c.middle, &c.passed)
		c.passing = false
	}
	return !c.closed
}

func (c *conveyor) step(work func(*chunk), done *int) {
	next := c.chunks[*done%conveyorChunks]
	c.lock.Unlock()
	work(next)
	c.lock.Lock()
	*done++
	c.changed.Broadcast()
}

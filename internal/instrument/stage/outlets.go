package stage

import (
	"sync"
	"sync/atomic"

	"github.com/keystack/keystack/internal/ring"
	"github.com/keystack/keystack/internal/take"
)

// tapsPerSecond sets the size of a tap: a reader that is half a second behind has lost the thread.
const tapsPerSecond = 2

// outlets are where copies of the sound go.
type outlets struct {
	take      atomic.Pointer[take.Take]
	taps      atomic.Pointer[[]*Tap] // never changed in place
	tapsMutex sync.Mutex             // for those who replace it
	tapFrames int

	input       *ring.Queue[float32] // mono
	inputWanted atomic.Bool

	scratch [512]float32 // the audio thread's own
}

func (o *outlets) open(rate, block int) {
	o.tapFrames = max(rate/tapsPerSecond, 2*block)
	o.input = ring.New[float32](o.tapFrames)
	o.taps.Store(new([]*Tap))
}

func (o *outlets) hearInput(left, right []float32) {
	if !o.inputWanted.Load() {
		return
	}
	for len(left) > 0 {
		mono := o.scratch[:min(len(left), len(o.scratch))]
		for i := range mono {
			mono[i] = (left[i] + right[i]) / 2
		}
		o.input.Write(mono)
		left, right = left[len(mono):], right[len(mono):]
	}
}

func (o *outlets) hearOutput(left, right []float32) {
	if t := o.take.Load(); t != nil {
		t.Write(left, right)
	}
	for taps := *o.taps.Load(); len(taps) > 0 && len(left) > 0; {
		frames := min(len(left), len(o.scratch)/2)
		for i := range frames {
			o.scratch[2*i], o.scratch[2*i+1] = left[i], right[i]
		}
		for _, tap := range taps {
			tap.write(o.scratch[:2*frames])
		}
		left, right = left[frames:], right[frames:]
	}
}

// Record sends the output to a take, from the next block until the take ends.
func (s *Stage) Record(t *take.Take) {
	s.outlets.take.Store(t)
	s.wake()
}

// DropTake lets go of a take that has ended, unless another has followed it.
func (s *Stage) DropTake(t *take.Take) { s.outlets.take.CompareAndSwap(t, nil) }

func (o *outlets) recording() bool { return o.take.Load() != nil }

// WantInput starts or stops the copying of the audio input, as it is before the effects.
func (s *Stage) WantInput(on bool) { s.outlets.inputWanted.Store(on) }

// ReadInput takes copied input, in mono, and returns how many samples. One goroutine at a time may call it.
func (s *Stage) ReadInput(mono []float32) int { return s.outlets.input.Read(mono) }

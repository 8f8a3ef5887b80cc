// Package standby lets a silent instrument tell its sound device to play silence without calling it.
// Each call wakes several of the Go runtime's threads, which is most of what an idle instrument costs.
package standby

import (
	"runtime"
	"sync/atomic"
	"unsafe"

	"github.com/keystack/keystack/internal/task"
)

// Switch is on while no blocks are needed.
//
// The audio thread turns it on, and then looks for work once more. Other goroutines hand over their
// work, and then call Wake. In that order, one of the two always notices the other.
type Switch struct {
	on    *atomic.Uint32 // apart, so that C may see it: C is given no memory that holds pointers
	woken task.Signal
}

// New returns a switch that is off.
func New() *Switch {
	return &Switch{on: new(atomic.Uint32), woken: task.NewSignal()}
}

// On reports whether the device may do without the next block.
func (s *Switch) On() bool { return s.on.Load() != 0 }

// TurnOn is for the audio thread.
func (s *Switch) TurnOn() { s.on.Store(1) }

// TurnOff is for the audio thread, which needs no waking.
func (s *Switch) TurnOff() { s.on.Store(0) }

// Wake turns the switch off from any other goroutine. It never waits.
func (s *Switch) Wake() {
	if s.on.Swap(0) != 0 {
		rouse(s.on)
	}
	s.woken.Raise()
}

// Woken delivers after Wake, for one reader that would rather not poll.
func (s *Switch) Woken() <-chan struct{} { return s.woken }

// Pin returns the address of a 32-bit word that is 1 while the switch is on. C may read it
// atomically until the pinner lets go, and on Linux wait on it as a private futex.
func (s *Switch) Pin(pinner *runtime.Pinner) unsafe.Pointer {
	pinner.Pin(s.on)
	return unsafe.Pointer(s.on)
}

// Package realtime asks the system to run a thread ahead of ordinary programs.
package realtime

import (
	"runtime"
	"sync"
)

// Audio is the level of the audio thread. Tasks that must not delay the sound ask for less.
const Audio = 70

// Request asks for real-time priority for the calling thread, at a level from 1 to 99, and reports
// whether the thread has it now. A user who may not go that high gets the highest level allowed,
// and a thread that has real-time priority already, as JACK's has, keeps its level. Later requests
// for less than Audio stay below whatever level the audio thread really has.
//
// Only threads that allocate next to nothing may ask. Go's collector spins while it waits for another
// thread, and among real-time threads on one core that wait never ends.
//
// The calling goroutine must be locked to its thread and must end without unlocking it, so that no
// other goroutine inherits the priority. Outside Linux, Request does nothing and reports false.
func Request(level int) bool {
	return request(level)
}

// Drop returns the calling thread to ordinary priority.
func Drop() {
	drop()
}

// MakeRoom lets the Go scheduler run more threads at once than there are cores. Whatever its
// priority, a thread that wakes to find every place taken waits up to 10 ms for one.
var MakeRoom = sync.OnceFunc(func() { runtime.GOMAXPROCS(runtime.GOMAXPROCS(0) + 2) })

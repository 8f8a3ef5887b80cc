// Package realtime asks the system to run a thread ahead of ordinary programs.
package realtime

import (
	"runtime"
	"sync"
)

// Audio is the level of the audio thread. Tasks that must not delay the sound ask for less.
const Audio = 70

// changing keeps RaiseRuntime from undoing what a thread has only just asked for.
var changing sync.Mutex

// Request asks for real-time priority for the calling thread, at a level from 1 to 99, and reports
// whether the thread has it now. A user who may not go that high gets the highest level allowed,
// and a thread that has real-time priority already, as JACK's has, keeps its level.
//
// The calling goroutine must be locked to its thread and must end without unlocking it, so that no
// other goroutine inherits the priority. Outside Linux, Request does nothing and reports false.
func Request(level int) bool {
	changing.Lock()
	defer changing.Unlock()
	return request(level)
}

// RaiseRuntime gives the program's ordinary threads the lowest real-time priority, if one of its
// threads has a higher. About every 10 ms Go's scheduler stops a running thread and has another one
// resume it, and on a busy machine an ordinary thread can keep it waiting for many blocks.
//
// New threads inherit the priority, except those that an urgent one starts: call it again for them.
// So do other programs, unless they are started after Drop.
func RaiseRuntime() {
	changing.Lock()
	defer changing.Unlock()
	raiseRuntime()
}

// Drop returns the calling thread to ordinary priority, and RaiseRuntime leaves it there.
func Drop() {
	changing.Lock()
	defer changing.Unlock()
	drop()
}

// MakeRoom lets the Go scheduler run more threads at once than there are cores. Whatever its
// priority, a thread that wakes to find every place taken waits up to 10 ms for one.
var MakeRoom = sync.OnceFunc(func() { runtime.GOMAXPROCS(runtime.GOMAXPROCS(0) + 2) })

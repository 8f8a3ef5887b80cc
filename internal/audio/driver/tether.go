//go:build cgo

package driver

import (
	"runtime"
	"runtime/cgo"
	"unsafe"

	"github.com/keystack/keystack/internal/standby"
)

// Tether keeps what a callback in C needs of Go's memory. The zero value holds nothing.
type Tether struct {
	handle cgo.Handle
	pinner runtime.Pinner
}

// Tie returns a handle of the callback's receiver, and the address of the standby word.
func (t *Tether) Tie(receiver any, idle *standby.Switch) (cgo.Handle, unsafe.Pointer) {
	t.handle = cgo.NewHandle(receiver)
	return t.handle, idle.Pin(&t.pinner)
}

// Untie comes after the last callback.
func (t *Tether) Untie() {
	if t.handle != 0 {
		t.handle.Delete()
	}
	t.pinner.Unpin()
}

// Samples returns a buffer of C's as a slice, which is empty if there is no buffer.
func Samples[Float ~float32](buffer *Float, count int) []float32 {
	if buffer == nil {
		return nil
	}
	return unsafe.Slice((*float32)(unsafe.Pointer(buffer)), count)
}

//go:build cgo

package card

/*
#include <stdlib.h>
#include "relay.h"
*/
import "C"

import (
	"errors"
	"reflect"
	"runtime/cgo"
	"unsafe"

	"github.com/gen2brain/malgo"

	"github.com/keystack/keystack/internal/audio/driver"
	"github.com/keystack/keystack/internal/standby"
)

// relay carries a device's callbacks to a pump, or answers them itself on standby.
type relay struct {
	state  *C.relay
	tether driver.Tether
}

// newRelay returns a relay for a backend. Merely handing PulseAudio silence costs more than an idle
// instrument may, so its stream is left to run dry: the server fills in, and keeps its card awake.
func newRelay(b backend) *relay { return &relay{state: C.relay_new(b == pulseAudio)} }

// open opens a device that will call the relay.
func (r *relay) open(context malgo.Context, config malgo.DeviceConfig) (*malgo.Device, error) {
	config.PUserData = (*byte)(unsafe.Pointer(r.state))
	device, err := malgo.InitDevice(context, config, malgo.DeviceCallbacks{})
	if err != nil {
		return nil, err
	}
	// A malgo.Device is a pointer to the address of miniaudio's device, which it does not export.
	if !C.relay_attach(r.state, reflect.ValueOf(device).Elem().Field(0).Elem().UnsafePointer()) {
		device.Uninit()
		return nil, errors.New("keystack was built with a version of malgo that it does not know")
	}
	return device, nil
}

func (r *relay) connect(to *pump, idle *standby.Switch) {
	handle, word := r.tether.Tie(to, idle)
	C.relay_connect(r.state, C.uintptr_t(handle), (*C.uint32_t)(word))
}

func (r *relay) skipped() uint32 { return uint32(C.relay_skipped(r.state)) }

// close comes after the device's last call.
func (r *relay) close() {
	r.tether.Untie()
	C.free(unsafe.Pointer(r.state))
}

//export keystackCardProcess
func keystackCardProcess(handle C.uintptr_t, out, in *C.float, frames, skipped C.uint32_t) {
	p := cgo.Handle(handle).Value().(*pump)
	p.countXrun(uint32(skipped))
	p.move(driver.Samples(out, 2*int(frames)), driver.Samples(in, p.stride*int(frames)), int(frames))
}

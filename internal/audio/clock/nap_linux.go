package clock

import (
	"os"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

// newNap returns a sleep that wakes one thread once. A Go timer, or any system call that the runtime
// is told of, wakes several. Call done afterwards.
func newNap() (nap func(time.Duration), done func()) {
	fd, err := unix.TimerfdCreate(unix.CLOCK_MONOTONIC, unix.TFD_NONBLOCK|unix.TFD_CLOEXEC)
	if err != nil {
		return time.Sleep, func() {}
	}
	timer := os.NewFile(uintptr(fd), "timer")
	poller, _ := timer.SyscallConn() // only a nil file has none
	var alarm unix.ItimerSpec
	var armed bool
	arm := func(fd uintptr) (rung bool) {
		if rung, armed = armed, true; !rung {
			_, _, _ = unix.RawSyscall6(unix.SYS_TIMERFD_SETTIME, fd, 0, uintptr(unsafe.Pointer(&alarm)), 0, 0, 0)
		}
		return rung
	}
	return func(duration time.Duration) {
		alarm.Value, armed = unix.NsecToTimespec(duration.Nanoseconds()), false
		if poller.Read(arm) != nil {
			time.Sleep(duration)
		}
	}, func() { timer.Close() }
}

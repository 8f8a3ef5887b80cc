package realtime

import (
	"sync/atomic"

	"golang.org/x/sys/unix"
)

const thisThread = 0

// audioLevel is what the audio thread got, or 0. Under JACK that is often as little as 5.
var audioLevel atomic.Uint32

func request(level int) bool {
	if level < Audio {
		if ceiling := int(audioLevel.Load()); ceiling > 0 {
			level = min(level, ceiling-1)
		}
		return raise(level)
	}
	granted := raise(level)
	if now, err := unix.SchedGetAttr(thisThread, 0); err == nil {
		audioLevel.Store(now.Priority)
	}
	return granted
}

func raise(level int) bool {
	if now, err := unix.SchedGetAttr(thisThread, 0); err == nil && now.Priority > 0 {
		set(now.Policy, now.Priority)
		return true
	}
	if set(unix.SCHED_FIFO, uint32(level)) {
		return true
	}
	var limit unix.Rlimit
	if err := unix.Getrlimit(unix.RLIMIT_RTPRIO, &limit); err != nil || limit.Cur >= uint64(level) {
		return false
	}
	return set(unix.SCHED_FIFO, uint32(limit.Cur))
}

func drop() {
	set(unix.SCHED_NORMAL, 0)
}

// set changes the thread's scheduling. Without the flag, any thread that the Go runtime starts
// from this one would run ordinary goroutines at real-time priority.
func set(policy, level uint32) bool {
	wanted := unix.SchedAttr{Policy: policy, Priority: level, Flags: unix.SCHED_FLAG_RESET_ON_FORK}
	return unix.SchedSetAttr(thisThread, &wanted, 0) == nil
}

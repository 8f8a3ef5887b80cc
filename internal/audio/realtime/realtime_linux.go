package realtime

import (
	"os"
	"strconv"

	"golang.org/x/sys/unix"
)

const thisThread, runtimeLevel = 0, 1

func request(level int) bool {
	if now, err := unix.SchedGetAttr(thisThread, 0); err == nil && now.Priority > runtimeLevel {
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

func raiseRuntime() {
	threads, _ := os.ReadDir("/proc/self/task") // without it, nothing is raised
	var ordinary []int
	var highest uint32
	for _, thread := range threads {
		id, _ := strconv.Atoi(thread.Name())
		now, err := unix.SchedGetAttr(id, 0)
		if err != nil { // it has ended
			continue
		}
		highest = max(highest, now.Priority)
		if dropped := now.Flags&unix.SCHED_FLAG_RESET_ON_FORK != 0; now.Policy == unix.SCHED_NORMAL && !dropped {
			ordinary = append(ordinary, id)
		}
	}
	for i := 0; i < len(ordinary) && highest > runtimeLevel; i++ {
		_ = unix.SchedSetAttr(ordinary[i], &unix.SchedAttr{Policy: unix.SCHED_RR, Priority: runtimeLevel}, 0) // refused, it stays as it is
	}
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

package stage

import (
	"sync"
	"sync/atomic"
	"time"

	"github.com/keystack/keystack/internal/midi"
	"github.com/keystack/keystack/internal/ring"
	"github.com/keystack/keystack/internal/task"
)

// Serial numbers the commands from 1, in the order in which the audio thread obeys them.
type Serial uint64

// A command is a function to run on the audio thread, or else a message from a pair of hands.
type command struct {
	do      func()
	hands   *Hands
	message midi.Message
	sent    time.Duration
}

// Each kind of sender may fill the queue only so far, so that a flood of MIDI shuts out neither the
// controls nor the module's keys.
const (
	inboxCapacity   = 1024
	roomForControls = inboxCapacity * 3 / 4
	roomForMIDI     = inboxCapacity / 2
)

const (
	// leastPerBlock is how many commands even the shortest block takes; a longer one takes one a frame.
	leastPerBlock = 32
	// grain is the spacing, in frames, of the places at which queued messages split a block.
	grain = 32
	// pollTime is how often a sender looks at the audio thread, which can wake nobody.
	pollTime = time.Millisecond
)

// inbox is the queue of commands. Senders take turns by a mutex that the audio thread never touches.
type inbox struct {
	queue  *ring.Queue[command]
	posted task.Signal
	wake   func() // ends standby
	closed atomic.Bool

	mutex sync.Mutex
	last  Serial

	// The audio thread's own, for the present block.
	left, frames, rate int
	firstSent          time.Duration // of its first message, or Never
}

func (in *inbox) open(wake func()) {
	in.queue, in.posted, in.wake = ring.New[command](inboxCapacity), task.NewSignal(), wake
}

// offer queues a command unless the queue already holds room or more.
func (in *inbox) offer(c command, room int) (Serial, bool) {
	in.mutex.Lock()
	defer in.mutex.Unlock()
	c.sent = task.Now()
	if in.queue.Len() >= room || !in.queue.Push(c) {
		return in.last, false
	}
	in.last++
	in.wake()
	in.posted.Raise()
	return in.last, true
}

// post waits for room rather than lose a command.
func (in *inbox) post(c command, room int) Serial {
	for {
		if serial, ok := in.offer(c, room); ok || in.closed.Load() {
			return serial
		}
		time.Sleep(pollTime)
	}
}

func (in *inbox) beginBlock(frames, rate int) {
	in.left = min(in.queue.Len(), max(frames, leastPerBlock))
	in.frames, in.rate, in.firstSent = frames, rate, task.Never
}

// next returns a command that is due at a frame of the block, or else the frame at which one will be.
// The first message is played at once. Later ones keep their distance from it, so that a note
// shorter than a block still sounds.
func (in *inbox) next(at int) (c command, due int, ok bool) {
	if in.left == 0 {
		return c, nothingDue, false
	}
	if c, _ = in.queue.Peek(); c.do == nil {
		in.firstSent = min(in.firstSent, c.sent)
		distance := (c.sent - in.firstSent).Seconds() * float64(in.rate)
		if due = int(min(distance, float64(in.frames-1))) / grain * grain; due > at {
			return c, due, false
		}
	}
	in.left--
	in.queue.Pop()
	return c, at, true
}

// do has the audio thread run a function, after all that was sent before.
func (s *Stage) do(f func()) Serial { return s.inbox.post(command{do: f}, roomForControls) }

// Posted delivers after something has been sent to the audio thread.
func (s *Stage) Posted() <-chan struct{} { return s.inbox.posted }

// Obeyed returns the last command whose effects show in the reports and meters.
func (s *Stage) Obeyed() Serial { return Serial(s.meters.obeyed.Load()) }

// Await waits until a command has been obeyed. It gives up on a stage that has not begun to play,
// or stands still for a second.
func (s *Stage) Await(serial Serial) {
	deadline := task.Now() + time.Second
	for s.Obeyed() < serial && s.Audio.Stats().Steps > 0 && !s.inbox.closed.Load() && task.Now() < deadline {
		time.Sleep(pollTime)
	}
}

// Close says that Process will not be called again, so that nobody waits for it.
func (s *Stage) Close() { s.inbox.closed.Store(true) }

// Sent returns the last command that has been sent.
func (s *Stage) Sent() Serial {
	s.inbox.mutex.Lock()
	defer s.inbox.mutex.Unlock()
	return s.inbox.last
}

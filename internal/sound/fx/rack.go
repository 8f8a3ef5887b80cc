package fx

import (
	"math"
	"slices"

	"github.com/keystack/keystack/internal/sound/dsp"
)

const (
	// chunk is the most frames that an effect gets at once. Slots start and stop only at its
	// multiples, counted from the first frame, or at a change, so block sizes make no difference.
	chunk = 128
	// mostRunning bounds the work however fast chains are loaded. A slot that finds no room waits
	// for others to fade out.
	mostRunning = 2*LongestChain + mostTrails
	// mostTrails is how many removed effects may ring on at once.
	mostTrails = 4
)

// Rack runs a chain of effects, and takes its slots from the order they are in to that of the next
// chain. A slot joins, leaves or moves only while it is faded out, so no change clicks.
//
// But for Build and Release, its methods belong to the audio thread and never allocate.
type Rack struct {
	pool     *Pool
	beat     float64 // seconds
	origin   float64 // the frame of the first beat, or NaN with no transport
	started  bool    // it has made sound, so that changes must fade
	chain    []*slot // as loaded
	running  []*slot // those that sound: engaged, fading out or ringing on
	bypassed bool
	dry      [2][chunk]float32
}

// NewRack returns a rack with an empty chain.
func (p *Pool) NewRack() *Rack {
	return &Rack{
		pool: p, beat: 1, origin: math.NaN(),
		chain: make([]*slot, 0, LongestChain), running: make([]*slot, 0, mostRunning),
	}
}

// Load makes a chain that this rack has built the present one. Whatever is loaded or set before the
// first frame applies at once; later changes are faded in.
func (r *Rack) Load(c *Chain) {
	r.load(c)
	r.steer()
}

// Set moves a control to the valid value nearest to v, and reports whether an effect of the chain has it.
func (r *Rack) Set(id string, v float64) bool {
	for _, s := range r.chain {
		if i := indexOf(s.controls, id); i >= 0 {
			s.values[i] = s.controls[i].Clamp(v)
			r.steer()
			return true
		}
	}
	return false
}

// SetBeat gives the length, in seconds, that synced effects count in, and the frame of the first beat.
func (r *Rack) SetBeat(seconds, origin float64) {
	r.beat, r.origin = seconds, origin
	r.steer()
}

// Clear empties a rack that is quiet. The next chain then applies at once.
func (r *Rack) Clear() {
	r.started = false
	r.Load(&noChain)
}

var noChain Chain

// Running reports whether Process has anything to do.
func (r *Rack) Running() bool { return len(r.running) > 0 }

func (r *Rack) load(c *Chain) {
	for _, s := range r.chain {
		if !slices.Contains(c.slots, s) {
			s.place = removed
			s.publish()
		}
	}
	r.chain = append(r.chain[:0], c.slots...)
	for i, s := range r.chain {
		s.place = i
		s.publish()
		copy(s.values, c.Spec.slots[i].values[:])
	}
	r.markMisplaced()
}

// markMisplaced picks the running slots that have to move. Those that stay are the heaviest run
// that is already in order; one with trails is heavier, since a gap in a tail is the most audible.
func (r *Rack) markMisplaced() {
	var weight, previous [mostRunning]int // of the heaviest run that ends at each slot
	last := -1
	for i, s := range r.running {
		if s.misplaced = s.place != removed; !s.misplaced {
			continue
		}
		previous[i] = -1
		for j, earlier := range r.running[:i] {
			if earlier.place < s.place && weight[j] > weight[i] {
				weight[i], previous[i] = weight[j], j
			}
		}
		if weight[i] += 2; s.kind.trails {
			weight[i]++
		}
		if last < 0 || weight[i] > weight[last] {
			last = i
		}
	}
	for i := last; i >= 0; i = previous[i] {
		r.running[i].misplaced = false
	}
}

// steer acts on changed settings.
func (r *Rack) steer() {
	for _, s := range r.chain {
		s.steer(r.beat)
		s.engaged = !r.bypassed && !s.switched(bypassSwitch)
	}
	if r.arrange(); !r.started {
		r.finish()
	}
}

// finish completes every fade and glide at once, for a rack that has made no sound yet.
func (r *Rack) finish() {
	for _, s := range r.running {
		s.stop()
	}
	r.running = r.running[:0]
	r.arrange()
	for _, s := range r.running {
		s.feed.Finish()
		s.heard.Finish()
	}
}

// arrange stops the slots that have faded out, starts those that are missing, and aims the fades.
func (r *Rack) arrange() {
	r.running = slices.DeleteFunc(r.running, (*slot).stopIfDone)
	for _, s := range r.chain {
		if s.engaged && !s.running && len(r.running) < mostRunning && !r.mustWait(s) {
			r.running = slices.Insert(r.running, r.placeFor(s), s)
			s.start()
		}
	}
	trails := 0
	for _, s := range r.running {
		rings := s.switched(trailsSwitch)
		if rings && s.place == removed {
			trails++
			rings = trails <= mostTrails
		}
		s.aim(rings)
	}
}

// mustWait reports whether a slot is heavy, and one like it is still fading out.
func (r *Rack) mustWait(s *slot) bool {
	return s.kind.heavy && slices.ContainsFunc(r.running, func(other *slot) bool { return other.kind == s.kind && other.place == removed })
}

// placeFor returns the earliest index at which a slot is in order. That puts it before the
// trails of removed effects, which it should not colour.
func (r *Rack) placeFor(s *slot) int {
	for i, other := range slices.Backward(r.running) {
		if other.place != removed && !other.misplaced && other.place < s.place {
			return i + 1
		}
	}
	return 0
}

// Process changes a block that starts at a frame.
func (r *Rack) Process(left, right []float32, frame int64) {
	r.started = true
	room := chunk - int(frame%chunk)
	for len(left) > 0 && len(r.running) > 0 {
		n := min(len(left), room)
		dsp.TameBoth(left[:n], right[:n])
		for _, s := range r.running {
			if s.kind.beats > 0 && !math.IsNaN(r.origin) {
				s.align(r.origin, frame)
			}
			s.process(left[:n], right[:n], &r.dry)
		}
		if n == room {
			r.tidy()
		}
		left, right, room, frame = left[n:], right[n:], chunk, frame+int64(n)
	}
}

// tidy follows each whole chunk.
func (r *Rack) tidy() {
	if slices.ContainsFunc(r.running, (*slot).leaving) {
		r.arrange()
	}
	// A tail that a mix of 0 hides, or sound beyond a delay's time, must not come back when a knob
	// is turned after the pedal has been left alone.
	if slices.ContainsFunc(r.running, (*slot).storesSound) && r.silent() {
		for _, s := range r.running {
			if s.storesSound() {
				s.forget()
			}
		}
	}
}

// Latency returns how many frames late the sound comes out with the present chain.
func (r *Rack) Latency() int {
	total := 0
	for _, s := range r.running {
		if s.engaged && s.place != removed {
			latency, _ := s.effect.timing()
			total += latency
		}
	}
	return total
}

// Quiet reports whether no tail is left, no repeat is to come and nothing is fading or gliding.
func (r *Rack) Quiet() bool {
	return r.silent() && !slices.ContainsFunc(r.running, (*slot).busy)
}

// silent waits until every slot has been silent for the longest gap of any, since a repeat too
// faint to count where it is made may be amplified further on.
func (r *Rack) silent() bool {
	gap := 0
	for _, s := range r.running {
		gap = max(gap, s.gap())
	}
	return !slices.ContainsFunc(r.running, func(s *slot) bool { return s.silence.frames < gap })
}

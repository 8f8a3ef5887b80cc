package synth

// envelope is an ADSR curve as a function of time, so that ramps can look ahead along it.
type envelope struct {
	start int64   // of the attack, or once released of the release
	from  float32 // the level at start

	attack, decay, release int64 // frames
	peak, sustain          float32
	exponential, released  bool
}

// trigger starts the attack from the present level. Decays are scaled by a factor.
func (e *envelope) trigger(now int64, s *envelopeSettings, t *timebase, decayScale float32) {
	*e = envelope{
		start: now, from: e.at(now), peak: 1, sustain: s.sustain, exponential: s.curve != 0,
		attack: int64(t.frames(s.attack)), decay: int64(max(t.frames(s.decay*decayScale), t.declick)),
	}
	if s.attack == 0 && s.decay == 0 {
		e.peak = s.sustain
	}
}

// fall starts the release from the present level.
func (e *envelope) fall(now int64, frames int) {
	e.from = e.at(now)
	e.start, e.release, e.released = now, int64(frames), true
}

func (e *envelope) at(t int64) float32 {
	age := t - e.start
	switch {
	case e.released:
		return e.from * e.remaining(age, e.release, fallHalvings)
	case age < e.attack:
		return e.peak + (e.from-e.peak)*e.remaining(age, e.attack, riseHalvings)
	default:
		return e.sustain + (e.peak-e.sustain)*e.remaining(age-e.attack, e.decay, fallHalvings)
	}
}

// ceiling returns the most that the envelope will be from a time on.
func (e *envelope) ceiling(t int64) float32 {
	if e.rising(t) {
		return 1
	}
	return e.at(t)
}

// How often an exponential segment halves its distance. A fall covers 60 dB; a rise is only a little
// rounded, like a capacitor that charges towards a higher voltage.
const fallHalvings, riseHalvings = 10, 2

// The shares that those leave, which are taken off so that a segment arrives.
const fallFloor, riseFloor = 1.0 / (1 << fallHalvings), 1.0 / (1 << riseHalvings)

// remaining returns the share of a segment's distance that is still to go, from 1 to exactly 0.
func (e *envelope) remaining(age, length int64, halvings int) float32 {
	if age >= length {
		return 0
	}
	progress := float32(age) / float32(length)
	if !e.exponential {
		return 1 - progress
	}
	if halvings == riseHalvings {
		return (halved(riseHalvings*progress) - riseFloor) / (1 - riseFloor)
	}
	return (halved(fallHalvings*progress) - fallFloor) / (1 - fallFloor)
}

// segment returns the length and the end of the segment at a time. The sustain never ends.
func (e *envelope) segment(t int64) (length int, end int64) {
	age := t - e.start
	switch {
	case e.released && age < e.release:
		return int(e.release), e.start + e.release
	case e.rising(t):
		return int(e.attack), e.start + e.attack
	case !e.released && age < e.attack+e.decay && e.peak != e.sustain:
		return int(e.decay), e.start + e.attack + e.decay
	default:
		return stillSegment, never
	}
}

// strides returns how many ramps follow the segment at a time closely enough for a level.
func (e *envelope) strides(t int64, lean bool) int {
	switch {
	case !e.exponential:
		return 1
	case e.rising(t):
		return stridesPerFall * riseHalvings / fallHalvings
	case lean:
		return stridesPerSourceFall
	default:
		return stridesPerFall
	}
}

func (e *envelope) rising(t int64) bool { return !e.released && t < e.start+e.attack }

// stillSegment stands for the length of a segment in which nothing moves.
const stillSegment = 1 << 30

// over reports whether the envelope has come to rest at zero.
func (e *envelope) over(t int64) bool {
	_, end := e.segment(t)
	return end == never && (e.released || e.sustain == 0)
}

package synth

import "github.com/keystack/keystack/internal/sound/synth/kernel"

// voice is one sounding note: a source, then a filter, then an amplifier.
type voice struct {
	patch     *Patch
	part      *part
	time      *timebase
	structure structure
	state     voiceState
	younger   *voice // the next of its part's unfiltered voices
	// A sampled voice plays a SoundFont, through the font's filter unless its patch has one.
	sampled, fontFilter bool

	key                   byte    // as played
	velocity, keyPressure float32 // 0 to 1
	born                  int64   // when the envelopes last started
	gain, decayScale      float32 // for this patch and key
	vibrato               float32 // vibratoDepth, which every ramp needs and only follow changes
	glide                 glide
	lfo                   [2]lfo
	drum                  bool    // so its key says nothing of its pitch
	keyOffset             float32 // the tuning that glide includes
	lifted                bool    // from its MPE member channel, leaving it with lastTouch
	lastTouch             touch
	edit                  drumEdit

	amp     amplifier
	filter  filter
	source  source
	sampler sampler
}

type voiceState uint8

const (
	held     voiceState = iota // by its key or a pedal
	released                   // and still counted against the limit
	fading                     // in a few milliseconds, no longer counted
	ended
)

// note is what a part asks of a voice.
type note struct {
	key      byte
	velocity float32
	glide    glide
	seed     uint32 // for all that is random, so that a song renders the same each time
}

// glide is a pitch, in keys, that slides in a line.
type glide struct {
	from, to      float32
	start, frames int64
}

func (g *glide) at(t int64) float32 {
	if t-g.start >= g.frames {
		return g.to
	}
	return g.from + (g.to-g.from)*float32(t-g.start)/float32(g.frames)
}

// octave returns how many octaves the note lies above middle C.
func (v *voice) octave(t int64) float32 { return (v.glide.at(t) - middleC) / 12 }

func (v *voice) start(now int64, p *part, patch *Patch, time *timebase, n note) {
	*v = voice{patch: patch, part: p, time: time, structure: patch.structure, drum: p.playsDrums()}
	v.source.scatter(n.seed, &v.structure)
	v.edit = p.drumEdit(n.key, n.seed)
	for i := range v.lfo {
		settings := v.lfoSettings(i)
		v.lfo[i].trigger(now, &settings, time, n.seed<<i)
	}
	v.slide(now, n)
	v.strike(now, n.velocity)
}

// slide moves a sounding voice to another key.
func (v *voice) slide(now int64, n note) {
	v.key, v.glide, v.state, v.lifted = n.key, n.glide, held, false
	v.keyOffset, _ = v.part.keyOffset(n.key)
	v.setGain()
	v.vibrato = v.vibratoDepth()
	v.source.wake(now, v.time.declick)
	v.source.bands.wake(now, v.time.declick)
	v.filter.wake(now, v.time.declick)
	v.amp.wake(now, v.time.declick)
}

func (v *voice) setGain() {
	v.gain = noteLevel * v.patch.gain * v.swell() * (1 - v.edit.cut) * decibels(v.patch.key.level*(v.glide.to-middleC)/12)
}

// strike starts the envelopes, from their present levels.
func (v *voice) strike(now int64, velocity float32) {
	p := v.patch
	v.born, v.velocity = now, velocity
	v.decayScale = exp2(-p.key.decay*(v.glide.to-middleC)/12) * v.decayStretch(p.amp.envelope.decay)
	filter, amp := p.filter.envelope, p.amp.envelope
	filter.attack, amp.attack = v.attackTime(filter.attack), v.attackTime(amp.attack)
	v.filter.envelope.trigger(now, &filter, v.time, v.decayScale)
	v.amp.envelope.trigger(now, &amp, v.time, v.decayScale)
	// Waves start at a zero crossing, so a rise needs less time than a fall not to click.
	v.amp.envelope.attack = max(v.amp.envelope.attack, int64(v.time.declick/3))
}

// release lets a held note go.
func (v *voice) release(now int64) {
	if v.state = released; v.sampled {
		v.filter.envelope.fall(now, max(v.time.frames(v.patch.filter.envelope.release), v.time.declick))
		v.releaseSample(now)
		return
	}
	if v.patch.voice.oneShot != 0 && v.amp.envelope.sustain == 0 {
		return
	}
	v.filter.envelope.fall(now, v.releaseFrames(v.patch.filter.envelope.release))
	v.amp.envelope.fall(now, v.releaseFrames(v.patch.amp.envelope.release))
	v.filter.wake(now, 0)
	v.amp.wake(now, 0)
}

// fade ends the voice as fast as is possible without a click.
func (v *voice) fade(now int64) {
	if v.state >= fading {
		return
	}
	v.state = fading
	v.amp.envelope.fall(now, v.time.smoothing)
	v.amp.envelope.exponential = false
	v.amp.wake(now, v.time.smoothing)
}

// follow takes up a change to the patch, the tempo or the part's controllers.
func (v *voice) follow(now int64) {
	if v.state >= fading {
		return
	}
	if v.setGain(); v.sampled {
		v.evaluate(now)
	}
	v.vibrato = v.vibratoDepth()
	for i := range v.lfo {
		settings := v.lfoSettings(i)
		v.lfo[i].retune(now, &settings, v.time)
	}
	if v.state == held { // a one-shot whose key is up must not gain a sustain
		v.amp.envelope.sustain = v.patch.amp.envelope.sustain
	}
	v.source.bands.known = false
	v.source.bands.wake(now, v.time.smoothing)
	v.source.wake(now, v.time.smoothing)
	v.amp.wake(now, v.amp.settling(now, v.time))
	v.followFilter(now)
}

// followFilter is follow for a change that concerns the filter alone, at a third of the cost.
func (v *voice) followFilter(now int64) {
	if v.state == held {
		v.filter.envelope.sustain = v.patch.filter.envelope.sustain
	}
	v.filter.wake(now, v.time.smoothing)
}

// rebuild takes up the patch's structure, rising from silence while a copy of the voice fades.
func (v *voice) rebuild(now int64) {
	v.structure = v.patch.structure
	v.source.schedule, v.source.bands.schedule, v.filter.schedule = schedule{}, schedule{}, schedule{}
	v.amp.gains, v.sampler.sends, v.fontFilter = [2]kernel.Ramp{}, [2]kernel.Ramp{}, false
	v.amp.wake(now, v.time.smoothing)
}

// sections returns how many sections of 12 dB the voice's filter has.
func (v *voice) sections() int {
	if v.fontFilter {
		return 1
	}
	return v.structure.sections
}

// loudness estimates the voice's level from its gains, to choose among voices and for meters.
func (v *voice) loudness() float32 {
	level := (v.amp.gains[0].Value() + v.amp.gains[1].Value()) / 2 * (v.source.level + v.source.bands.level)
	if v.sampled {
		return level
	}
	return level * v.part.level()
}

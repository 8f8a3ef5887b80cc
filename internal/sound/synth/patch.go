package synth

import (
	"math"
	"slices"
	"sync"

	"github.com/keystack/keystack/internal/control"
	"github.com/keystack/keystack/internal/sound/synth/spectrum"
)

// Patch is a sound, ready to play at any sample rate. It holds no pointer.
type Patch struct {
	settings
	samples Address // of the font's preset that plays in place of the oscillators, if any
	number  int     // of a pool's copy, from 1; 0 for any other

	structure structure
	tuning    [2]float32 // of each oscillator, as a ratio
	unison    [2][maxUnison]struct{ ratio, gain float32 }
	gain      float32
	bandShape bandShape
	// A lean patch takes longer ramps and shorter tails, and skips an open filter. One that format 1 can hold must
	// sound as it always has.
	lean   bool
	routed [targetCount]uint8 // a bit for each source that moves the target

	decays     [2 + partialCount + 2]float32 // the times of those in use, from short to long, but for the bands'
	decayCount int

	steadyLevel, decayingLevel, longestDecay float32 // of the sources that are heard
}

// structure is what a sounding voice cannot change smoothly. To change it, the voice is
// crossfaded with a copy of itself.
type structure struct {
	osc [2]struct {
		shape  shape
		copies int
		spread bool
		synced bool
	}
	response response
	sections int // of 12 dB each
	channels int
	spectrum struct {
		spectrum.Settings
		hash uint64
	}
}

// NewPatch returns the patch with some values, and defaults for the rest. It passes over ids that
// are not its own. It is not for the audio thread.
func NewPatch(values control.Values) *Patch {
	shared.Lock()
	defer shared.Unlock()
	if shared.editor == nil {
		shared.editor = newEditor()
	}
	shared.settings = shared.defaults
	for id, value := range values {
		shared.write(id, value)
	}
	p := &Patch{settings: shared.settings}
	p.derive()
	return p
}

// shared spares NewPatch the making of an editor for each of a bank's patches.
var shared struct {
	sync.Mutex
	*editor
}

// editor changes settings by id. Its fields point into a copy of its own, which lets one
// editor serve any patch without allocation.
type editor struct {
	settings, defaults settings
	fields             map[string]field
}

type field struct {
	value   *float32
	control *control.Control
}

func newEditor() *editor {
	e := &editor{fields: map[string]field{}}
	b := declare(&e.settings)
	for i, c := range b.controls {
		*b.fields[i] = float32(c.Default)
		e.fields[c.ID] = field{b.fields[i], &b.controls[i]}
	}
	e.defaults = e.settings
	return e
}

func (e *editor) write(id string, value float64) bool {
	f, known := e.fields[id]
	if known {
		*f.value = float32(f.control.Clamp(value))
	}
	return known
}

// set changes one control of a patch, and reports whether patches have that control.
func (e *editor) set(p *Patch, id string, value float64) bool {
	e.settings = p.settings
	if !e.write(id, value) {
		return false
	}
	p.settings = e.settings
	p.derive()
	return true
}

func (p *Patch) derive() {
	p.gain = decibels(p.amp.gain)
	p.lean = p.spectral != 0 || p.bands.Level != 0
	s := structure{response: response(p.filter.kind), channels: 1}
	if p.lean && p.filter.wideOpen() {
		s.response = unfiltered
	}
	if s.response != unfiltered {
		s.sections = 1 + int(p.filter.slope)
	}
	for i, o := range p.osc {
		s.osc[i].shape, s.osc[i].copies = shape(o.shape), int(o.unison)
		if o.unison > 1 && o.spread > 0 && p.samples.Font == 0 {
			s.osc[i].spread, s.channels = true, 2
		}
		s.osc[i].synced = p.sync.intervals[i] > 0 && p.samples.Font == 0
		p.deriveUnison(i)
	}
	if p.spectral != 0 {
		s.osc[0].shape, s.osc[0].synced = wavetable, false
		s.spectrum.Settings, s.spectrum.hash = p.spectrum, p.spectrum.Hash()
	}
	p.structure, p.bandShape.decays = s, p.bands.Decays()
	p.bandShape.level, _ = p.bands.Sum()
	p.deriveRoutes()
	p.deriveDecays()
}

func (p *Patch) deriveRoutes() {
	p.routed = [targetCount]uint8{}
	for source, depths := range p.routes {
		for target, depth := range depths {
			if depth != 0 {
				p.routed[target] |= 1 << source
			}
		}
	}
}

func (p *Patch) deriveDecays() {
	decays := p.decays[:0]
	p.steadyLevel, p.decayingLevel, p.longestDecay = 0, 0, 0
	add := func(level, seconds float32) {
		if seconds == 0 {
			p.steadyLevel += level
		} else if level != 0 {
			p.decayingLevel, p.longestDecay = p.decayingLevel+level, max(p.longestDecay, seconds)
			decays = append(decays, seconds)
		}
	}
	for _, o := range p.osc {
		add(o.level, o.decay)
	}
	for _, partial := range p.partials {
		add(partial.level, partial.decay)
	}
	add(p.noise.level, p.noise.decay)
	p.steadyLevel += p.bandShape.level * p.bands.Sustain
	if level := p.bandShape.level * (1 - p.bands.Sustain); level != 0 {
		p.decayingLevel += level
		p.longestDecay = max(p.longestDecay, p.bands.LowDecay, p.bands.Decay, p.bands.HighDecay)
	}
	if p.fm.depth != 0 && p.fm.decay != 0 {
		decays = append(decays, p.fm.decay)
	}
	slices.Sort(decays)
	p.decayCount = len(decays)
}

// deriveUnison spaces the copies evenly, tapers them towards the outside and keeps their power at 1.
func (p *Patch) deriveUnison(index int) {
	o := &p.osc[index]
	p.tuning[index] = semitones(o.tune)
	copies := p.unison[index][:int(o.unison)]
	var power float32
	for i := range copies {
		offset := float32(2*i+1-len(copies)) / float32(max(len(copies)-1, 1))
		copies[i].ratio = semitones(o.tune + offset*o.detune/100)
		copies[i].gain = float32(math.Pow(float64(max(o.blend, 0.01)), float64(abs(offset))))
		power += copies[i].gain * copies[i].gain
	}
	for i := range copies {
		copies[i].gain /= sqrt(power)
	}
}

package synth

import (
	"fmt"

	"github.com/keystack/keystack/internal/control"
)

// Controls lists the synthesizer's settings. Their defaults are the sound called init.
var Controls = append(declare(new(settings)).controls, whenFull)

// binding ties a control to the field of a patch that holds its value.
type binding struct {
	controls control.Table
	fields   []*float32
}

func (b *binding) add(field *float32, c control.Control) {
	b.controls, b.fields = append(b.controls, c), append(b.fields, field)
}

// declare is the one place where the controls are listed.
func declare(s *settings) *binding {
	b := new(binding)
	for i := range s.osc {
		b.oscillator(&s.osc[i], i)
	}
	b.crossModulation(s)
	b.sync(s)
	b.add(&s.noise.level, amount("noise.level", "Level", "Level of the white noise."))
	b.add(&s.noise.decay, sourceDecay("noise.decay"))
	for i := range s.partials {
		b.partial(&s.partials[i], i)
	}
	b.filter(&s.filter)
	b.amp(&s.amp)
	b.pitch(&s.pitch)
	for i := range s.lfo {
		b.lfo(&s.lfo[i], i)
		b.route(&s.routes[fromLFO1+i], fmt.Sprint("lfo", i+1), "the LFO")
	}
	b.route(&s.routes[fromVelocity], "velocity", "velocity")
	b.route(&s.routes[fromWheel], "wheel", "the mod wheel")
	b.add(&s.wheelVibrato, vibrato("wheel.vibrato", 0.5))
	b.route(&s.routes[fromPressure], "pressure", "pressure")
	b.add(&s.pressureVibrato, vibrato("pressure.vibrato", 0))
	b.key(&s.key)
	b.voice(&s.voice)
	b.spectra(s)
	return b
}

func (b *binding) oscillator(o *oscillatorSettings, index int) {
	id := fmt.Sprintf("osc%d.", index+1)
	cc := byte(16 + 4*index)

	form := control.Choice(id+"shape", "Shape", "The wave.", "sine", "square", "saw", "pulse", "triangle")
	form.Default = float64(saw)
	b.add(&o.shape, withCC(form, cc))
	b.add(&o.level, withCC(withDefault(amount(id+"level", "Level", "The oscillator's level."), float64(1-index)), cc+1))
	b.add(&o.tune, control.Control{ID: id + "tune", Label: "Tune", Unit: "st", Min: -24, Max: 24, Step: 0.01, Detent: 1,
		CC: cc + 2, CCSpan: 12, Help: "Pitch relative to the key."})
	b.add(&o.velocity, withCC(amount(id+"velocity", "Velocity",
		"Response to velocity: gain = 1 + response × (velocity − 127) / 127."), cc+3))
	b.add(&o.width, control.Control{ID: id + "width", Label: "Width", Min: narrowestPulse, Max: 1 - narrowestPulse,
		Default: 0.1, Step: 0.01, Help: "Width of the pulse shape."})
	b.add(&o.unison, control.Control{ID: id + "unison", Label: "Unison", Min: 1, Max: maxUnison, Default: 1, Step: 1,
		Help: "Number of detuned copies."})
	b.add(&o.detune, control.Control{ID: id + "detune", Label: "Detune", Unit: "ct", Max: 100, Default: 10, Step: 0.1,
		Help: "Distance from the centre to the outermost copy."})
	b.add(&o.blend, withDefault(amount(id+"blend", "Blend", "Level of the outermost copies relative to the centre."), 1))
	b.add(&o.spread, amount(id+"spread", "Spread", "Stereo width of the copies."))
	b.add(&o.decay, sourceDecay(id+"decay"))
}

func (b *binding) crossModulation(s *settings) {
	b.add(&s.fm.depth, control.Control{ID: "fm.depth", Label: "Depth", Max: maxFMDepth, Step: 0.01, Curve: control.Cubic,
		Help: "How far oscillator 2 moves the phase of oscillator 1, in radians, whatever its own level."})
	b.add(&s.fm.ratio, control.Control{ID: "fm.ratio", Label: "Ratio", Min: 0.25, Max: 32, Default: 1, Step: 0.001,
		Curve: control.Logarithmic, Help: "Multiplies the frequency of oscillator 2 where it modulates, by FM or ring."})
	b.add(&s.fm.decay, sourceDecay("fm.decay"))
	b.add(&s.fm.sustain, amount("fm.sustain", "Sustain", "Share of the depth that remains after the decay."))
	b.add(&s.ring, amount("ring.depth", "Depth", "Oscillator 2 multiplies oscillator 1: 0.5 is full AM, 1 is ring modulation."))
}

func (b *binding) partial(p *partialSettings, index int) {
	id := fmt.Sprintf("partial%d.", index+1)
	b.add(&p.level, amount(id+"level", "Level", "Level of an added sine: an organ's drawbar, or a mode of a bell or drum."))
	b.add(&p.ratio, control.Control{ID: id + "ratio", Label: "Ratio", Min: 0.25, Max: 32, Default: float64(index + 1),
		Step: 0.001, Curve: control.Logarithmic, Help: "Frequency as a multiple of the key's."})
	b.add(&p.decay, sourceDecay(id+"decay"))
}

func (b *binding) filter(f *filterSettings) {
	b.add(&f.kind, control.Choice("filter.type", "Type", "The filter's response.", "off", "lowpass", "highpass", "bandpass", "notch"))
	b.add(&f.slope, control.Choice("filter.slope", "Slope", "Steepness, in dB an octave.", "12", "24"))
	b.add(&f.cutoff, control.Control{ID: "filter.cutoff", Label: "Cutoff", Unit: "Hz", Min: 20, Max: openCutoff, Default: 2000,
		Step: 1, Curve: control.Logarithmic, CC: 74, Help: "Corner or centre frequency."})
	b.add(&f.resonance, withCC(amount("filter.resonance", "Resonance", "Emphasis at the cutoff; 0 is Butterworth."), 71))
	b.add(&f.track, control.Control{ID: "filter.track", Label: "Key track", Max: 2, Step: 0.01,
		Help: "Octaves of cutoff for each octave of the key from middle C."})
	b.add(&f.amount, signed("filter.amount", "Envelope", "oct", 8, "Depth of the filter envelope."))
	b.envelope(&f.envelope, "filter.", [4]float64{0, 0.5, 0, 0.5}, [4]byte{})
}

func (b *binding) amp(a *ampSettings) {
	b.envelope(&a.envelope, "amp.", [4]float64{0.003, 0.5, 1, 0.01}, [4]byte{24, 25, 26, 27})
	b.add(&a.gain, control.Control{ID: "amp.gain", Label: "Gain", Unit: "dB", Min: -36, Max: 24, Step: 0.1,
		Help: "Loudness of the sound, to match it to others."})
	b.add(&a.pan, signed("amp.pan", "Pan", "", 1, "Place, from left to right."))
}

func (b *binding) envelope(e *envelopeSettings, id string, defaults [4]float64, cc [4]byte) {
	segments := [4]control.Control{
		seconds(id+"attack", "Attack", "Time to rise to the peak."),
		seconds(id+"decay", "Decay", "Time to fall from the peak to the sustain level."),
		amount(id+"sustain", "Sustain", "Level while the key is held."),
		seconds(id+"release", "Release", "Time to fall to zero after the key is let go."),
	}
	for i, field := range [4]*float32{&e.attack, &e.decay, &e.sustain, &e.release} {
		b.add(field, withCC(withDefault(segments[i], defaults[i]), cc[i]))
	}
	b.add(&e.curve, control.Choice(id+"curve", "Curve", "Shape of the stages; an exponential fall covers 60 dB in its time.",
		"linear", "exponential"))
}

func (b *binding) pitch(p *pitchSettings) {
	b.add(&p.transpose, interval("pitch.transpose", "Transpose", "Moves the whole sound."))
	b.add(&p.amount, interval("pitch.amount", "Envelope", "Depth of the pitch envelope."))
	b.add(&p.attack, seconds("pitch.attack", "Attack", "Time for the pitch to move out."))
	b.add(&p.decay, withDefault(seconds("pitch.decay", "Decay", "Time for the pitch to come back."), 0.1))
}

func (b *binding) lfo(l *lfoSettings, index int) {
	id := fmt.Sprintf("lfo%d.", index+1)
	b.add(&l.shape, control.Choice(id+"shape", "Shape", "The wave.", "sine", "triangle", "square", "saw", "random"))
	b.add(&l.rate, control.Control{ID: id + "rate", Label: "Rate", Unit: "Hz", Min: 0.02, Max: 100,
		Default: [...]float64{5.5, 0.5}[index], Step: 0.01, Curve: control.Logarithmic, Help: "Cycles a second."})
	b.add(&l.sync, control.Choice(id+"sync", "Sync", "Beats of the tempo in a cycle, in place of the rate.", syncNames[:]...))
	b.add(&l.fade, seconds(id+"fade", "Fade in", "Time from the start of a note to full depth."))
	b.add(&l.free, control.Choice(id+"start", "Start", "Whether each note restarts the wave, or all share one.", "note", "free"))
}

func (b *binding) route(r *route, section, source string) {
	help := func(target string) string { return "How far " + source + " moves " + target + "." }
	b.add(&r[toPitch], signed(section+".pitch", "Pitch", "st", 12, help("the pitch")))
	b.add(&r[toLevel], signed(section+".level", "Level", "", 1, help("the level")))
	b.add(&r[toCutoff], signed(section+".cutoff", "Cutoff", "oct", 8, help("the cutoff")))
	b.add(&r[toWidth], signed(section+".width", "Width", "", 0.5, help("the width of squares and pulses")))
	b.add(&r[toFM], signed(section+".fm", "FM", "", 1, help("the FM depth, as a share of it")))
	b.add(&r[toPan], signed(section+".pan", "Pan", "", 1, help("the pan")))
}

func (b *binding) key(k *keySettings) {
	const each = " for each octave above middle C."
	b.add(&k.pitch, withDefault(amount("key.pitch", "Pitch", "Octaves of pitch"+each), 1))
	b.add(&k.level, signed("key.level", "Level", "dB", 12, "Change of level"+each))
	b.add(&k.decay, amount("key.decay", "Decay", "Shortens all decays; at 1 they halve"+each))
	b.add(&k.fm, signed("key.fm", "FM", "", 1, "Changes the FM depth; at −1 it halves"+each))
	b.add(&k.pan, signed("key.pan", "Pan", "", 0.5, "Change of pan"+each))
}

func (b *binding) voice(v *voiceSettings) {
	b.add(&v.mode, control.Choice("voice.mode", "Mode",
		"Mono and legato play one note at a time; legato does not restart the envelopes between overlapping notes.",
		"poly", "mono", "legato"))
	b.add(&v.glide, seconds("voice.glide", "Glide", "Time to slide from the last note."))
	b.add(&v.oneShot, control.Switch("voice.oneshot", "One shot", "A note with no sustain runs its whole decay, as a drum does."))
	kit := control.Choice(KitControl, "Kit", "Plays a General MIDI drum kit, a drum on each key, in place of this voice.",
		"off", "standard", "room", "power", "electronic", "808", "jazz", "brush", "orchestra", "effects")
	kit.Since = 2
	b.add(&v.kit, kit)
	b.add(&v.choke, control.Control{ID: "voice.choke", Label: "Choke", Max: 15, Step: 1,
		Help: "Notes of one group on one channel cut each other off, as hi-hats do; 0 is no group."})
}

// WhenFull is the id of the one Global control. It belongs to the voice pool, and so to no patch.
const WhenFull = "voice.full"

var whenFull = control.Control{ID: WhenFull, Label: "When full", Choices: []string{"steal", "drop"}, Max: 1, Step: 1,
	Global: true, Help: "With every voice held, a new note steals the oldest or is dropped."}

func amount(id, label, help string) control.Control {
	return control.Control{ID: id, Label: label, Help: help, Max: 1, Step: 0.01}
}

func signed(id, label, unit string, limit float64, help string) control.Control {
	return control.Control{ID: id, Label: label, Help: help, Unit: unit, Min: -limit, Max: limit, Step: 0.01}
}

func seconds(id, label, help string) control.Control {
	return control.Control{ID: id, Label: label, Help: help, Unit: "s", Max: 30, Step: 0.001, Curve: control.Cubic}
}

func interval(id, label, help string) control.Control {
	c := signed(id, label, "st", 48, help)
	c.Detent = 1
	return c
}

func sourceDecay(id string) control.Control {
	return seconds(id, "Decay", "Time to fade by 60 dB from the start of a note; 0 holds.")
}

func vibrato(id string, depth float64) control.Control {
	return control.Control{ID: id, Label: "Vibrato", Unit: "st", Max: 12, Default: depth, Step: 0.01, Curve: control.Cubic,
		Help: "Depth of the vibrato that it adds, from LFO 1."}
}

func withDefault(c control.Control, value float64) control.Control {
	c.Default = value
	return c
}

func withCC(c control.Control, cc byte) control.Control {
	c.CC = cc
	return c
}

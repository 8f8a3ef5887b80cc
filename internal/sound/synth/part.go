package synth

import (
	"math"

	"github.com/keystack/keystack/internal/format/midi"
)

const channelCount = midi.Channels

// part is the state of one MIDI channel.
type part struct {
	port    *Port
	channel int
	index   int // among all ports' parts
	fader   fader

	// These hold while a block is rendered.
	sum        *sum   // of its voices
	unfiltered *voice // the oldest

	keyboard
	controllers
	setup
	font fontPart
	partTuning
	drumEdits drumEdits
}

// keyboard is which keys are down and which the pedals keep.
type keyboard struct {
	down, holding, sostenuto midi.Keys
	struck                   [128]uint32 // the value of strikes when each key last went down
	strikes                  uint32
	lastKey                  byte
}

// controllers is what "reset all controllers" resets.
type controllers struct {
	bend, wheel, pressure, expression         float32
	sustainDown, sostenutoDown, soft, sliding bool
	slideFrom                                 int // the key named by portamento control, or −1
	parameter                                 int // the chosen RPN or NRPN
}

// setup is what only a reset of the whole port resets.
type setup struct {
	program, bank        byte
	rhythmPart, drums    bool // by assignment, and as the last program change left it
	drumSetup            byte // of GS or XG, from 1
	programBank          byte // as the last program change found it
	mono                 bool
	volume, pan          float32
	reverb, chorus       float32
	brightness           float32 // octaves
	resonance, slideTime float32
	parameters           [parameterCount]int // 14 bits each
	tuning, bendRange    float32             // semitones
	keyShift             float32             // likewise
	wheelRange           float32             // relative to the patch's own
	mpeMaster            *part               // of the zone that the part is a member of, or nil
	memberCount          int                 // of the MPE zone that the part is the master of
	soundEdits
}

var defaultControllers = controllers{expression: 1, slideFrom: -1, parameter: noParameter}

func (p *part) reset() {
	p.keyboard, p.controllers, p.font = keyboard{}, defaultControllers, fontPart{generator: -1}
	drums := p.channel == midi.DrumChannel
	p.setup = setup{rhythmPart: drums, drums: drums, volume: 100.0 / 127, reverb: 40.0 / 127, parameters: defaultParameters}
	if p.drumSetup = 2; drums {
		p.drumSetup = 1
	}
	p.partTuning = partTuning{}
	p.drumEdits.undo()
	p.applyParameters()
}

// playsDrums reports whether the part's keys choose drums.
func (p *part) playsDrums() bool { return p.port.generalMIDI && p.drums || p.port.playsKit() }

func (port *Port) playsKit() bool { return !port.generalMIDI && port.patch.voice.kit != 0 }

// pitch returns the bend and tuning that a voice has from its part, in semitones.
func (v *voice) pitch() float32 {
	p := v.part
	pitch := v.touch().bend + p.tuning + v.edit.pitch
	if !p.playsDrums() {
		pitch += p.port.fineTuning + p.port.coarseTuning + p.keyShift
	}
	return pitch
}

// level returns the part's gain. General MIDI gives each volume the curve 40 log(value / 127) dB.
func (p *part) level() float32 {
	if p.port.muted>>p.channel&1 != 0 {
		return 0
	}
	level := p.volume * p.expression * p.port.volume
	return level * level
}

// gains pans by General MIDI's law of equal power, scaled to 1 at the centre.
func (p *part) gains() faderGains {
	level := p.level()
	side := func(pan float32) float32 { return level * float32(math.Sqrt2*math.Sin(float64(1+pan)*math.Pi/4)) }
	gains := faderGains{Left: side(-p.pan), Right: side(p.pan)}
	if p.port.generalMIDI {
		gains[ReverbSend], gains[ChorusSend] = level*p.reverb/2, level*p.chorus/2 // each side of the bus adds half
	}
	return gains
}

// Banks that decide between drums and melody.
const (
	gm2Drums, gm2Melody = 120, 121
	xgEffects, xgDrums  = 126, 127 // under Roland GS these hold melodic sounds
)

// changeProgram takes up the chosen bank. All melodic banks play the basic program.
func (p *part) changeProgram(program byte) {
	p.program, p.programBank = program, p.bank
	p.drumEdits.undo()
	switch {
	case p.bank == gm2Drums, (p.bank == xgDrums || p.bank == xgEffects) && !p.port.rolandGS:
		p.drums = true
	default:
		p.drums = p.rhythmPart && p.bank != gm2Melody
	}
}

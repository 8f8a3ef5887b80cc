package main

import (
	"github.com/keystack/keystack/internal/control"
	"github.com/keystack/keystack/internal/format/midi"
	"github.com/keystack/keystack/internal/sound/synth"
	"github.com/keystack/keystack/internal/sound/synth/kernel"
)

// A note is how a sound is played. The key of a drum is 0: it plays its preset at middle C.
type note struct{ key, velocity byte }

const (
	middleC                 = 60
	programCount            = 112 // the rest are drums and effects, on which no two sets agree
	lowestDrum, highestDrum = 35, 81
)

func (n note) isDrum() bool { return n.key == 0 }

func (n note) played() byte {
	if n.isDrum() {
		return middleC
	}
	return n.key
}

// count returns how many sounds of a bank play the note.
func (n note) count() int {
	if n.isDrum() {
		return highestDrum - lowestDrum + 1
	}
	return programCount
}

// play measures notes of a preset.
func play(values control.Values, notes []note) (measured []*spectrogram) {
	kinds := kernel.Available()
	s, bus, sound := synth.New(kinds[len(kinds)-1], rate, 1, nil), new(synth.Bus), make([]complex64, heardFrames)
	port := s.NewPort(bus)
	port.Load(synth.NewPatch(values))
	render := func(out []complex64) {
		for len(out) > 0 {
			frames := min(len(out), s.Room())
			s.Render(frames)
			bus.Use(synth.Sides, frames)
			for i := range frames {
				out[i] = complex(bus.Rows[synth.Left][i], bus.Rows[synth.Right][i])
			}
			bus.Used, out = 0, out[frames:]
		}
	}
	for _, n := range notes {
		port.Reset()
		render(sound[:rate/50])
		port.Send(midi.New(midi.NoteOn, 0, n.played(), n.velocity))
		render(sound[:held*rate])
		port.Release()
		render(sound[held*rate:])
		measured = append(measured, analyse(sound))
	}
	return measured
}

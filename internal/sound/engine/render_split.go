package engine

import (
	"github.com/keystack/keystack/internal/format/midi"
	"github.com/keystack/keystack/internal/format/smf"
	"github.com/keystack/keystack/internal/sound/synth"
)

// lowerHalf returns the first of some channels, up to about half the work of them all. It returns none if one
// channel has all the notes. The bank is nil if all play one sound.
func lowerHalf(song *smf.Packed, channels smf.Channels, rate int, bank *synth.Bank) (low smf.Channels) {
	var work [smf.MostChannels]float64
	var all float64
	parts := make([]struct {
		program byte
		struck  [128]float64
	}, song.Ports*midi.Channels)
	var e smf.Event
	for place, tempo := new(smf.Place), new(smf.Tempo); song.Next(place, &e, tempo); {
		if e.Kind() >= midi.SysEx || e.Kind() < midi.NoteOff || !channels.Has(channelOf(&e)) {
			continue
		}
		switch p, number := &parts[channelOf(&e)], e.Data1&0x7F; e.Kind() {
		case midi.ProgramChange:
			p.program = number
		case midi.NoteOn:
			p.struck[number] = e.Frame
		case midi.NoteOff:
			note := noteWork(bank, e.Channel(), p.program, number, (e.Frame-p.struck[number])/float64(rate))
			p.struck[number], work[channelOf(&e)], all = e.Frame, work[channelOf(&e)]+note, all+note
		}
	}
	var sum, best float64
	var first smf.Channels
	for channel := range channels.All() {
		first.Set(channel, true)
		if sum += work[channel]; min(sum, all-sum) > best+all*1e-9 {
			low, best = first, min(sum, all-sum)
		}
	}
	return low
}

// noteWork goes by plain General MIDI, since a wrong guess only leaves a core idle for longer.
func noteWork(bank *synth.Bank, channel int, program, key byte, held float64) float64 {
	const usualTail = 0.4
	var patch *synth.Patch
	if bank != nil && channel == midi.DrumChannel {
		patch = bank.Drums[key]
	} else if bank != nil {
		patch = bank.Programs[program]
	}
	if patch == nil {
		return held + usualTail
	}
	return patch.Work(held)
}

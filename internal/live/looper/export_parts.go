package looper

import (
	"github.com/keystack/keystack/internal/control"
	"github.com/keystack/keystack/internal/format/midi"
	"github.com/keystack/keystack/internal/sound/engine"
	"github.com/keystack/keystack/internal/sound/gm"
	"github.com/keystack/keystack/internal/sound/preset"
)

// parts hands out the channels of a MIDI file. When they run out, sounds share them.
type parts struct {
	taken uint16

	// What arpeggios keep to.
	rate   int
	start  engine.Position
	length int64
}

// newParts takes the tempo from a loop in bars. Any other is played at the tempo that it is given.
func newParts(p Performance, rate int, bpm float64) *parts {
	start := engine.Position{Beat: p.Origin, BPM: bpm}
	if p.Beats > 0 {
		start = engine.Position{BPM: 60 * p.Beats * float64(rate) / float64(p.Length)}
	}
	return &parts{rate: rate, start: start, length: p.Length}
}

func (p *parts) take(wanted int) int {
	for i := range midi.Channels {
		if channel := (wanted + i) % midi.Channels; channel != midi.DrumChannel && p.taken>>channel&1 == 0 {
			p.taken |= 1 << channel
			return channel
		}
	}
	return wanted
}

// assign returns a layer's events as its sound plays them: arpeggiated, and each zone's on channels of their own.
func (p *parts) assign(events []midi.Event, sound *preset.Preset) (assigned []midi.Event, err error) {
	if events, err = p.through(sound, events); err != nil {
		return nil, err
	} else if len(sound.Zones) == 0 {
		return p.place(events, sound), nil
	}
	for _, zone := range sound.Zones {
		own, err := p.through(zone, events)
		if err != nil {
			return nil, err
		}
		assigned = append(assigned, p.place(own, zone)...)
	}
	return assigned, nil
}

// through returns what passes the ranges and the arpeggiator of a sound or a zone.
func (p *parts) through(zone *preset.Preset, events []midi.Event) ([]midi.Event, error) {
	var within []midi.Event
	var down [midi.Channels]midi.Keys
	for _, e := range events {
		keys := &down[e.Channel()]
		if e.Kind() == midi.NoteOn && takes(zone, e.Message) {
			keys.Add(e.Data1)
		}
		if e.Kind() > midi.KeyPressure || keys.Has(e.Data1) {
			within = append(within, e)
		}
		if e.Kind() == midi.NoteOff {
			keys.Remove(e.Data1)
		}
	}
	return engine.Arpeggiate(within, zone.Values, p.rate, p.start, p.length)
}

// place moves a zone's events to free channels, transposed, and after a program change.
func (p *parts) place(events []midi.Event, zone *preset.Preset) (placed []midi.Event) {
	channels := map[int]int{}
	for _, e := range events {
		if _, known := channels[e.Channel()]; !known && e.Kind() == midi.NoteOn {
			program, drums := gm.NearestProgram(zone)
			if channels[e.Channel()] = midi.DrumChannel; !drums {
				channels[e.Channel()] = p.take(e.Channel())
			}
			placed = append(placed, midi.Event{Message: midi.New(midi.ProgramChange, channels[e.Channel()], program, 0)})
		}
	}
	for _, e := range events {
		channel, used := channels[e.Channel()]
		key := int(e.Data1)
		if e.Kind() <= midi.KeyPressure && channel != midi.DrumChannel {
			key += int(zone.Value(control.ZoneTranspose))
		}
		if used && key >= 0 && key < 128 {
			placed = append(placed, midi.Event{Frame: e.Frame, Message: midi.New(e.Status&0xF0, channel, byte(key), e.Data2)})
		}
	}
	return placed
}

func takes(zone *preset.Preset, note midi.Message) bool {
	within := func(value byte, low, high control.Control) bool {
		return float64(value) >= zone.Value(low) && float64(value) <= zone.Value(high)
	}
	channel := int(zone.Value(control.ZoneChannel))
	return within(note.Data1, control.ZoneLow, control.ZoneHigh) && within(note.Data2, control.ZoneSoftest, control.ZoneHardest) &&
		(channel == 0 || channel == note.Channel()+1)
}

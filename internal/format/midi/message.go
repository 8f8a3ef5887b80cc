// Package midi holds MIDI 1.0 messages and reads them from byte streams.
package midi

import "time"

// The kinds of channel message: a status byte without its channel.
const (
	NoteOff         = 0x80
	NoteOn          = 0x90
	KeyPressure     = 0xA0
	ControlChange   = 0xB0
	ProgramChange   = 0xC0
	ChannelPressure = 0xD0
	PitchBend       = 0xE0
)

// The status bytes of system messages.
const (
	SysEx         = 0xF0
	SongPosition  = 0xF2
	EndOfSysEx    = 0xF7
	Clock         = 0xF8
	Start         = 0xFA
	Continue      = 0xFB
	Stop          = 0xFC
	ActiveSensing = 0xFE
	Reset         = 0xFF
)

// SensingTimeout is how long a sender that has begun active sensing may be silent. MIDI 1.0 gives it
// 300 ms, and advises a receiver to wait for over 330.
const SensingTimeout = 350 * time.Millisecond

// Controller numbers.
const (
	BankSelect        = 0
	ModWheel          = 1
	FootController    = 4
	PortamentoTime    = 5
	DataEntry         = 6
	Volume            = 7
	Pan               = 10
	Expression        = 11
	BankSelectFine    = 32
	DataEntryFine     = 38
	Sustain           = 64
	Portamento        = 65
	Sostenuto         = 66
	SoftPedal         = 67
	Resonance         = 71
	ReleaseTime       = 72
	AttackTime        = 73
	Brightness        = 74
	DecayTime         = 75
	VibratoRate       = 76
	VibratoDepth      = 77
	VibratoDelay      = 78
	PortamentoControl = 84
	ReverbSend        = 91
	ChorusSend        = 93
	DataIncrement     = 96
	DataDecrement     = 97
	NRPNFine          = 98
	NRPN              = 99
	RPNFine           = 100
	RPN               = 101
	AllSoundOff       = 120
	ResetControllers  = 121
	AllNotesOff       = 123
	OmniOff           = 124
	OmniOn            = 125
	MonoOn            = 126
	PolyOn            = 127
)

// Channels is the number of channels on a MIDI port.
const Channels = 16

// DrumChannel is General MIDI's channel 10, counted from 0.
const DrumChannel = 9

// MaxSysEx is the longest system-exclusive body that a Message holds. A Parser cuts a longer
// one into pieces if keystack acts on it, and otherwise skips it.
const MaxSysEx = 12

// Message is one MIDI message. It holds no pointer, so it passes through queues without allocation.
type Message struct {
	Status, Data1, Data2 byte

	bodySize byte
	body     [MaxSysEx]byte
}

// Event is a message at a frame.
type Event struct {
	Frame int64
	Message
}

// New returns a channel message of a kind, such as NoteOn, on a channel from 0 to 15.
func New(kind byte, channel int, data1, data2 byte) Message {
	return Message{Status: kind | byte(channel&0x0F), Data1: data1 & 0x7F, Data2: data2 & 0x7F}
}

// NewSysEx returns the system-exclusive message with a body, the bytes between F0 and F7.
// It reports false if the body is longer than MaxSysEx.
func NewSysEx(body []byte) (Message, bool) {
	if len(body) > MaxSysEx {
		return Message{}, false
	}
	m := Message{Status: SysEx, bodySize: byte(len(body))}
	copy(m.body[:], body)
	return m, true
}

// Kind returns a channel message's kind, or a system message's status.
// A note-on with velocity 0 is a NoteOff.
func (m Message) Kind() byte {
	switch kind := m.Status & 0xF0; {
	case kind == SysEx:
		return m.Status
	case kind == NoteOn && m.Data2 == 0:
		return NoteOff
	default:
		return kind
	}
}

// Channel returns a channel message's channel, 0 to 15.
func (m Message) Channel() int {
	return int(m.Status & 0x0F)
}

// Bend returns a pitch bend's position, from −1 to just under 1.
func (m Message) Bend() float64 {
	return float64(int(m.Data2)<<7|int(m.Data1))/8192 - 1
}

// Body returns the bytes between F0 and F7 of a system-exclusive message.
func (m *Message) Body() []byte {
	return m.body[:m.bodySize]
}

// Append adds the message's bytes, as sent on a cable, to a slice.
func (m Message) Append(to []byte) []byte {
	if m.Status == SysEx {
		return append(append(append(to, SysEx), m.Body()...), EndOfSysEx)
	}
	bytes := [...]byte{m.Status, m.Data1, m.Data2}
	return append(to, bytes[:1+DataBytes(m.Status)]...)
}

// DataBytes returns how many data bytes follow a status byte other than SysEx.
func DataBytes(status byte) int {
	const timeCode, songSelect = 0xF1, 0xF3
	switch kind := status & 0xF0; {
	case kind == ProgramChange, kind == ChannelPressure, status == timeCode, status == songSelect:
		return 1
	case kind != SysEx, status == SongPosition:
		return 2
	default:
		return 0
	}
}

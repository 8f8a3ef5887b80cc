package instrument

import (
	"cmp"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/keystack/keystack/internal/engine"
	"github.com/keystack/keystack/internal/gm"
	"github.com/keystack/keystack/internal/instrument/stage"
	"github.com/keystack/keystack/internal/midi"
	"github.com/keystack/keystack/internal/smf"
)

// ErrNoSong refuses to work a deck that is empty.
var ErrNoSong = errors.New("no song is loaded: load a MIDI file first")

// Song is the deck that plays MIDI files. Its methods return once the change shows in a Snapshot.
type Song struct {
	stage *stage.Stage
	rate  int

	mutex sync.Mutex // orders the commands
	deck  atomic.Pointer[deck]
}

// A deck is what is loaded and how it is to be played. It never changes once it is shared.
type deck struct {
	song              *smf.Song // nil if none
	title             string
	used, muted, solo uint16 // a bit for each channel
	generalMIDI, loop bool
}

func newSong(on *stage.Stage, rate int, generalMIDI bool) *Song {
	s := &Song{stage: on, rate: rate}
	s.share(deck{generalMIDI: generalMIDI})
	return s
}

func (s *Song) share(d deck) {
	settings := stage.SongSettings{GeneralMIDI: d.generalMIDI, Loop: d.loop, Muted: d.muted}
	if d.solo != 0 {
		settings.Muted |= ^d.solo
	}
	s.stage.SetSong(settings)
	s.deck.Store(&d)
}

func (s *Song) change(change func(*deck)) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	d := *s.deck.Load()
	change(&d)
	s.share(d)
}

// Load puts a song on the deck, stopped, with no part muted. The name stands in for a missing title.
func (s *Song) Load(song *smf.Song, name string) {
	s.replace(engine.NewPlayer(song, s.rate), deck{song: song, title: cmp.Or(song.Title, name), used: song.Survey().Channels})
}

// Eject empties the deck.
func (s *Song) Eject() { s.replace(nil, deck{}) }

func (s *Song) replace(player *engine.Player, next deck) {
	s.change(func(d *deck) {
		s.stage.Await(s.stage.LoadSong(player))
		next.generalMIDI, next.loop = d.generalMIDI, d.loop
		*d = next
	})
}

// Loaded reports whether there is a song on the deck.
func (s *Song) Loaded() bool { return s.deck.Load().song != nil }

// Play plays on after a pause or a seek, or else from the start.
func (s *Song) Play() error { return s.transport(s.stage.PlaySong) }

// Pause lets go of the song's notes and keeps its place.
func (s *Song) Pause() error { return s.transport(s.stage.PauseSong) }

// Stop lets go of the song's notes and goes back to its start.
func (s *Song) Stop() error { return s.transport(s.stage.StopSong) }

func (s *Song) transport(send func() stage.Serial) error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if !s.Loaded() {
		return ErrNoSong
	}
	s.stage.Await(send())
	return nil
}

// Seek goes to a time in the song, or to its end if that is sooner, with the programs and controllers
// that it has there. A song that is not playing is then paused.
func (s *Song) Seek(seconds float64) error {
	if !(seconds >= 0) {
		return fmt.Errorf("a song has no position %v: give the seconds from its start", seconds)
	}
	return s.transport(func() stage.Serial {
		song := s.deck.Load().song
		player := engine.NewPlayer(song, s.rate)
		frame := min(seconds*float64(s.rate), float64(song.Frames(s.rate)))
		return s.stage.SeekSong(player, player.SkipTo(int64(frame)))
	})
}

// SetLoop says whether songs start again at their end.
func (s *Song) SetLoop(on bool) { s.change(func(d *deck) { d.loop = on }) }

// SetGeneralMIDI says whether songs play General MIDI, or else the current sound on every channel.
func (s *Song) SetGeneralMIDI(on bool) { s.change(func(d *deck) { d.generalMIDI = on }) }

// Mute silences the part on a channel from 1 to 16, or lets it be heard again.
func (s *Song) Mute(channel int, on bool) error {
	return s.mark(channel, on, func(d *deck) *uint16 { return &d.muted })
}

// Solo adds the part on a channel from 1 to 16 to those that alone are heard, or takes it out.
func (s *Song) Solo(channel int, on bool) error {
	return s.mark(channel, on, func(d *deck) *uint16 { return &d.solo })
}

func (s *Song) mark(channel int, on bool, in func(*deck) *uint16) error {
	if channel < 1 || channel > midi.Channels {
		return fmt.Errorf("there is no channel %d: use 1 to %d", channel, midi.Channels)
	}
	s.change(func(d *deck) {
		if bit := uint16(1) << (channel - 1); on {
			*in(d) |= bit
		} else {
			*in(d) &^= bit
		}
	})
	return nil
}

// SongStatus is the deck at one moment.
type SongStatus struct {
	Loaded bool   `json:"loaded"`
	Title  string `json:"title"`
	// State is "stopped", "playing", "paused", "ringing" (over but for its tail) or "ended".
	State       string  `json:"state"`
	Position    float64 `json:"position"` // seconds
	Length      float64 `json:"length"`
	Loop        bool    `json:"loop"`
	GeneralMIDI bool    `json:"general_midi"`

	Parts [midi.Channels]Part `json:"parts"`
}

// Ended reports whether the song has played to the end of its tail.
func (s *SongStatus) Ended() bool { return s.State == stage.Ended.String() }

// Part is one of a song's channels.
type Part struct {
	Channel    int     `json:"channel"` // 1 to 16
	Used       bool    `json:"used"`    // the song has notes on it
	Instrument string  `json:"instrument"`
	Level      float32 `json:"level"` // of its notes; 1 is full scale
	Mute       bool    `json:"mute"`
	Solo       bool    `json:"solo"`
}

func (s *Song) status(now stage.Reading, sound string) SongStatus {
	d := s.deck.Load()
	status := SongStatus{Loaded: d.song != nil, Title: d.title, State: now.Song.String(), Loop: d.loop, GeneralMIDI: d.generalMIDI}
	if status.Loaded {
		status.Position, status.Length = float64(now.SongFrame)/float64(s.rate), d.song.Duration().Seconds()
	}
	for channel := range status.Parts {
		has := func(channels uint16) bool { return channels>>channel&1 != 0 }
		part := &status.Parts[channel]
		*part = Part{Channel: channel + 1, Used: has(d.used), Mute: has(d.muted), Solo: has(d.solo)}
		if !status.Loaded {
			continue
		}
		state := s.stage.Part(channel)
		switch part.Level = state.Level; {
		case !d.generalMIDI:
			part.Instrument = sound
		case state.Drums:
			part.Instrument = "drums"
		default:
			part.Instrument = gm.ProgramName(state.Program)
		}
	}
	return status
}

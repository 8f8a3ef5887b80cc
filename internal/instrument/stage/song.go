package stage

import (
	"github.com/keystack/keystack/internal/engine"
	"github.com/keystack/keystack/internal/midi"
	"github.com/keystack/keystack/internal/synth"
)

// SongState is what the song is doing.
type SongState uint32

// The states of a song.
const (
	Stopped SongState = iota // at the start
	Playing
	Paused
	Ringing // over, but for its tail
	Ended
)

// String returns the state's name, as the HTTP API gives it.
func (s SongState) String() string {
	return [...]string{"stopped", "playing", "paused", "ringing", "ended"}[s]
}

const (
	// leastSongEvents is how many of a song's messages even the shortest block takes; a longer one
	// takes one more a frame. A song that is denser than that drags, and the sound goes on.
	leastSongEvents = 512
	// loopsPerSecond keeps a song of next to no length from buzzing.
	loopsPerSecond = 10
)

// song plays a MIDI file on the audio thread.
type song struct {
	stage  *Stage
	player *engine.Player // nil without a song
	state  SongState
	loops  bool
	muted  uint16
	pedals [midi.Channels]byte // the sustain pedals, to put back after a pause
	budget int                 // messages left for this block
	rung   int                 // frames of the tail so far
}

// LoadSong replaces the song with one that is stopped at its start, or with none.
func (s *Stage) LoadSong(player *engine.Player) Serial {
	return s.do(func() {
		s.song.cue(player, nil)
		s.song.state = Stopped
	})
}

// SeekSong goes on from where a player of the same song stands, after the messages that it has skipped.
func (s *Stage) SeekSong(player *engine.Player, skipped []midi.Message) Serial {
	return s.do(func() {
		if s.song.cue(player, skipped); s.song.state != Playing {
			s.song.pause()
		}
	})
}

// PlaySong plays on after a pause, or else from the start.
func (s *Stage) PlaySong() Serial { return s.do(s.song.play) }

// PauseSong lets go of the song's notes and keeps its place.
func (s *Stage) PauseSong() Serial {
	return s.do(func() {
		if s.song.state == Playing {
			s.song.pause()
		}
	})
}

// StopSong lets go of the song's notes and goes back to its start.
func (s *Stage) StopSong() Serial {
	return s.do(func() {
		s.engine.Synth.Release(synth.Song)
		s.song.state = Stopped
	})
}

// SongSettings are how a song is played.
type SongSettings struct {
	GeneralMIDI, Loop bool
	Muted             uint16 // a bit for each channel
}

// SetSong changes how this song and later ones are played.
func (s *Stage) SetSong(settings SongSettings) {
	s.do(func() {
		s.song.loops, s.song.muted = settings.Loop, settings.Muted
		s.engine.Synth.SetGeneralMIDI(synth.Song, settings.GeneralMIDI)
		s.song.applyMute()
	})
}

func (s *song) applyMute() {
	s.stage.engine.Synth.Mute(synth.Song, s.muted|s.stage.silencedChannels())
}

func (s *song) cue(player *engine.Player, skipped []midi.Message) {
	s.player, s.pedals = player, [midi.Channels]byte{}
	s.stage.engine.Synth.Reset(synth.Song)
	for _, m := range skipped {
		s.send(m)
	}
}

func (s *song) send(m midi.Message) {
	if m.Kind() == midi.ControlChange && m.Data1 == midi.Sustain {
		s.pedals[m.Channel()] = m.Data2
	} else if m.Kind() == midi.ControlChange && m.Data1 == midi.ResetControllers {
		s.pedals[m.Channel()] = 0
	}
	s.stage.playOn(synth.Song, m)
}

func (s *song) play() {
	switch {
	case s.player == nil || s.state == Playing:
		return
	case s.state == Paused:
		for channel, pedal := range s.pedals {
			s.send(midi.New(midi.ControlChange, channel, midi.Sustain, pedal))
		}
	default:
		s.player.Rewind()
		s.cue(s.player, nil)
	}
	s.state = Playing
}

func (s *song) pause() {
	s.stage.engine.Synth.Release(synth.Song)
	s.state = Paused
}

func (s *song) beginBlock(frames int) { s.budget = leastSongEvents + frames }

// playDue plays what is due at the present frame, and returns how many frames pass before more is,
// at most limit.
func (s *song) playDue(limit int) int {
	for ; s.state == Playing && s.budget > 0; s.budget-- {
		if m, ok := s.player.Due(); ok {
			s.send(m)
		} else if gap := s.player.Gap(); gap > 0 {
			return int(min(gap, int64(limit)))
		} else {
			s.finishPass()
		}
	}
	return limit
}

func (s *song) finishPass() {
	s.stage.engine.Synth.Release(synth.Song)
	if _, length := s.player.Position(); !s.loops || length < int64(s.stage.rate/loopsPerSecond) {
		s.state, s.rung = Ringing, 0
		return
	}
	s.player.Rewind()
	// A reset would cut the last notes short. These are what a song most often takes for granted.
	for channel := range midi.Channels {
		s.send(midi.New(midi.ControlChange, channel, midi.ResetControllers, 0))
		s.send(midi.New(midi.ControlChange, channel, midi.Volume, 100))
		s.send(midi.New(midi.ControlChange, channel, midi.Pan, 64))
		s.send(midi.New(midi.ControlChange, channel, midi.BankSelect, 0))
		s.send(midi.New(midi.ProgramChange, channel, 0, 0))
	}
}

func (s *song) advance(frames int) {
	switch {
	case s.state == Playing && s.budget > 0:
		s.player.Advance(int64(frames))
	case s.state == Ringing:
		if s.rung += frames; s.rung >= engine.LongestTail*s.stage.rate || s.stage.engine.Quiet() {
			s.state = Ended
		}
	}
}

func (s *song) position() int64 {
	if s.state == Stopped {
		return 0
	}
	frame, _ := s.player.Position()
	return frame
}

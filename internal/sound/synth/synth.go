// Package synth turns MIDI messages into sound: ports of sixteen parts, which share a pool of voices.
//
// The same messages at the same frames give the same samples, bit for bit, however Render's work is
// cut into calls. Nothing but New, NewPort and NewPatch allocates.
package synth

import (
	"math/bits"

	"github.com/keystack/keystack/internal/format/midi"
	"github.com/keystack/keystack/internal/sound/synth/kernel"
	"github.com/keystack/keystack/internal/sound/synth/spectrum"
)

// Synth is a synthesizer. One goroutine at a time may use it and its ports.
type Synth struct {
	// Missing, if set, is told of each note that has to wait for a font's preset.
	Missing func(a Address, key, velocity byte)

	kind       kernel.Kind
	time       timebase
	now        int64 // the next frame to render
	voices     int
	pool       pool
	ports      []*Port
	bank, kits *Bank
	scale      Scale
	fonts      fonts
	editor     *editor
	scratch    *scratch
}

// New returns a synthesizer with no ports. The bank, which it never changes, may be nil if no port is
// to play General MIDI.
func New(kind kernel.Kind, rate, voices int, bank *Bank) *Synth {
	if bank == nil {
		bank = new(Bank)
	}
	s := &Synth{kind: kind, time: newTimebase(rate), voices: voices, pool: newPool(voices),
		bank: bank, kits: bank, editor: newEditor(), scratch: &scratch{shared: new(sum)}}
	s.scratch.sources.kind, s.fonts.loaded = kind, make([]loadedPreset, 0, MostLoaded)
	s.scratch.sources.tables, s.scratch.sources.noise = spectrum.NewTables(rate, voices), spectrum.NoiseFor(rate)
	s.scratch.sources.tables.Kind = kind
	s.scratch.batch.members = make([]member, 0, kernel.Lanes)
	return s
}

// SetDropping says whether a note that finds no voice is dropped, or takes that of the oldest held note.
func (s *Synth) SetDropping(on bool) { s.pool.drop = on }

// crossfade gives a voice its patch's new structure. Only changes that come faster than copies fade
// can use up the pool, and then the voice has had little time to rise.
func (s *Synth) crossfade(v *voice) {
	if v.amp.running && len(s.pool.free) > 0 {
		old := s.pool.spare()
		*old = *v
		old.fade(s.now)
	}
	v.rebuild(s.now)
}

// SetTempo sets the beats a minute that synchronised LFOs follow, and the frame at which the first
// beat would have been at that tempo.
func (s *Synth) SetTempo(bpm, origin float64) {
	if tempo := float32(bpm / 60); tempo != s.time.tempo || origin != s.time.origin {
		s.time.tempo, s.time.origin = tempo, origin
		for _, v := range s.pool.active {
			v.follow(s.now)
		}
	}
}

// SetVoiceLimit lowers the number of voices that may play, or raises it again as far as the number
// given to New. The quietest voices beyond it fade out.
func (s *Synth) SetVoiceLimit(n int) {
	s.pool.limit = min(max(n, 1), s.voices)
	s.pool.shed(s.now)
}

// Voices returns how many voices are held or in their release.
func (s *Synth) Voices() int { return s.pool.playing() }

// Silent reports whether no voice sounds, not even a stolen one that is fading.
func (s *Synth) Silent() bool { return len(s.pool.active) == 0 }

// Sounding returns how many voices are in use, with those that are fading.
func (s *Synth) Sounding() int { return len(s.pool.active) }

// PassedParts reports whether any voice has gone to its bus by itself, and not in the order of the parts.
func (s *Synth) PassedParts() bool { return s.pool.sampled || s.scratch.apartUsed }

// Held returns the keys that are down, or kept by a pedal, on any part.
func (s *Synth) Held() (keys midi.Keys) {
	for _, port := range s.ports {
		for left := port.played; left != 0; left &= left - 1 {
			keys = keys.Union(port.parts[bits.TrailingZeros16(left)].holding)
		}
	}
	return keys
}

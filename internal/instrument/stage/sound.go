package stage

import (
	"sync/atomic"

	"github.com/keystack/keystack/internal/control"
	"github.com/keystack/keystack/internal/engine"
	"github.com/keystack/keystack/internal/fx"
	"github.com/keystack/keystack/internal/preset"
)

// Load makes a sound the current one.
func (s *Stage) Load(sound *engine.Sound) Serial {
	return s.do(func() {
		s.live.program = nil
		s.engine.Load(sound)
	})
}

// LoadChain changes the effects alone, so that notes which are sounding still follow the controls.
func (s *Stage) LoadChain(chain *fx.Chain) Serial {
	return s.do(func() { s.engine.Pedal.Load(chain) })
}

// Set changes a control, as a player's hand does: the looper records it.
func (s *Stage) Set(change control.Change) Serial {
	return s.do(func() {
		s.engine.Set(change.ID, change.Value)
		s.noteEdit()
		s.record(change)
	})
}

// move changes a control on the audio thread's own account.
func (s *Stage) move(id string, value float64) {
	s.engine.Set(id, value)
	s.moved(control.Change{ID: id, Value: value})
}

// moved reports a change that the engine has made.
func (s *Stage) moved(change control.Change) {
	if change.ID == fx.TempoTap {
		change = control.Change{ID: fx.TempoBPM, Value: s.engine.Pedal.Tempo()}
	}
	s.noteEdit()
	s.report(Report{Kind: Moved, Change: change})
}

func (s *Stage) noteEdit() {
	s.rest.stayAwake(afterPlaying)
	if p := s.live.program; p != nil {
		p.edited = true
	}
}

// Banks is how many banks of 128 programs there are.
const Banks = 3

// Programs holds a sound ready for each program change, so that the very next note can have it.
type Programs [Banks][128]atomic.Pointer[Program]

// Program is a preset and its prepared sound. Whoever prepared it replaces it after each use.
type Program struct {
	Preset *preset.Preset
	Sound  *engine.Sound

	edited bool // since it was loaded; the audio thread's own
}

// Programs returns the table, which starts empty.
func (s *Stage) Programs() *Programs { return &s.programs }

func (s *Stage) pick(bank, number byte) {
	if bank >= Banks {
		bank = 0
	}
	place := &s.programs[bank][number]
	p := place.Load()
	if p == nil {
		return
	}
	s.live.program = p
	s.engine.Load(p.Sound)
	s.report(Report{Kind: Picked, Preset: p.Preset, Place: place})
	if p.edited { // it was picked again before it could be replaced
		s.lost.Store(true)
	}
}

// reportCapacity is four seconds of a MIDI cable at full speed.
const reportCapacity = 4096

// ReportKind says what a Report tells of.
type ReportKind uint8

// The kinds of report.
const (
	Moved   ReportKind = iota // a controller, the song or the looper made Change
	Picked                    // a program change loaded Preset, from Place
	Learned                   // Controller now sets the control that Change names
)

// Report tells of a change that the audio thread has made by itself.
type Report struct {
	Kind       ReportKind
	After      Serial // the last command obeyed before it
	Change     control.Change
	Controller byte
	Preset     *preset.Preset
	Place      *atomic.Pointer[Program]
}

func (s *Stage) report(r Report) {
	if r.After = s.obeyed; !s.reports.Push(r) {
		s.lost.Store(true)
	}
}

// Reports hands over what has been reported so far. It returns false if that is not the whole story,
// in which case the caller should load the sound that it believes in. One goroutine at a time may call it.
func (s *Stage) Reports(take func(Report)) (complete bool) {
	complete = !s.lost.Swap(false)
	for range s.reports.Len() {
		r, _ := s.reports.Pop()
		take(r)
	}
	return complete
}

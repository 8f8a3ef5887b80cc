package instrument

import (
	"cmp"
	"maps"
	"math"
	"sync"

	"github.com/keystack/keystack/internal/control"
	"github.com/keystack/keystack/internal/format/scala"
	"github.com/keystack/keystack/internal/live/processor"
	"github.com/keystack/keystack/internal/rt/task"
	"github.com/keystack/keystack/internal/sound/fx"
	"github.com/keystack/keystack/internal/sound/preset"
)

// Sound is the current sound and the instrument's own settings. A change shows in the very next
// View, and is heard from the next block.
//
// It keeps a copy of what the audio thread plays. That thread changes things too, for MIDI
// controllers, and its reports arrive late; so each edit is kept until it has been obeyed, and is
// made again on top of any report from before that. Both sides then end in the same place.
type Sound struct {
	client  *processor.Client
	changed func()

	mutex    sync.Mutex
	settings settings
	pending  []edit
	version  uint64         // rises with every change
	told     control.Values // where the audio thread takes controls to stand
	tapper   fx.Tapper
	tuning   scala.Tuning
	setList  setList
	history  history
	cause    cause // of what is committed

	// Made when asked for, and kept until they are out of date.
	view  *SoundView
	chain []string
	table control.Table // for that chain
}

// An edit is a change that has been sent to the audio thread. Making it twice does no harm.
type edit struct {
	serial  processor.Serial
	make    func(*settings)
	follows bool // it only carries out what a controller has asked for, so the controller's later moves outrank it
}

const firstSound = "init"

func newSound(client *processor.Client, state preset.State, changed func()) (*Sound, error) {
	s := &Sound{client: client, changed: changed, tuning: state.Tuning}
	s.settings = settings{globals: withoutMomentary(state.Globals), learned: preset.Learned{}}
	s.settings.load(cmp.Or(state.Sound, &preset.Preset{}))
	s.settings.sound.Name = cmp.Or(s.settings.sound.Name, firstSound)
	maps.Copy(s.settings.learned, state.Learned)
	return s, s.sendAll()
}

// sendAll brings a new processor in line.
func (s *Sound) sendAll() error {
	s.sendLearned()
	s.client.Tune(s.tuning)
	s.sendRouting()
	_, err := s.client.Load(s.settings.wholeSound())
	return err
}

// lock takes the mutex, and brings the settings up to date.
func (s *Sound) lock() {
	s.mutex.Lock()
	s.follow()
}

// commit makes an edit that the audio thread has been sent.
func (s *Sound) commit(serial processor.Serial, change func(*settings)) {
	change(&s.settings)
	s.pending = append(s.pending, edit{serial: serial, make: change})
	s.noteChange(s.cause)
	s.touch()
}

func (s *Sound) touch() {
	s.version++
	s.sendRouting()
	s.tellKnobs()
	s.changed()
}

// Control returns the control with an id, in any letter case. The error suggests the nearest id.
func (s *Sound) Control(id string) (control.Control, error) {
	s.lock()
	defer s.mutex.Unlock()
	return s.settings.target().Control(id)
}

// Value returns the value of a control.
func (s *Sound) Value(c control.Control) float64 {
	s.lock()
	defer s.mutex.Unlock()
	return s.settings.value(c)
}

// Set sets a control; the value of a choice is its index, as control.Control.Decode gives it.
// Setting tempo.tap on is a tap, and an echo.amount above 0 adds the echo to a chain that lacks it.
func (s *Sound) Set(id string, value float64) error {
	now := task.Now()
	s.lock()
	defer s.mutex.Unlock()
	c, err := s.settings.target().Control(id)
	if err != nil {
		return err
	}
	if value, err = c.Check(value); err != nil {
		return err
	}
	if steps := setListSteps(c.ID); steps != 0 && value != 0 {
		_ = s.stepSetList(steps) // at an end, a footswitch does nothing
	}
	if c.ID != fx.TempoTap {
		return s.set(control.Change{ID: c.ID, Value: value + 0}) // adding zero turns −0 into 0
	}
	if value == 0 {
		return nil
	}
	// Timed here, a tap is not rounded to a block.
	if bpm, ok := s.tapper.Tap(now); ok {
		return s.set(control.Change{ID: fx.TempoBPM, Value: math.Round(bpm*10) / 10})
	}
	return nil
}

func (s *Sound) set(change control.Change) error {
	grew, err := s.settings.set(change)
	if grew {
		err = s.loadEffects(s.settings.sound.Clone())
	}
	if err == nil {
		s.commit(s.client.Set(change), func(to *settings) { to.setAsEngine(change) })
	}
	return err
}

// load makes a preset, which must not change afterwards, the current sound.
func (s *Sound) load(p, stored *preset.Preset) error {
	serial, err := s.client.Load(p)
	if err == nil {
		s.commit(serial, func(to *settings) {
			to.load(p)
			to.stored = stored
		})
	}
	return err
}

// relabel changes what only this side knows of the sound, such as its name.
func (s *Sound) relabel(change func(*settings)) {
	s.lock()
	defer s.mutex.Unlock()
	s.history.endStep()
	s.commitLabel(change)
}

func (s *Sound) commitLabel(change func(*settings)) {
	defer s.withoutSteps()()
	var last processor.Serial // with nothing pending, it has been obeyed
	if len(s.pending) > 0 {
		last = s.pending[len(s.pending)-1].serial
	}
	s.commit(last, change)
}

func (s *Sound) state() preset.State {
	s.lock()
	defer s.mutex.Unlock()
	state := s.settings.state()
	state.Tuning = s.tuning
	if s.history.comparing {
		state.Sound = s.history.present().sound.Clone()
	}
	return state
}

// copyFor returns the sound, to be written in place of the preset of a name, if any. Once edited it
// loses its description, which is of another sound, unless it replaces the user's own original.
func (s *Sound) copyFor(name string) *preset.Preset {
	s.lock()
	defer s.mutex.Unlock()
	sound, stored := s.settings.sound.Clone(), s.settings.stored
	revised := name == sound.Name && stored != nil && stored.Category == preset.UserCategory
	if !revised && s.settings.edited() {
		sound.About = ""
	}
	return sound
}

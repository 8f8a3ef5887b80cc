package instrument

import (
	"slices"

	"github.com/keystack/keystack/internal/control"
	"github.com/keystack/keystack/internal/live/processor"
	"github.com/keystack/keystack/internal/sound/preset"
)

// follow takes up what the audio thread has changed by itself. The caller holds the mutex.
func (s *Sound) follow() {
	obeyed := s.client.Obeyed() // first, so that every report from before it is in the queue
	grew, steps := false, 0
	complete := s.client.Reports(func(r processor.Report) {
		steps += s.setList.follow(r)
		grew = s.absorb(r) || grew
	})
	// Neither can fail: all that the sound holds has been checked.
	if !complete {
		clear(s.told)
		_ = s.load(s.settings.wholeSound(), s.settings.stored)
	} else if grew && s.loadEffects(s.settings.sound.Clone()) == nil {
		s.pending[len(s.pending)-1].follows = true
	}
	if steps != 0 {
		_ = s.stepSetList(steps) // at an end, a footswitch does nothing
	}
	s.pending = slices.DeleteFunc(s.pending, func(e edit) bool { return e.serial <= obeyed })
}

// catchUp follows the audio thread, and returns a number that rises with every change.
func (s *Sound) catchUp() uint64 {
	s.lock()
	defer s.mutex.Unlock()
	return s.version
}

// absorb reports whether a control or a program change has called for an effect or a file that the audio thread lacks.
func (s *Sound) absorb(r processor.Report) (grew bool) {
	switch r.Kind {
	case processor.Opened:
		s.client.SetLayerSound(r.Layer, s.settings.asPlayed())
		return false
	case processor.Moved:
		s.told[r.Change.ID] = r.Change.Value
		grew, _ = s.settings.set(r.Change) // a control that has left with its effect moves nothing there either
	case processor.Picked:
		s.settings.load(r.Preset)
		s.settings.stored, grew = r.Preset, r.Partial
	case processor.Learned:
		s.settings.learn(r.Controller, control.Binding{ID: r.Change.ID, Mode: r.Mode})
	}
	if s.remake(r.After) && r.Kind == processor.Moved {
		s.repeat(r.Change)
	}
	if r.Live {
		s.noteChange(byController)
	} else {
		s.noteChange(byItself)
	}
	s.touch()
	return grew
}

// remake makes again the edits that the audio thread will obey after a serial. It reports whether there are
// some, and all of them only follow a controller.
func (s *Sound) remake(after processor.Serial) (onlyFollowing bool) {
	count, following := 0, 0
	for _, e := range s.pending {
		if e.serial > after {
			e.make(&s.settings)
			if count++; e.follows {
				following++
			}
		}
	}
	return count > 0 && following == count
}

// repeat sends a controller's move again, if a chain that was on its way meanwhile has undone it.
func (s *Sound) repeat(move control.Change) {
	c, err := s.settings.target().Control(move.ID)
	if err != nil || c.Global || s.settings.value(c) == move.Value {
		return
	}
	again := edit{s.client.Set(move), func(to *settings) { to.setAsEngine(move) }, true}
	again.make(&s.settings)
	s.pending = append(s.pending, again)
}

// offerProgram makes a preset, or none, ready for a program change.
func (s *Sound) offerProgram(bank, number int, p *preset.Preset) {
	s.lock()
	defer s.mutex.Unlock()
	s.client.SetProgram(bank, number, p)
}

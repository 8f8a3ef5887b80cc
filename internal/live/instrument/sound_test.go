package instrument_test

import (
	"bytes"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/keystack/keystack/internal/control"
	"github.com/keystack/keystack/internal/format/midi"
	"github.com/keystack/keystack/internal/format/soundfile"
	"github.com/keystack/keystack/internal/live/instrument"
	"github.com/keystack/keystack/internal/sound/fx"
	"github.com/keystack/keystack/internal/testkit/soundtest"
)

const tune, tuneCC = "osc1.tune", 18

func TestControlShowsBeforeTheNextBlockAndMovesAHeldNote(t *testing.T) {
	s := newFixture(t)
	s.send(on(60))
	must(t, s.Sound.SetChain([]string{"eq"})) // which must not part the note from its controls
	s.whileStopped(func() {
		before := s.Sound.View()
		must(t, s.Sound.Set("OSC1.Tune", 7))
		if after := s.Snapshot().Sound; after.Values[tune] != 7 || before.Values[tune] != 0 || after != s.Sound.View() {
			t.Errorf("the tuning went from %v to %v", before.Values[tune], after.Values[tune])
		}
	})
	s.expectPitches(67)
}

func TestRefusalsChangeNothing(t *testing.T) {
	s := newFixture(t)
	before := s.Sound.View()
	for name, err := range map[string]error{
		"out of range":    s.Sound.Set("osc1.level", 9),
		"not a number":    s.Sound.Set(fx.MasterVolume, math.NaN()),
		"unknown control": s.Sound.Set("osc9.level", 0),
		"unknown effect":  s.Sound.SetChain([]string{"delay", "flux"}),
		"unknown pupil":   s.Sound.Learn(control.Binding{ID: "osc9.level"}, false),
		"unknown preset":  s.Presets.Load("no such sound"),
		"blank name":      s.Presets.Save(" "),
		"not a sound":     loadFile(s.Sound, "cabinet", bytes.NewReader([]byte("text"))),
	} {
		if err == nil {
			t.Errorf("%s was accepted", name)
		}
	}
	if s.Sound.View() != before {
		t.Error("the sound has changed")
	}
}

// The audio thread and the snapshots learn of changes in different orders, and must still agree.
func TestSnapshotAgreesWithWhatIsHeardAfterRacingChanges(t *testing.T) {
	s := newFixture(t)
	for i, semitones := range []float64{3, -4} {
		must(t, s.Sound.Set(tune, semitones))
		must(t, s.Presets.Save([]string{"a", "b"}[i]))
	}
	dice := rand.New(rand.NewPCG(1, 2))
	for range 25 {
		s.whileStopped(func() {
			for range 8 {
				switch dice.IntN(6) {
				case 0:
					must(t, s.Sound.Set(tune, float64(dice.IntN(12))))
				case 1:
					must(t, s.Presets.Load("sine"))
				case 2:
					s.send(cc(tuneCC, byte(dice.IntN(128))))
				case 3:
					s.send(program(2, byte(dice.IntN(2)))...)
				case 4:
					must(t, s.Sound.SetChain([]string{"eq"}))
				default:
					s.makeBlock()
				}
			}
			s.makeBlock()
		})
		shown := s.value(tune)
		s.send(on(60))
		s.expectPitches(60 + shown)
		s.send(off(60))
	}
}

func TestMoreControllersThanCanBeReportedLeaveBothSidesAgreed(t *testing.T) {
	useEmptyHome(t)
	in, err := instrument.New(instrument.Options{}) // not started, so nothing follows the audio thread
	must(t, err)
	s := &fixture{Instrument: in, t: t, keys: in.Connect()}
	must(t, s.Presets.Load("sine"))
	s.events = append(slices.Repeat([]midi.Event{{Message: cc(tuneCC, 127)}}, 5000), midi.Event{Message: cc(tuneCC, 0)})
	s.makeBlock()
	shown := s.value(tune)
	s.send(on(60))
	s.expectPitches(60 + shown)
}

func TestGlobalControlsOutlastPresets(t *testing.T) {
	s := newFixture(t)
	s.send(on(69))
	loud := soundtest.Peak(s.hear(rate / 10))
	s.send(off(69))
	must(t, s.Sound.Set(fx.MasterVolume, 0.25))
	if s.Sound.View().Edited {
		t.Error("the volume counts as an edit of the sound")
	}
	must(t, s.Presets.Load("sine"))
	s.send(on(69))
	if soft := soundtest.Peak(s.hear(rate / 2)[rate/4:]); math.Abs(soft/loud-0.25) > 0.01 || s.value(fx.MasterVolume) != 0.25 {
		t.Errorf("the peak went from %.3f to %.3f", loud, soft)
	}
}

func TestLearnedControllerBringsTheEchoIntoTheChain(t *testing.T) {
	s := newFixture(t)
	must(t, s.Sound.Learn(control.Binding{ID: "echo.amount"}, false))
	if got := s.Sound.View().Learning; got != "echo.amount" {
		t.Fatalf("learning %q", got)
	}
	s.whileStopped(func() { s.send(cc(3, 20), cc(3, 127)); s.makeBlock() })
	if v := s.Sound.View(); v.Values["echo.amount"] != 7 || !slices.Equal(v.Chain, []string{"echo"}) || v.Learned["echo.amount"].Number != 3 || v.Learning != "" {
		t.Fatalf("the chain is %v, and learned are %v", v.Chain, v.Learned)
	}
	s.hear(rate) // the echo may have come in between the two moves, and then glides
	s.send(on(69))
	s.hear(rate / 10)
	s.send(off(69))
	s.expectPitches(69)

	must(t, s.Sound.Forget("echo.amount"))
	s.send(cc(3, 0), on(50))
	if s.awaitNotes(50); s.value("echo.amount") != 7 || len(s.Sound.View().Learned) != 0 {
		t.Error("the controller still works")
	}
}

func TestCabinetResponseShapesTheSoundAndIsSavedWithIt(t *testing.T) {
	s := newFixture(t)
	// Two taps 50 frames apart cancel 480 Hz.
	response := make([]float32, 51)
	response[0], response[50] = 0.5, 0.5
	var file bytes.Buffer
	writer, err := soundfile.NewWriter(&file, soundfile.Spec{Rate: rate, Channels: 1, Format: soundfile.F32})
	must(t, err)
	must(t, writer.Write(response, response))
	must(t, writer.Close())

	must(t, loadFile(s.Sound, "cabinet", &file))
	must(t, s.Presets.Save("notch"))
	must(t, s.Sound.ResetFile("cabinet"))
	s.whileStopped(func() { s.input = 480 })
	builtin := soundtest.RMS(s.hear(rate / 2)[rate/4:])
	must(t, s.Presets.Load("notch"))
	if own := soundtest.RMS(s.hear(rate / 2)[rate/4:]); own > builtin/50 || !s.Sound.View().Cabinet {
		t.Errorf("480 Hz comes out at %.4f, and from the built-in cabinet at %.4f", own, builtin)
	}
}

func TestTunerHearsTheInputBeforeTheEffectsAndThroughItsMute(t *testing.T) {
	s := newFixture(t)
	s.whileStopped(func() { s.input = 110 * math.Exp2(10.0/1200) })
	must(t, s.Sound.SetChain([]string{"distortion", "chorus"}))
	s.send(on(72), cc(105, 127))
	s.await("the tuner to show A2, 10 cents sharp", func(now instrument.Snapshot) bool {
		return now.Pitch.Note == "A2" && math.Abs(now.Pitch.Cents-10) < 1
	})
	if peak := soundtest.Peak(s.hear(rate / 2)[rate/4:]); peak > 1e-4 {
		t.Errorf("the output peaks at %v", peak)
	}
	must(t, s.Sound.Set(fx.TunerOn, 0))
	s.await("the tuner to go blank", func(now instrument.Snapshot) bool { return now.Pitch == instrument.Pitch{} })
}

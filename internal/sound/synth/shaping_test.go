package synth

import (
	"fmt"
	"math"
	"testing"

	"github.com/keystack/keystack/internal/testkit/soundtest"
)

func TestEnvelopesPassThroughTheirLevels(t *testing.T) {
	for _, c := range []struct {
		name, patch string
		off         float64
		levels      map[float64]float64
	}{
		{"linear", "amp.attack=0.2 amp.decay=0.2 amp.sustain=0.5 amp.release=0.2", 0.6,
			map[float64]float64{0.05: 0.25, 0.3: 0.75, 0.5: 0.5, 0.7: 0.25, 0.85: 0}},
		{"exponential", "amp.curve=exponential amp.attack=0 amp.decay=0.5 amp.sustain=0", 2,
			map[float64]float64{0.05: 0.5, 0.1: 0.25, 0.2: 0.062}},
		{"early release", "amp.attack=1 amp.release=0.2", 0.4, map[float64]float64{0.39: 0.39, 0.5: 0.2, 0.65: 0}},
		{"segments of zero length", "amp.attack=0 amp.decay=0 amp.sustain=0.5 amp.release=0", 0.1,
			map[float64]float64{0.005: 0.5, 0.106: 0}},
		{"decay by key", "amp.attack=0 amp.decay=2 amp.sustain=0 key.decay=1", 2, map[float64]float64{0.125: 0.5}},
		{"one shot", "amp.attack=0 amp.decay=0.4 amp.sustain=0 voice.oneshot=on", 0, map[float64]float64{0.2: 0.5, 0.5: 0}},
	} {
		got := fixture{patch: sineWave + c.patch}.record(0.9, play(96, 0, c.off))
		for at, want := range c.levels {
			expectNear(t, fmt.Sprint(c.name, " at ", at), got.level(at), want, 0.012)
		}
	}
}

func TestVoiceWithNoSustainEndsAfterItsDecay(t *testing.T) {
	got := fixture{patch: "amp.decay=0.1 amp.sustain=0"}.record(0.11, play(60, 0, 9)[:1])
	if !got.synth.Silent() || !got.synth.Held().Has(60) {
		t.Errorf("%d voices sound, and the held keys are %v", got.synth.Voices(), got.synth.Held())
	}
}

func TestOnlyAnInaudibleTailIsCutShort(t *testing.T) {
	for _, gain := range []float64{-30, 0, 20} {
		got := fixture{patch: fmt.Sprint(sineWave, "amp.sustain=0 amp.decay=30 osc1.decay=0.5 amp.gain=", gain)}.record(2, play(93, 0, 9)[:1])
		end := len(got.Left)
		for got.Left[end-1] == 0 {
			end--
		}
		last := soundtest.DB(soundtest.Peak(got.Left[end-500 : end]))
		if !got.synth.Silent() || last > -66 || last > soundtest.DB(soundtest.Peak(got.Left))-45 {
			t.Errorf("gain %v: cut at %.1f dBFS, %d voices left", gain, last, got.synth.Voices())
		}
	}
}

func TestReleasedVoiceEndsUnderAStreamOfControllers(t *testing.T) {
	cues := play(60, 0, 0.01)
	for i := range 200 {
		cues = append(cues, send(float64(i)/1000, fmt.Sprintf("B001%02x", i%128))...)
	}
	if !(fixture{}).record(0.2, cues).synth.Silent() {
		t.Error("the voice is still active")
	}
}

func TestFilterResponses(t *testing.T) {
	// The gains, in dB, two octaves below the cutoff, at it, and two octaves above. −99 is a null.
	for patch, want := range map[string][3]float64{
		"filter.type=lowpass":                                    {0, -3, -24.2},
		"filter.type=lowpass filter.slope=24":                    {0, -3, -48.4},
		"filter.type=highpass":                                   {-24.1, -3, 0},
		"filter.type=highpass filter.slope=24":                   {-48.2, -3, 0},
		"filter.type=bandpass":                                   {-9, 0, -9},
		"filter.type=bandpass filter.slope=24":                   {-18, 0, -18},
		"filter.type=notch":                                      {-0.6, -99, -0.6},
		"filter.type=lowpass filter.resonance=1":                 {0.6, 25.9, -23.6},
		"filter.type=lowpass filter.resonance=1 filter.slope=24": {0.2, 25.9, -48.2},
	} {
		for i, key := range []int{45, 69, 93} {
			got := fixture{patch: sineWave + "filter.cutoff=440 " + patch}.record(0.5, play(key, 0, 1))
			gain := soundtest.DB(soundtest.Peak(got.between(0.45, 0.5)) / fullNote)
			if want[i] != -99 || gain > -60 {
				expectNear(t, fmt.Sprint(patch, ", key ", key), gain, want[i], 0.3)
			}
		}
	}
}

func TestCutoffFollowsWhatIsRoutedToIt(t *testing.T) {
	// Each moves the cutoff up to key 84, where a Butterworth filter takes 3 dB.
	for patch, message := range map[string]string{
		"filter.track=1": "", "filter.amount=4 filter.decay=0.01 filter.sustain=0.5": "",
		"wheel.cutoff=2 wheel.vibrato=0": "B0017F", "pressure.cutoff=2": "D07F", "pressure.cutoff=2 ": "A0547F",
		"velocity.cutoff=-2.016": "905401", "lfo2.cutoff=2 lfo2.shape=square": "",
	} {
		got := fixture{patch: sineWave + "filter.type=lowpass filter.cutoff=261.6 " + patch}.record(0.2, play(84, 0, 1), send(0.01, message))
		expectNear(t, patch, got.level(0.15), math.Sqrt(0.5), 0.02)
	}
}

func TestMovingTheCutoffReachesAHeldNote(t *testing.T) {
	got := fixture{patch: sineWave + "filter.type=lowpass filter.cutoff=20000"}.record(0.2, play(93, 0, 1), set(0.1, "filter.cutoff=1760"))
	expectNear(t, "before", got.level(0.09), 1, 0.02)
	expectNear(t, "after", got.level(0.112), math.Sqrt(0.5), 0.02)
}

func TestFilterSurvivesTheFastestSweeps(t *testing.T) {
	for _, rate := range []int{8000, 192000} {
		for _, kind := range []string{"lowpass", "highpass", "bandpass", "notch"} {
			patch := "filter.resonance=1 filter.slope=24 lfo1.shape=square lfo1.rate=100 lfo1.cutoff=8 filter.type=" + kind
			got := fixture{patch: patch, rate: rate}.record(0.5, play(40, 0, 1))
			if peak := soundtest.Peak(got.Left); !(peak < 30*fullNote) {
				t.Errorf("%s at %d Hz peaks at %v", kind, rate, peak)
			}
		}
	}
}

func TestPitchFollowsWhatIsRoutedToIt(t *testing.T) {
	const slowSquare = "lfo1.shape=square lfo1.rate=1 "
	for _, c := range []struct {
		patch, message string
		early, late    float64
	}{
		{slowSquare + "lfo1.pitch=2", "", 71, 67},
		{slowSquare, "B0017F", 69.5, 68.5},
		{slowSquare, "B06500 6405 0602 017F", 71, 67},
		{slowSquare + "pressure.vibrato=1", "D07F", 70, 68},
		{"lfo2.shape=square lfo2.sync=2 lfo2.pitch=1", "", 70, 68},
		{"wheel.pitch=12 wheel.vibrato=0", "B0017F", 81, 81},
	} {
		t.Run(c.patch+c.message, func(t *testing.T) {
			got := fixture{patch: sineWave + c.patch}.record(1, send(0, c.message), play(69, 0, 2))
			got.expectKeys(t, 0.25, c.early)
			got.expectKeys(t, 0.75, c.late)
		})
	}
}

func TestPitchEnvelopeFallsToTheKey(t *testing.T) {
	got := fixture{patch: sineWave + "pitch.amount=12 pitch.decay=0.5"}.record(0.8, play(93, 0, 1))
	expectNear(t, "key after a tenth of the decay", got.spectrum(0.045, 0.055).Keys(0.99)[0], 99, 0.1)
	got.expectKeys(t, 0.7, 93)
}

func TestLevelAndPanFollowWhatIsRoutedToThem(t *testing.T) {
	for _, c := range []struct {
		patch, message string
		left           float64
	}{
		{"osc1.velocity=0.5", "906020", 0.626},
		{"velocity.level=1", "906040", 0.254},
		{"wheel.level=0.5", "90607F", 0.25},
		{"pressure.level=-0.5", "90607F D07F", 0.25},
		{"lfo1.level=0.5 lfo1.shape=square lfo1.rate=4", "90607F", 0.25},
		{"amp.gain=-6.02", "90607F", 0.5},
		{"key.level=-2", "90607F", 0.5},
		{"amp.pan=-1", "90607F", math.Sqrt2},
		{"lfo2.pan=1 lfo2.shape=square", "90607F", 0},
		{"", "90607F B00732", 0.25},
		{"", "90607F B00B40", 0.254},
		{"", "90607F B00A00", math.Sqrt2},
		{"", "90607F B00A7F", 0},
		{"", "90607F F07F7F04010040F7", 0.254},
	} {
		got := fixture{patch: sineWave + c.patch}.record(0.3, send(0, c.message))
		expectNear(t, c.patch+c.message, got.level(0.2), c.left, 0.015)
	}
}

func TestNoChangeOfAControlClicks(t *testing.T) {
	const patch = sineWave + "osc2.shape=sine osc2.level=0.5 filter.type=lowpass filter.cutoff=300 filter.amount=1 "
	for _, c := range Controls {
		for _, value := range []float64{c.Min, c.Max} {
			// The other values make sound that is itself too sharp to tell from a click.
			sharp := map[string]bool{"osc1.shape": true, "osc2.shape": true, "noise.level": true, "fm.depth": true, "pitch.transpose": true}
			if sharp[c.ID] && value == c.Max {
				continue
			}
			t.Run(fmt.Sprint(c.ID, "=", value), func(t *testing.T) {
				change := []cue{{0.0513, func(s *player) { s.set(c.ID, value) }}}
				fixture{patch: patch}.record(0.12, play(45, 0, 0.1), change).expectNoClick(t)
			})
		}
	}
}

func TestNoMessageClicks(t *testing.T) {
	for _, message := range []string{"B00700", "B00A7F", "B07800", "B07900", "B07B00", "E00000", "B01A00", "902D01", "F07E7F0901F7", "FF"} {
		t.Run(message, func(t *testing.T) {
			got := fixture{patch: sineWave + "amp.attack=0 amp.release=0"}.record(0.12, send(0, "B00B50"), play(45, 0, 0.1), send(0.0523, message))
			got.expectNoClick(t)
		})
	}
}

func TestChangeOfShapeReachesAHeldNote(t *testing.T) {
	fixture{}.record(0.4, play(69, 0, 1), set(0.1, sineWave)).expectKeys(t, 0.3, 69)
}

func TestLoadingAPatchLeavesHeldNotesAlone(t *testing.T) {
	load := []cue{{0.1, func(s *player) { s.load(NewPatch(values(sineWave + "osc1.tune=12"))) }}}
	got := fixture{patch: sineWave}.record(0.8, play(57, 0, 0.5), load, play(60, 0.2, 1))
	got.expectKeys(t, 0.35, 57, 72)
	got.expectKeys(t, 0.7, 72)
}

// A vibrato adds up in the oscillators' phases, so even a truer sine would change the samples of stored presets.
func TestTheLFOsSineIsThatOfRelease1(t *testing.T) {
	for x, want := range map[float32]float64{0.1: 0.5877805, 0.25: 1.0000029, 0.5: 0.0000058} {
		expectNear(t, fmt.Sprint("the sine of ", x), float64(lfoSin(x)), want, 1e-6)
	}
}

package synth

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/keystack/keystack/internal/testkit/soundtest"
)

// leanSine is a sine in a lean patch.
const leanSine = openSpectrum + "spectrum.slope=-24 spectrum.even=-40 "

func TestAnOpenLowpassIsSkippedAndComesInWithoutAClick(t *testing.T) {
	const open = darkSpectrum + "filter.type=lowpass filter.cutoff=20000"
	got, want := fixture{patch: open}.record(0.1, play(45, 0, 1)), fixture{patch: darkSpectrum}.record(0.1, play(45, 0, 1))
	if !slices.Equal(got.Left, want.Left) {
		t.Error("the open filter changes the samples")
	}
	for _, turn := range []string{"filter.cutoff=19000", "filter.cutoff=100", "filter.resonance=0.5", "filter.amount=-2", "filter.track=1"} {
		t.Run(turn, func(t *testing.T) {
			turned := fixture{patch: open}.record(0.1, play(33, 0, 1), set(0.0513, turn))
			if turned.expectNoClick(t); slices.Equal(turned.Left, fixture{patch: open}.record(0.1, play(33, 0, 1)).Left) {
				t.Error("the filter stays out")
			}
		})
	}
}

func TestLeanRampsFollowAFallWithinADecibel(t *testing.T) {
	got := fixture{patch: leanSine + "amp.attack=0 amp.decay=1 amp.sustain=0 amp.curve=exponential"}.record(0.6, play(81, 0, 1))
	for at := 0.05; at < 0.5; at += 0.013 {
		expectNear(t, fmt.Sprint("level at ", at), soundtest.DB(got.level(at)), -60*at, 1)
	}
}

func TestLeanRampsFollowAPitchEnvelope(t *testing.T) {
	const sweep = "pitch.amount=12 pitch.decay=1.5 "
	lean, usual := fixture{patch: leanSine + sweep}.record(1.4, play(81, 0, 2)), fixture{patch: sweep + "osc1.shape=sine"}.record(1.4, play(81, 0, 2))
	for at := 0.3; at < 1.3; at += 0.1 {
		key := func(of take) float64 { return 69 + 12*math.Log2(of.spectrum(at, at+0.04).Brightness()/440) }
		expectNear(t, fmt.Sprint("key at ", at), key(lean), key(usual), 0.07)
	}
}

func TestLeanRampsKeepTheStepsOfAnLFOSharp(t *testing.T) {
	got := fixture{patch: leanSine + "lfo1.shape=square lfo1.rate=2.5 lfo1.level=1"}.record(1, play(81, 0, 2))
	for step := 1; step < 5; step++ {
		at, before := 0.2*float64(step), float64(step%2)
		expectNear(t, fmt.Sprint("level before ", at), got.level(at-0.015), before, 0.05)
		expectNear(t, fmt.Sprint("level after ", at), got.level(at+0.015), 1-before, 0.05)
	}
}

func TestALeanNoteThatIsSpentDiesAwayInsteadOfStopping(t *testing.T) {
	got := fixture{patch: leanSine + "amp.gain=-20 amp.decay=3 amp.sustain=0 amp.curve=exponential"}.record(3, play(81, 0, 4))
	end := 2.99
	for got.level(end) == 0 {
		end -= 0.005
	}
	if fall := soundtest.DB(got.level(end-0.3) / got.level(end-0.03)); fall < 15 {
		t.Errorf("the level falls by only %.1f dB before the note ends at %.2f s", fall, end)
	}
}

package gm

import (
	"math"
	"testing"

	"github.com/keystack/keystack/internal/control"
	"github.com/keystack/keystack/internal/format/midi"
	"github.com/keystack/keystack/internal/sound/preset"
	"github.com/keystack/keystack/internal/testkit/soundtest"
)

// fitted is the programs that are made from a spectrum.
var fitted = programs[:112]

// eachFitted plays each in turn on one engine, with some controls set in all.
func eachFitted(t *testing.T, rate int, overrides control.Values, play func(name string, fresh func() *take)) {
	bank, err := Load(preset.Builtin, overrides)
	check(t, err)
	k := newTake(t, rate, bank, nil)
	for program, name := range fitted {
		if program%7 != 0 && testing.Short() {
			continue
		}
		play(name, func() *take {
			k.send(midi.ControlChange, midi.AllSoundOff, 0).send(midi.ProgramChange, program, 0).wait(0.02)
			k.left, k.right = k.left[:0], k.right[:0]
			return k
		})
	}
}

func TestNoProgramAliases(t *testing.T) {
	// Only what is steady and harmonic is left, so that anything between the harmonics is a fault.
	steady := control.Values{"amp.sustain": 1, "amp.attack": 0, "osc1.unison": 1}
	for _, id := range []string{"bands.level", "osc1.decay", "pitch.amount", "spectrum.stretch", "spectrum.ensemble", "brightness.damping",
		"brightness.rise", "lfo1.pitch", "lfo1.level", "lfo1.cutoff", "lfo2.pitch", "lfo2.level", "lfo2.cutoff", "lfo2.pan",
		"partial1.level", "partial2.level", "partial3.level", "partial4.level", "partial5.level", "partial6.level"} {
		steady[id] = 0
	}
	// A vibrato, however slight, has the voice read its table instead of a loop.
	for _, vibrato := range []float64{0, 1e-12} {
		steady["lfo2.pitch"] = vibrato
		eachFitted(t, testRate, steady, func(name string, fresh func() *take) {
			for _, key := range []int{49, 67, 73, 82, 98, 108} {
				if alias := fresh().hold(key, 127, 0.1).between(0.02, 0.1).spectrum().Alias(hertz(float64(key))); !(alias < -90) {
					t.Errorf("%s, with a vibrato of %v: key %d has an alias at %.1f dB", name, vibrato, key, alias)
				}
			}
		})
	}
}

func TestNoProgramClicks(t *testing.T) {
	// At this rate a difference of this order leaves next to nothing of what is under 16 kHz, and a tenth of a step.
	const rate, order = 96000, 16
	eachFitted(t, rate, control.Values{"bands.level": 0}, func(name string, fresh func() *take) {
		note := fresh().hold(55, 127, 0.25).finish(0.1)
		peak, x := note.peak(), note.left
		for range order {
			for i := range len(x) - 1 {
				x[i] = (x[i+1] - x[i]) / 2
			}
			x = x[:len(x)-1]
		}
		if click := soundtest.Peak(x) / peak; !(click < 1e-3) {
			t.Errorf("%s has a step of about %.3f of its peak", name, 10*click)
		}
	})
}

func TestKeysAreLevelWithTheirNeighbours(t *testing.T) {
	// Unison copies and the noise of an attack make short notes uneven by chance.
	eachFitted(t, testRate/2, control.Values{"osc1.unison": 1}, func(name string, fresh func() *take) {
		var last float64
		for key := 36; key <= 96; key += 3 {
			level := fresh().hold(key, firm, 0.12).level()
			if key > 36 && !(math.Abs(level-last) < 2.5) {
				t.Errorf("%s: key %d is %+.1f dB from key %d", name, key, level-last, key-3)
			}
			last = level
		}
	})
}

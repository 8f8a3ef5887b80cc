package gm

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/keystack/keystack/internal/control"
	"github.com/keystack/keystack/internal/sound/engine"
	"github.com/keystack/keystack/internal/sound/preset"
)

func bankPresets() []string {
	names := slices.Clone(programs[:])
	for _, choice := range kitChoices {
		for _, d := range choice.drums() {
			names = append(names, d.presetName())
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// libraryWith returns a library in which the user has one preset.
func libraryWith(t testing.TB, name, text string) *preset.Library {
	t.Helper()
	config := t.TempDir()
	t.Setenv("XDG_CONFIG_HOME", config)
	folder := filepath.Join(config, "keystack", "presets")
	check(t, os.MkdirAll(folder, 0o777))
	check(t, os.WriteFile(filepath.Join(folder, name+".toml"), []byte(text), 0o666))
	return preset.OpenLibrary()
}

func TestBankPresetsAreDescribedAndHoldOnlyAVoice(t *testing.T) {
	for _, name := range bankPresets() {
		p, err := preset.Builtin(name)
		check(t, err)
		if p.About == "" || len(p.Chain) > 0 {
			t.Errorf("%s: about %q, chain %v", name, p.About, p.Chain)
		}
		for id := range p.Values {
			if c, err := p.Control(id); err != nil || c.Global {
				t.Errorf("%s sets %s, which is no part of a voice", name, id)
			}
		}
	}
}

func TestEverySoundPlaysAsAPresetAtAnyRate(t *testing.T) {
	for _, name := range slices.Concat(sample(bankPresets()), livePresets(t)) {
		level := func(rate int) float64 { return onPreset(t, name, rate).hold(middleC, firm, 0.3).level() }
		usual := level(testRate)
		// The lowest rate has no room for most of a cymbal.
		if low, high := level(engine.LowestRate)-usual, level(engine.HighestRate)-usual; !(low > -24 && low < 4 && math.Abs(high) < 3) {
			t.Errorf("%s is %+.1f dB at the lowest rate and %+.1f dB at the highest", name, low, high)
		}
	}
}

func TestUsersPresetReplacesAProgramOrADrum(t *testing.T) {
	const octaveUp = "osc1.shape = 'sine'\nosc1.tune = 12"
	for name, channel := range map[string]int{ProgramName(0): 0, "drum-high-bongo": drumChannel} {
		bank, err := Load(libraryWith(t, name, octaveUp).Get, nil)
		check(t, err)
		note := newTake(t, testRate, bank, nil)
		note.channel = channel
		if keys := note.hold(middleC, firm, 0.3).spectrum().Keys(0.01); len(keys) != 1 || math.Abs(keys[0]-72) > 0.01 {
			t.Errorf("%s: got keys %.2f, want the user's sine at 72", name, keys)
		}
	}
}

func TestDamagedPresetIsNamedWithItsLineAndARemedy(t *testing.T) {
	for name, sound := range map[string]string{"flute": "program 74", "drum-kick": "drum key 36"} {
		_, err := Load(libraryWith(t, name, "[osc1]\nshape = 'sqare'").Get, nil)
		for _, want := range []string{sound, name + ".toml", "line 2", "delete it"} {
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("got %v, want an error with %q", err, want)
			}
		}
	}
}

func TestOverridesKeepTheBalanceAndTheDrumsPitch(t *testing.T) {
	bank, err := Load(preset.Builtin, control.Values{gain: -6, transpose: 2, "amp.pan": 1})
	check(t, err)
	piano := newTake(t, testRate, bank, nil).hold(middleC, firm, 0.4)
	if key := piano.spectrum().Keys(1)[0]; math.Abs(key-62) > 0.05 || slices.Max(piano.left) > 0 {
		t.Errorf("the piano plays key %.2f, and %.3f on the left; want 62, and nothing", key, slices.Max(piano.left))
	}
	for _, drum := range []string{"kick", "claves"} {
		changed := newTake(t, testRate, bank, nil)
		changed.channel = drumChannel
		got, own := changed.hold(keyOf(drum), firm, 0.2), onKit(t).hold(keyOf(drum), firm, 0.2)
		if level, edge := got.level()-own.level(), got.spectrum().Brightness()/own.spectrum().Brightness(); math.Abs(level+6) > 0.1 || math.Abs(edge-1) > 0.01 {
			t.Errorf("%s changed by %.1f dB, and %.2f times in frequency; want -6 and 1", drum, level, edge)
		}
	}
}

// BenchmarkLoad is what the bank adds to every start.
func BenchmarkLoad(b *testing.B) {
	library := libraryWith(b, "mine", "format = 1")
	for b.Loop() {
		_, err := Load(library.Get, nil)
		check(b, err)
	}
}

// Release 1 gave nearly every program a filter, so a cutoff knob or --set filter.cutoff must still darken them.
func TestCutoffDarkensEveryFittedProgram(t *testing.T) {
	open := map[string]float64{}
	eachFitted(t, testRate, nil, func(name string, fresh func() *take) { open[name] = fresh().hold(72, firm, 0.2).level() })
	eachFitted(t, testRate, control.Values{"filter.cutoff": 100}, func(name string, fresh func() *take) {
		if fall := open[name] - fresh().hold(72, firm, 0.2).level(); fall < 9 {
			t.Errorf("%s falls by only %.1f dB", name, fall)
		}
	})
}

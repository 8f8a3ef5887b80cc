package engine

import (
	"bytes"
	"context"
	"errors"
	"slices"
	"testing"
	"testing/synctest"

	"github.com/keystack/keystack/internal/control"
	"github.com/keystack/keystack/internal/format/smf"
	"github.com/keystack/keystack/internal/sound/preset"
	"github.com/keystack/keystack/internal/sound/synth"
	"github.com/keystack/keystack/internal/testkit/songtest"
	"github.com/keystack/keystack/internal/testkit/soundtest"
)

// quartet has six voices at most, and outlasts the conveyor's chunks.
var quartet = []string{
	"0 B05D60 | 0 903C64 | 301 B0407F | 350 803C00 | 407 E00050 | 900 903E50 | 1500 B04000 | 2400 803E00",
	"0 B10A10 | 13 914064 | 777 B10760 | 1111 B14A20 | 2500 814000",
	"50 924364 | 333 D240 | 1900 E20030 | 2100 824300",
	"100 992664 | 200 892600 | 2000 992664 | 2100 892600",
}

func quartetRendering(t *testing.T, more ...string) (Rendering, *smf.Song) {
	t.Helper()
	song, err := smf.Read(bytes.NewReader(songtest.File(slices.Concat(quartet, more)...)))
	if err != nil {
		t.Fatal(err)
	}
	values := control.Values{"filter.type": 1, "amp.release": 0.4}
	bank := new(synth.Bank)
	bank.Programs[0] = synth.NewPatch(values)
	bank.Drums[0x26] = bank.Programs[0]
	return Rendering{Options: Options{Voices: 8, Bank: bank}, Preset: &preset.Preset{Values: values}, Parallel: true}, song
}

func TestParallelRenderHasTheSameSamples(t *testing.T) {
	for name, c := range map[string]struct {
		track  string
		change func(*Rendering)
	}{
		"plain":                        {},
		"voices run out":               {track: "1950 905064 | 1950 905164 | 1950 925264 | 1950 925364 | 1950 925464"},
		"a drum has sends of its own":  {track: "1700 B9631D | 1700 B96226 | 1700 B90610"},
		"an MPE master bends the rest": {track: "500 B06500 | 500 B06406 | 500 B00603 | 1234 E00070"},
		"a second port":                {track: "0 FF210101 | 600 903064 | 2600 803000"},
		"the song changes its reverb":  {track: "1000 F00A41104212400130010EF7"},
		"only a late note's tail":      {track: "2500 B2487F | 2500 924364 | 2501 824300 | 2501 B25B00"},
		"passes":                       {change: func(r *Rendering) { r.Passes, r.Speed = 2, 1.7 }},
		"one channel":                  {change: func(r *Rendering) { r.Muted = smf.Channels{2}.Others() }},
		"one sound, which CC 74 edits": {change: func(r *Rendering) { r.Bank = nil }},
		"effects with latency":         {change: func(r *Rendering) { r.Preset.Chain = []string{"overdrive", "tremolo"} }},
		"an arpeggio":                  {change: func(r *Rendering) { r.Bank, r.Preset.Values["arp.mode"] = nil, 1 }},
	} {
		t.Run(name, func(t *testing.T) {
			var sounds [2][2][]float32
			r, song := quartetRendering(t, slices.DeleteFunc([]string{c.track}, func(s string) bool { return s == "" })...)
			if c.change != nil {
				c.change(&r)
			}
			for i := range sounds {
				r.Parallel = i == 1
				if err := r.Render(t.Context(), song, func(left, right []float32) error {
					sounds[i] = [2][]float32{append(sounds[i][0], left...), append(sounds[i][1], right...)}
					return nil
				}); err != nil {
					t.Fatal(err)
				}
			}
			want, got := sounds[0], sounds[1]
			if soundtest.Peak(want[0]) < 0.01 || !slices.Equal(got[0], want[0]) || !slices.Equal(got[1], want[1]) {
				t.Errorf("got %d frames, which differ from the %d of one engine, or are silent", len(got[0]), len(want[0]))
			}
		})
	}
}

func TestParallelRenderLeavesNothingRunningAfterAFailure(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r, song := quartetRendering(t)
		r.Passes = MostPasses
		full := errors.New("the disk is full")
		if err := r.Render(t.Context(), song, func(_, _ []float32) error { return full }); !errors.Is(err, full) {
			t.Errorf("got %v, want %v", err, full)
		}
		ctx, cancel := context.WithCancel(t.Context())
		if err := r.Render(ctx, song, func(_, _ []float32) error { cancel(); return nil }); !errors.Is(err, context.Canceled) {
			t.Errorf("got %v, want %v", err, context.Canceled)
		}
	})
}

func TestChannelsAreHalvedByTheirWork(t *testing.T) {
	_, song := quartetRendering(t)
	if got := lowerHalf(song.Pack(testRate), smf.Channels{}.Others(), testRate, nil); got != (smf.Channels{0b11}) && got != (smf.Channels{0b1}) {
		t.Errorf("got channels %b", got[0])
	}
}

func TestADearProgramCountsForMoreOfTheWork(t *testing.T) {
	song, err := smf.Read(bytes.NewReader(songtest.File(
		"0 C001 | 0 903C64 | 1000 803C00", "0 913C64 | 1000 813C00", "0 923C64 | 1000 823C00", "0 933C64 | 1000 833C00")))
	if err != nil {
		t.Fatal(err)
	}
	bank := new(synth.Bank)
	bank.Programs[0] = synth.NewPatch(nil)
	bank.Programs[1] = synth.NewPatch(control.Values{"spectrum.on": 1, "spectrum.ensemble": 10, "osc1.unison": 4})
	if got := lowerHalf(song.Pack(testRate), smf.Channels{}.Others(), testRate, bank); got != (smf.Channels{0b1}) {
		t.Errorf("got channels %b, want the first alone", got[0])
	}
}

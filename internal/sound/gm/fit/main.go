// Command fit tunes the General MIDI presets to recorded sets, and measures how near they are. It is no part
// of keystack, and needs fluidsynth, or timidity for a set given as a .cfg file. Run it from the project's root:
//
//	go run ./internal/sound/gm/fit FIRST.sf2 SECOND.cfg …          fits every preset, and rewrites it
//	go run ./internal/sound/gm/fit -beside SMALL.sf2 OTHER.sf2 …   measures the presets and a small set
//
// A preset's own file is the start, and gives all that is not fitted, such as its vibrato and unison.
// families.go says what may move. No sample is kept: only some sixty controls for each sound.
//
// The built-in presets were fitted to FluidR3_GM, by Frank Wen; FreePats, by its contributors; and
// MuseScore_General, by S. Christian Collins after Frank Wen and Michael Cowgill, in that order. The
// last shares many samples with the first, and so counts least. Those two are under the MIT
// licence, or freer in parts, and FreePats is under the GPL.
package main

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"path/filepath"
	"regexp"
)

var (
	fittedNotes = []note{{36, 100}, {48, 100}, {60, 100}, {72, 100}, {84, 100}, {96, 100},
		{42, 45}, {54, 45}, {66, 45}, {78, 45}, {45, 127}, {57, 127}, {69, 127}, {81, 127}}
	fittedStrokes = []note{{0, 100}, {0, 45}, {0, 127}}

	trials = []struct {
		name  string
		notes []note
	}{
		{"programs, fitted notes", []note{{48, 100}, {60, 100}, {72, 100}}},
		{"programs, other notes", []note{{39, 115}, {52, 70}, {63, 115}, {75, 70}, {91, 115}}},
		{"drums, fitted velocity", []note{{0, 100}}},
		{"drums, other velocity", []note{{0, 70}}},
	}
)

type options struct {
	presets, loudness, cache, only, beside string
	tries                                  int
}

func main() {
	log.SetFlags(0)
	var o options
	cache, _ := os.UserCacheDir() // without one, the flag's default is in the present folder
	flag.StringVar(&o.presets, "presets", "internal/sound/preset/builtin", "the folder of the presets")
	flag.StringVar(&o.loudness, "loudness", "", "a folder of presets whose loudness to match, if not those that are fitted")
	flag.StringVar(&o.cache, "cache", filepath.Join(cache, "keystack", "fit"), "the folder for measurements of the recorded sets")
	flag.StringVar(&o.only, "only", "", "a regular expression for the names of the presets to fit")
	flag.StringVar(&o.beside, "beside", "", "fit nothing, and measure the presets beside this SoundFont")
	flag.IntVar(&o.tries, "tries", 4, "how often to try a formant in another place")
	flag.Parse()
	if err := o.run(os.Stdout, flag.Args()); err != nil {
		log.Fatal(err)
	}
}

func (o options) run(out io.Writer, fonts []string) error {
	if len(fonts) == 0 {
		return errors.New("name the SoundFonts to measure; -help lists the flags")
	}
	if err := os.MkdirAll(o.cache, 0o777); err != nil {
		return err
	}
	if o.beside != "" {
		return o.report(out, fonts)
	}
	chosen, err := regexp.Compile(o.only)
	if err != nil {
		return err
	}
	var references []player
	for _, path := range fonts {
		references = append(references, o.font(path))
	}
	for _, s := range sounds() {
		if !chosen.MatchString(s.name()) {
			continue
		}
		if err := o.fit(s, references); err != nil {
			return err
		}
		fmt.Fprintln(out, s.name())
	}
	return nil
}

func (o options) font(path string) player {
	return remembering(func(n note) ([]spectrogram, error) { return font(path).measure(n, o.cache) })
}

func (o options) fit(s sound, references []player) error {
	p, err := bank(o.presets).read(s)
	if err != nil {
		return err
	}
	old, err := bank(cmp.Or(o.loudness, o.presets)).read(s)
	if err != nil {
		return err
	}
	f, notes := s.family(p.Values)
	targets, err := f.targets(s, notes, references)
	if err != nil {
		return err
	}
	p.Values = newFitting(f, p.Values, notes, targets).run(o.tries)
	matchLevel(p.Values, old.Values, f.levelNotes())
	tidy(p.Values)
	return bank(o.presets).write(s, p)
}

// targets returns the recordings of each note. The first set counts most.
func (f family) targets(s sound, notes []note, references []player) ([][]target, error) {
	const laterSet, beyondCompass = 0.7, 0.4
	targets := make([][]target, len(notes))
	for i, n := range notes {
		weight := 1 / float32(len(notes))
		if !s.drum && (n.key < f.lowest || n.key > f.highest) {
			weight *= beyondCompass
		}
		for _, reference := range references {
			measured, err := reference(n)
			if err != nil {
				return nil, err
			}
			if recording := &measured[s.index]; recording.energy() > silentEnergy {
				targets[i] = append(targets[i], target{recording.sketch(), weight})
			}
			weight *= laterSet
		}
	}
	return targets, nil
}

func (o options) report(out io.Writer, fonts []string) error {
	ours, small := remembering(bank(o.presets).measure), o.font(o.beside)
	fmt.Fprintf(out, "| Recorded set | Sounds | keystack | %s |\n|---|---|---|---|\n", filepath.Base(o.beside))
	for _, path := range fonts {
		for _, trial := range trials {
			fmt.Fprintf(out, "| %s | %s |", filepath.Base(path), trial.name)
			for _, p := range []player{ours, small} {
				l, err := compare(p, o.font(path), trial.notes)
				if err != nil {
					return err
				}
				fmt.Fprintf(out, " %.1f dB, %d of %d |", l.mean(), l.recognised, len(l.distances))
			}
			fmt.Fprintln(out)
		}
	}
	return nil
}

package stage

import (
	"bytes"
	"math"
	"path/filepath"
	"testing"
	"time"

	"github.com/keystack/keystack/internal/control"
	"github.com/keystack/keystack/internal/fx"
	"github.com/keystack/keystack/internal/looper"
	"github.com/keystack/keystack/internal/midi"
	"github.com/keystack/keystack/internal/preset"
	"github.com/keystack/keystack/internal/smf"
	"github.com/keystack/keystack/internal/standby"
	"github.com/keystack/keystack/internal/take"
)

// patience is longer than the stage ever stays awake for nothing.
const patience = 6 * time.Second

func newRestingBench(t *testing.T) bench {
	b := newBench(t)
	b.rest.standby = standby.New()
	if awake := b.untilStandby(); awake > time.Second {
		t.Fatalf("a new stage stayed awake for %v", awake)
	}
	return b
}

// untilStandby plays as a device does, and returns for how long, up to patience.
func (b bench) untilStandby(events ...midi.Event) (played time.Duration) {
	for ; played < patience && (len(events) > 0 || !b.rest.standby.On()); played += b.duration(block) {
		b.Process(make([]float32, block), make([]float32, block), events)
		events = nil
	}
	return played
}

func TestStandbyWaitsForWhateverNeedsFrames(t *testing.T) {
	var hands Hands
	var recording *take.Take
	for name, c := range map[string]struct{ begin, end func(b bench) }{
		"a note": {func(b bench) { b.Send(&hands, on(60)) }, func(b bench) { b.Send(&hands, off(60)) }},
		"a song's silence": {
			func(b bench) { b.LoadSong(b.player(60*rate, at(59*rate, on(60)))); b.PlaySong() },
			func(b bench) { b.PauseSong() },
		},
		"the looper": {func(b bench) { b.Perform(looper.Record, nil) }, func(b bench) { b.Perform(looper.Stop, nil) }},
		"a delay's repeats": {
			func(b bench) {
				b.Load(b.prepare(&preset.Preset{Chain: []string{"delay"}, Values: control.Values{"delay.time": 3, "delay.feedback": 0.9}}))
				b.send(&hands, on(60))
				b.run(rate / 10)
				b.send(&hands, off(60))
			},
			func(b bench) { b.Set(control.Change{ID: "delay.time", Value: 0.01}) },
		},
		"a take": {
			func(b bench) {
				var err error
				if recording, err = take.Start(filepath.Join(t.TempDir(), "take.wav"), rate, func(string) {}); err != nil {
					b.t.Fatalf("%v", err)
				}
				b.Record(recording)
			},
			func(b bench) { _ = recording.Stop(); b.DropTake(recording) }, // made this fast, it may overrun
		},
	} {
		t.Run(name, func(t *testing.T) {
			b := newRestingBench(t)
			if c.begin(b); b.untilStandby() < patience {
				t.Error("it went on standby")
			}
			c.end(b)
			b.untilStandby() // tails take their time
			if b.untilStandby() >= patience {
				t.Error("it stays awake afterwards")
			}
			if now := b.Read(); now.Output != (fx.Level{}) || now.Voices > 0 {
				t.Errorf("the meters stopped at %+v", now)
			}
		})
	}
}

func TestTapsEitherSideOfStandbyMakeNoTempo(t *testing.T) {
	b := newRestingBench(t)
	before := b.engine.Pedal.Tempo()
	for range 2 {
		b.Set(control.Change{ID: fx.TempoTap, Value: 1})
		b.untilStandby()
	}
	if after := b.engine.Pedal.Tempo(); after != before {
		t.Errorf("the tempo went from %g to %g", before, after)
	}
}

func TestABlockWithNothingInItDoesNotEndStandby(t *testing.T) {
	b := newRestingBench(t)
	if b.Process(make([]float32, block), make([]float32, block), nil); !b.rest.standby.On() {
		t.Error("active sensing would keep it awake")
	}
}

func TestRecentPlayingKeepsAPauseOnStandby(t *testing.T) {
	const asleep = 20 * time.Second
	b := newRestingBench(t)
	awake := b.untilStandby(at(0, on(60)), at(100, off(60)))
	b.rest.since -= asleep
	b.untilStandby(at(0, on(62)), at(100, off(62)))

	var file bytes.Buffer
	if err := b.Looper.ExportRecent(&file, nil); err != nil {
		t.Fatal(err)
	}
	song, err := smf.Read(&file)
	if err != nil {
		t.Fatal(err)
	}
	if got, want := song.Duration(), awake+asleep; math.Abs((got - want).Seconds()) > 2 {
		t.Errorf("the two notes span %v, want %v", got, want)
	}
}

func TestATapsReaderCanSleepThroughStandby(t *testing.T) {
	b := newRestingBench(t)
	tap := b.Tap(true)
	if tap.Paused() != nil {
		t.Fatal("a new tap is given nothing to start on")
	}
	b.untilStandby()
	woken := tap.Paused()
	for len(woken) > 0 {
		<-woken
	}
	if b.Send(new(Hands), on(60)); len(woken) == 0 || tap.Paused() != nil {
		t.Error("the reader sleeps through a note")
	}
}

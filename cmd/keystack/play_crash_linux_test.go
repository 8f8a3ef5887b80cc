package main

import (
	"math"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/keystack/keystack/internal/format/midi"
	"github.com/keystack/keystack/internal/testkit/rig"
	"github.com/keystack/keystack/internal/testkit/songtest"
	"github.com/keystack/keystack/internal/testkit/soundtest"
)

// signalAudio signals the audio process, and returns its id.
func (p playProcess) signalAudio(signal syscall.Signal) (pid int) {
	p.Await(func() bool { pid = rig.AudioProcess(p.PID()); return pid != 0 }, "an audio process")
	p.Must(syscall.Kill(pid, signal))
	return pid
}

// recordMore waits until the take is longer by so much, and returns its length.
func (p playProcess) recordMore(seconds float64) float64 {
	goal := p.state().Take.Seconds + seconds
	p.await("a longer take", func(s playState) bool { return s.Take.Seconds > goal })
	return goal
}

func TestSoundSongAndTakeOutliveTheAudioProcess(t *testing.T) {
	rig.SlowButIdle(t, "it waits for a hung audio process to be replaced")
	for signal, cause := range map[syscall.Signal]string{syscall.SIGKILL: "ended .signal: killed.", syscall.SIGSTOP: "stood still"} {
		t.Run(signal.String(), func(t *testing.T) {
			useEmptyHome(t)
			take := filepath.Join(t.TempDir(), "take.wav")
			p := startPlay(t, "--audio", "none", "--preset", "sine", "--record", take)
			p.set("osc1.tune", "12")
			p.Must(p.Do("PUT /api/song", bytesOf(t, songFile(t, "song.mid", 600, midi.Event{Message: midi.New(midi.ProgramChange, 0, 1, 0)}))))
			p.Must(p.Do("PATCH /api/song", `{"state": "playing"}`))
			p.sendMIDI(midi.NoteOn, 57, 100)
			before, position := p.recordMore(0.4), p.state().Song.Position

			first := p.signalAudio(signal)
			p.AwaitSaying("the audio process " + cause + ".* started again")
			p.await("the sound", func(s playState) bool { return !s.Device.Lost })
			if s := p.state(); len(s.Notes) > 0 || s.Song.State != "playing" || s.Song.Position < position || rig.Runs(first) {
				t.Errorf("the notes are %v, and the song is %s at %g s after %g s", s.Notes, s.Song.State, s.Song.Position, position)
			}
			p.sendMIDI(midi.NoteOn, 60, 100)
			after := p.recordMore(0.4)
			p.Stop()

			left, spec := leftOf(t, bytesOf(t, take))
			for end, want := range map[float64]float64{before: 69, after: 72} {
				if keys := soundtest.Analyse(soundtest.Between(left, end-0.2, end, spec.Rate), spec.Rate).Keys(0.1); len(keys) != 1 || math.Abs(keys[0]-want) > 0.05 {
					t.Errorf("at %.1f s the take has %.2f, want %g", end, keys, want)
				}
			}
		})
	}
}

func TestPracticeOutlivesTheAudioProcess(t *testing.T) {
	useEmptyHome(t)
	take := filepath.Join(t.TempDir(), "take.wav")
	p := startPlay(t, "--audio", "none", "--preset", "sine", "--record", take, "--transpose", "-5")
	p.Must(p.Do("PUT /api/song", songtest.File("0 904564 | 50500 804500 | 50500 905164 | 600000 805100")))
	p.Must(p.Do("PATCH /api/song", `{"speed": 4, "section": [50, 50.4], "state": "playing"}`))
	p.awaitNotes(69)
	p.signalAudio(syscall.SIGKILL)
	p.AwaitSaying("started again")
	p.await("the held note", func(s playState) bool { return !s.Device.Lost && len(s.Notes) > 0 })
	end := p.recordMore(0.5)
	p.Stop()
	left, spec := leftOf(t, bytesOf(t, take))
	if keys := soundtest.Analyse(soundtest.Between(left, end-0.2, end, spec.Rate), spec.Rate).Keys(0.1); len(keys) != 1 || math.Abs(keys[0]-64) > 0.05 {
		t.Errorf("the take has %.2f, want 64", keys)
	}
}

func TestLoopOutlivesTheAudioProcess(t *testing.T) {
	useEmptyHome(t)
	p := startPlay(t, "--audio", "none", "--preset", "sine")
	p.Must(p.Do("POST /api/looper", `{"command": "record"}`))
	p.sendMIDI(midi.NoteOn, 64, 100)
	p.awaitNotes(64)
	p.Must(p.Do("POST /api/looper", `{"command": "loop"}`))
	p.sendMIDI(midi.NoteOff, 64, 0)
	p.signalAudio(syscall.SIGKILL)
	p.AwaitSaying("started again")
	p.await("the loop's note", func(s playState) bool { return !s.Device.Lost && slices.Equal(s.Notes, []int{64}) })
	p.Stop()
}

func TestAudioProcessThatKeepsDyingEndsTheProgramWithAWholeTake(t *testing.T) {
	useEmptyHome(t)
	take := filepath.Join(t.TempDir(), "take.wav")
	p := startPlay(t, "--audio", "none", "--record", take)
	seconds := p.recordMore(0.1)
	p.Await(func() bool {
		if pid := rig.AudioProcess(p.PID()); pid != 0 {
			_ = syscall.Kill(pid, syscall.SIGKILL) // it may be dying already
		}
		return !rig.Runs(p.PID())
	}, "the end")
	if code := p.AwaitEnd().ExitCode(); code != exitFailed || !strings.Contains(p.Said(), "the sound keeps failing") {
		t.Errorf("it ended with %d, and said:\n%s", code, p.Said())
	}
	if left, spec := leftOf(t, bytesOf(t, take)); float64(len(left)) < seconds*float64(spec.Rate) {
		t.Errorf("the take has %d frames", len(left))
	}
}

func TestAudioProcessEndsWithTheMainOneEvenIfStopped(t *testing.T) {
	useEmptyHome(t)
	for _, signal := range []syscall.Signal{syscall.SIGCONT, syscall.SIGSTOP} {
		p := startPlay(t, "--audio", "none")
		audio := p.signalAudio(signal)
		p.Signal(syscall.SIGKILL)
		rig.Until(t, func() bool { return !rig.Runs(audio) }, "the audio process to end")
	}
}

// The guest has one core, and nothing there can freeze this machine.
func TestRealTimePriorityStallsNothingOnOneCore(t *testing.T) {
	const chrt = "/usr/bin/chrt"
	if !rig.InGuest(t, rig.Guest{Programs: []string{rig.NeedFile(t, chrt, "util-linux")}}) {
		return
	}
	for _, prefix := range [][]string{nil, {chrt, "--fifo", "50"}} {
		command := playProgram("--no-browser", "--listen", "127.0.0.1:0", "--audio", "none", "--rate", "8000", "--block", "64", "--preset", "init")
		if prefix != nil {
			command.Path, command.Args = chrt, append(prefix, command.Args...)
		}
		p := playProcess{rig.Play(t, command)}
		p.sendMIDI(midi.NoteOn, 60, 100)
		for range 20 { // enough garbage for several collections
			p.Must(p.Do("GET /api/presets", nil))
		}
		if s := p.state(); !s.Device.Realtime || !slices.Equal(s.Notes, []int{60}) {
			t.Errorf("%v: the notes are %v on %+v", prefix, s.Notes, s.Device)
		}
		t.Logf("%v: %d stalls of over 250 ms", prefix, p.state().Device.Dropouts)
		p.Stop()
	}
}

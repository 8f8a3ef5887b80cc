//go:build cgo

package main

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/keystack/keystack/internal/format/midi"
	"github.com/keystack/keystack/internal/testkit/rig"
)

// farEnd is the other end of a FIFO.
type farEnd struct {
	*os.File
	t testing.TB
}

func newFarEnd(t testing.TB) farEnd {
	path := filepath.Join(t.TempDir(), "cable")
	if err := syscall.Mkfifo(path, 0o600); err != nil {
		t.Fatal(err)
	}
	file, err := os.OpenFile(path, os.O_RDWR, 0)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { file.Close() })
	return farEnd{file, t}
}

// expectNote passes over controllers, such as a panic ends with.
func (f farEnd) expectNote(want string) {
	f.t.Helper()
	var got [3]byte
	for err := f.SetReadDeadline(time.Now().Add(time.Minute)); got[0] == 0 || got[0] == midi.ControlChange; _, err = io.ReadFull(f, got[:]) {
		if err != nil {
			f.t.Fatalf("no %s: %v", want, err)
		}
	}
	if fmt.Sprintf("%X", got) != want {
		f.t.Fatalf("got %X, want %s", got, want)
	}
}

func (f farEnd) play(bytes ...byte) {
	if _, err := f.Write(bytes); err != nil {
		f.t.Fatal(err)
	}
}

func TestEveryNoteThatGoesOutIsEnded(t *testing.T) {
	useEmptyHome(t)
	keys, synth := newFarEnd(t), newFarEnd(t)
	p := startPlay(t, "--audio", "none", "--midi-in", keys.Name(), "--midi-out", synth.Name())
	keys.play(midi.NoteOn, 50, 1) // which stays here
	p.awaitNotes(50)
	p.Must(p.Do("POST /api/panel", `{"press": "key9"}`))
	synth.expectNote("904564")
	p.Must(p.Do("POST /api/panic", nil))
	synth.expectNote("804500")

	p.sendMIDI(midi.NoteOn+2, 60, 100)
	synth.expectNote("923C64")
	p.signalAudio(syscall.SIGKILL)
	synth.expectNote("823C00")
	p.await("the sound", func(s playState) bool { return !s.Device.Lost })

	p.set("midi.thru", "true")
	keys.play(midi.NoteOn, 52, 1)
	synth.expectNote("903401")
	p.Stop()
	synth.expectNote("803400")
}

func TestChannelFilterIsKeptUnlessAFlagSaysOtherwise(t *testing.T) {
	useEmptyHome(t)
	for _, run := range []struct {
		flags []string
		heard []int
	}{{[]string{"--midi-channel", "2"}, []int{61, 70}}, {nil, []int{61, 70}}, {[]string{"--midi-channel", "all"}, []int{60, 61, 70}}} {
		keys := newFarEnd(t)
		p := startPlay(t, append(run.flags, "--audio", "none", "--midi-in", keys.Name())...)
		keys.play(midi.NoteOn, 60, 1, midi.NoteOn+1, 61, 1)
		p.sendMIDI(midi.NoteOn+5, 70, 1)
		p.awaitNotes(run.heard...)
		p.Stop()
	}
}

func TestMIDIOutputThatCannotWorkIsRefused(t *testing.T) {
	useEmptyHome(t)
	rig.NoSound(t)
	fifo := newFarEnd(t).Name()
	for want, flags := range map[string][]string{
		"would hear itself": {"--midi-in", fifo, "--midi-out", fifo}, "start JACK": {"--midi-out", "jack"}, "1 to 16": {"--midi-channel", "0"},
	} {
		got := invoke(t, nil, append([]string{"play", "--audio", "none", "--no-browser", "--listen", "127.0.0.1:0"}, flags...)...)
		if got.status == exitDone || !strings.Contains(got.err, want) {
			t.Errorf("%s: got %+v", flags, got)
		}
	}
}

func TestJACKGetsMIDIOnItsFramesAndNoNoteOutlivesKeystack(t *testing.T) {
	rig.SlowButIdle(t, "JACK waits 5 s for each client that is killed")
	useEmptyHome(t)
	server := rig.JACKWith(t, rig.JACKOptions{Period: 64})
	heard := server.ListenToMIDI()
	expect := func(want string) {
		t.Helper()
		rig.Until(t, func() bool { return strings.Contains(heard(), want) }, "%s in what JACK carried", want)
	}
	p := startPlay(t, "--midi-out", "listener", "--midi-thru")
	server.Exchange(rig.Exchange{Frames: 256, MIDI: []midi.Event{
		{Frame: 5, Message: midi.New(midi.NoteOn, 0, 60, 1)}, {Frame: 127, Message: midi.New(midi.ChannelPressure, 0, 9, 0)},
		{Frame: 128, Message: midi.New(midi.NoteOff, 0, 60, 0)},
	}})
	expect("903C01@5 D009@63 803C00@0 ")

	holdThrough := func(key int, end func()) {
		t.Helper()
		p.await("the sound", func(s playState) bool { return !s.Device.Lost })
		p.sendMIDI(midi.NoteOn, key, 1)
		expect(fmt.Sprintf("90%02X01", key))
		end()
		expect(fmt.Sprintf("80%02X00", key))
	}
	holdThrough(1, func() { p.signalAudio(syscall.SIGKILL) })
	holdThrough(2, p.Stop)
	p = startPlay(t, "--midi-out", "listener:in")
	holdThrough(3, func() { p.Signal(syscall.SIGKILL) })
}

// BenchmarkMIDIThru measures from a write to one FIFO to a read from another, with no sound device.
func BenchmarkMIDIThru(b *testing.B) {
	b.Setenv("XDG_CONFIG_HOME", b.TempDir())
	keys, synth := newFarEnd(b), newFarEnd(b)
	p := startPlay(b, "--audio", "none", "--midi-in", keys.Name(), "--midi-out", synth.Name(), "--midi-thru")
	var delays []time.Duration
	for i := 0; b.Loop(); i++ {
		time.Sleep(time.Duration(i%29) * 100 * time.Microsecond) // to meet every part of a block
		began, status := time.Now(), byte(midi.NoteOn-i%2*0x10)
		keys.play(status, 60, 1)
		synth.expectNote(fmt.Sprintf("%X3C01", status))
		delays = append(delays, time.Since(began))
	}
	slices.Sort(delays)
	b.ReportMetric(delays[len(delays)/2].Seconds()*1000, "median-ms")
	b.ReportMetric(delays[len(delays)*99/100].Seconds()*1000, "99th-ms")
	p.Stop()
}

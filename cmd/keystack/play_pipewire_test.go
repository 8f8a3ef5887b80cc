//go:build cgo && linux

package main

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/keystack/keystack/internal/midi"
	"github.com/keystack/keystack/internal/rig"
	"github.com/keystack/keystack/internal/soundtest"
)

func TestPipeWiresRealRateKeepsTheSoundInTune(t *testing.T) {
	const rate = 44100
	useEmptyHome(t)
	server := rig.PipeWire(t)
	server.ForceRate(rate)
	t.Setenv("PIPEWIRE_LATENCY", "2048/48000") // which is what a client is told until it runs
	p := startPlay(t, "--preset", "sine")
	p.AwaitSaying("Sound: JACK; 44100 Hz")
	checkPitch := func() {
		var keys []float64
		p.Await(func() bool { // PipeWire does not wait for a late client
			left, _ := server.Exchange(rig.Exchange{Frames: rate / 2, MIDI: []midi.Event{{Frame: rate / 8, Message: midi.New(midi.NoteOn, 0, 69, 100)}}})
			keys = soundtest.Analyse(left[rate/4:], rate).Keys(0.1)
			return len(keys) == 1 && math.Abs(keys[0]-69) < 0.01
		}, "A4, not %v", &keys)
		p.awaitNotes() // the sender has left
	}
	checkPitch()

	server.ForceRate(96000)
	p.AwaitSaying("JACK now runs at 96000 Hz: set it back to 44100 Hz")
	server.ForceRate(rate)
	p.AwaitSaying("the sound is back")
	checkPitch()
	server.PlugCard("usb")
	p.AwaitSaying("the output is now connected to usb:playback_1") // by a client that was opened anew
	p.Stop()
}

// patchbay watches what three of keystack's ports are connected to.
type patchbay struct {
	playProcess
	t      *testing.T
	server *rig.PipeWireServer
}

func (b patchbay) String() string {
	return fmt.Sprint(b.server.Connections("keystack:out_1"), b.server.Connections("keystack:out_2"), b.server.Connections("keystack:in_2"))
}

func (b patchbay) awaitCables(want string) {
	b.Await(func() bool { return b.String() == want }, "the cables %s, not %s", want, b)
}

// keepsCables outlasts several of keystack's checks.
func (b patchbay) keepsCables(want string) {
	b.t.Helper()
	b.awaitCables(want)
	if time.Sleep(time.Second); b.String() != want {
		b.t.Fatalf("the cables went from %s to %s", want, b)
	}
}

func TestCablesFollowTheCardsThatComeToPipeWire(t *testing.T) {
	useEmptyHome(t)
	server := rig.PipeWire(t)
	b := patchbay{startPlay(t, "--input", "jack"), t, server}
	unplug := server.PlugCard("usb")
	b.awaitCables("[usb:playback_1] [usb:playback_2] [usb:capture_2]")

	server.Disconnect("keystack:out_2", "usb:playback_2")
	server.PlugCard("other")
	b.keepsCables("[usb:playback_1] [] [usb:capture_2]")

	unplug()
	b.awaitCables("[other:playback_1] [other:playback_2] []")
	b.AwaitSaying("the output is now connected to other:playback_1")
	b.AwaitSaying("lost usb:capture_1; the input resumes when it is back")
	server.PlugCard("usb")
	b.awaitCables("[other:playback_1] [other:playback_2] [usb:capture_2]")
	b.Stop()
}

func TestPipeWireOutputWaitsForItsCardRatherThanTakeOnePassedOver(t *testing.T) {
	useEmptyHome(t)
	server := rig.PipeWire(t)
	unplug := map[string]func(){"one": server.PlugCard("one"), "two": server.PlugCard("two")}
	b := patchbay{startPlay(t), t, server}
	cables := b.String()
	chosen, _, _ := strings.Cut(cables[1:], ":")
	if unplug[chosen] == nil {
		t.Fatalf("the cables are %s", cables)
	}
	unplug[chosen]()
	b.keepsCables("[] [] []")
	b.AwaitSaying("lost " + chosen + ":playback_1; the output resumes when it is back")
	server.PlugCard(chosen)
	b.awaitCables(cables)
	b.AwaitSaying("the output is now connected to " + chosen + ":playback_1")
	b.Stop()
	if said := b.Said(); strings.Count(said, "the output") != 2 || strings.Contains(said, "the input") {
		t.Errorf("one loss and one return were told as:\n%s", said)
	}
}

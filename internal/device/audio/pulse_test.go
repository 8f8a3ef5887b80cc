//go:build cgo && linux

package audio_test

import (
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/keystack/keystack/internal/device/audio"
	"github.com/keystack/keystack/internal/format/midi"
	"github.com/keystack/keystack/internal/testkit/rig"
)

func TestAutoPlaysThroughPulseAudioAndOpensNoInput(t *testing.T) {
	server := rig.Pulse(t)
	s := start(t, audio.Config{}, tones())
	if inputs := server.Control("list", "short", "source-outputs"); inputs != "" {
		t.Errorf("an input is open: %s", inputs)
	}
	awaitTones(t, server.Record(), leftHertz, rightHertz)
	info := s.Info()
	if info.Backend != "PulseAudio" || info.Device != "Test Speakers" || info.Browser || info.Block != 256 || info.Latency != 1024*time.Second/rate || s.String() != "" {
		t.Errorf("got %+v and said %q", info, s)
	}
	checkNoAllocation(t, s, "pulse.(*stream).run", func() {})
}

func TestCloseLetsTheEndOfASongPlay(t *testing.T) {
	server := rig.Pulse(t)
	played := server.Record()
	const level, lastLevel = 0.25, 0.75
	var left atomic.Int64
	left.Store(rate / 2)
	s := start(t, audio.Config{Block: 8192}, func(out, _ []float32, _ []midi.Event) {
		for i := 0; i < len(out) && left.Load() > 0; i++ {
			if out[i] = level; left.Add(-1) == 0 {
				out[i] = lastLevel
			}
		}
	})
	rig.Until(t, func() bool { return left.Load() == 0 && s.frames.Load() >= rate/2 }, "the song to be made")
	if err := s.Close(); err != nil {
		t.Fatal(err)
	}
	rig.Until(t, func() bool {
		sound, _ := played()
		return slices.Contains(sound, lastLevel)
	}, "the song's last sample")
}

func TestPulseAudioInputs(t *testing.T) {
	server := rig.Pulse(t)
	server.Control("load-module", "module-null-sink", "sink_name=amplifier", "rate=48000", "norewinds=1")
	start(t, audio.Config{Output: "speakers", Block: 1024}, tones())
	for _, c := range []struct {
		config      audio.Config
		inputs      int
		left, right float64
	}{
		{audio.Config{Output: audio.None, Input: audio.Auto}, 2, leftHertz, rightHertz},
		{audio.Config{Output: audio.Browser, Input: "monitor of test@2"}, 1, rightHertz, rightHertz},
		{audio.Config{Output: "amplifier", Input: "speakers.monitor@1"}, 1, leftHertz, leftHertz},
	} {
		var input recording
		s := start(t, c.config, input.record)
		awaitTones(t, input.sound, c.left, c.right)
		if info := s.Info(); info.Inputs != c.inputs || info.Browser != (c.config.Output == audio.Browser) {
			t.Errorf("%+v gave %+v", c.config, info)
		}
		s.Close()
	}
}

func TestAStallLeavesPulseAudiosRoundTripNoLonger(t *testing.T) {
	rig.SlowButIdle(t, "it waits for the round trip to settle")
	rig.Pulse(t)
	p := startProbe(t, audio.Config{Input: audio.Auto, Block: 1024})
	p.checkRecovery(p.latencyFrames()-1024, 2*1024, p.Xruns, func() {
		before := p.Xruns()
		p.lock.Lock()
		time.Sleep(300 * time.Millisecond)
		p.lock.Unlock()
		rig.Until(t, func() bool { return p.Xruns() > before }, "an xrun")
	})
	checkNoAllocation(t, p.session, "pulse.(*stream).run", func() {})
}

func TestDevicesAreListedAndFoundByName(t *testing.T) {
	server := rig.Pulse(t)
	server.Control("load-module", "module-null-sink", "sink_name=phones", `sink_properties="device.description='Test Kopfhörer'"`)
	outputs, inputs := audio.Devices()
	want := []audio.Device{
		{Name: "Test Speakers", ID: "speakers", Backend: "PulseAudio", Default: true},
		{Name: "Test Kopfhörer", ID: "phones", Backend: "PulseAudio"},
	}
	if !slices.Equal(outputs, want) || len(inputs) != 2 {
		t.Errorf("got %+v and %+v", outputs, inputs)
	}
	for name, want := range map[string]string{"KOPFHÖRER": "Test Kopfhörer", "phones": "Test Kopfhörer", "default": "Test Speakers"} {
		if got := open(t, audio.Config{Output: name}).Info().Device; got != want {
			t.Errorf("%q opened %q, want %q", name, got, want)
		}
	}
	for want, config := range map[string]audio.Config{
		`--audio "Test Speekers": there is no such device (keystack devices lists them); did you mean "Test Speakers"?`: {Output: "Test Speekers"},
		`did you mean "browser"?`: {Output: "browsr"},
		`--audio "test" fits both "Test Speakers" and "Test Kopfhörer"`: {Output: "test"},
		`--input "guitar": there is no such device`:                     {Input: "guitar"},
		`--input "default" has no channel 3: it has 2`:                  {Input: "default@3"},
	} {
		checkRefusal(t, config, want)
	}
}

func TestPulseAudiosDummyOutputIsNoCard(t *testing.T) {
	server := rig.Pulse(t)
	server.Control("load-module", "module-always-sink")
	server.Control("unload-module", "module-null-sink")
	rig.Until(t, func() bool { return strings.Contains(server.Control("list", "short", "sinks"), "auto_null") }, "the dummy output")
	if info := open(t, audio.Config{}).Info(); !info.Browser {
		t.Errorf("got %+v", info)
	}
}

func TestKilledPulseAudioIsReportedAndRejoined(t *testing.T) {
	server := rig.Pulse(t)
	s := start(t, audio.Config{}, tones())
	server.Kill()
	s.awaitReport("lost Test Speakers")
	s.awaitFrames(1000)
	server.Start()
	s.awaitReport("back, on Test Speakers")
	awaitTones(t, server.Record(), leftHertz, rightHertz)
}

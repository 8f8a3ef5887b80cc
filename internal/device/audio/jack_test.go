//go:build cgo && linux

package audio_test

import (
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/keystack/keystack/internal/device/audio"
	"github.com/keystack/keystack/internal/format/midi"
	"github.com/keystack/keystack/internal/testkit/rig"
	"github.com/keystack/keystack/internal/testkit/soundtest"
)

func noteOn(frame int64, key byte) midi.Event {
	return midi.Event{Frame: frame, Message: midi.New(midi.NoteOn, 2, key, 100)}
}

// markNotes writes each note's key at its frame.
func markNotes(left, _ []float32, events []midi.Event) {
	for _, event := range events {
		if event.Kind() == midi.NoteOn {
			left[event.Frame] = float32(event.Data1)
		}
	}
}

func checkTones(t *testing.T, server *rig.JACKServer) {
	t.Helper()
	left, right := server.Exchange(rig.Exchange{Frames: 4096})
	if !isTone(left, leftHertz) || !isTone(right, rightHertz) || soundtest.Corner(left) > soundtest.Click {
		t.Errorf("heard %v and %v Hz, with a corner of %g",
			soundtest.Analyse(left, rate).Tones(0.1), soundtest.Analyse(right, rate).Tones(0.1), soundtest.Corner(left))
	}
}

func checkConnections(t *testing.T, server *rig.JACKServer, want map[string][]string) {
	t.Helper()
	for port, others := range want {
		if got := server.Connections("keystack:" + port); !slices.Equal(got, others) || (got == nil) != (others == nil) {
			t.Errorf("%s is connected to %#v, want %#v", port, got, others)
		}
	}
}

func TestAutoPlaysThroughARunningJACK(t *testing.T) {
	server := rig.JACK(t)
	s := start(t, audio.Config{}, tones())
	checkConnections(t, server, map[string][]string{"out_1": {"system:playback_1"}, "out_2": {"system:playback_2"}, "in_1": nil})
	checkTones(t, server)
	if info := s.Info(); info.Backend != "JACK" || info.Block != 256 || info.Browser || s.String() != "" {
		t.Errorf("got %+v and said %q", info, s)
	}
}

// jack_lsp --latency gives the dummy driver one period for capture and two for playback.
func TestJACKLatencyIsTheServersFromTheStart(t *testing.T) {
	rig.JACKWith(t, rig.JACKOptions{Async: true})
	for input, periods := range map[string]time.Duration{"": 2, audio.JACK: 3} {
		if got, want := start(t, audio.Config{Input: input}, passThrough).Info().Latency, periods*256*time.Second/rate; got != want {
			t.Errorf("with input %q: got %v, want %v", input, got, want)
		}
	}
}

func TestJACKDecidesTheRateAndTheBlock(t *testing.T) {
	rig.JACKWith(t, rig.JACKOptions{Rate: 44100, Period: 512})
	s := open(t, audio.Config{Rate: 96000, Block: 64})
	if info := s.Info(); info.Rate != 44100 || info.Block != 512 {
		t.Errorf("got %+v", info)
	}
	s.awaitReport("JACK runs at 44100 Hz")
	s.awaitReport("period of 512 frames overrides --block")
}

func TestJACKMIDILandsOnItsFrameAtAnyPeriod(t *testing.T) {
	server := rig.JACKWith(t, rig.JACKOptions{Period: 64})
	s := start(t, audio.Config{Output: audio.JACK}, markNotes)
	notes := []midi.Event{noteOn(0, 60), noteOn(63, 61), noteOn(64, 62), noteOn(1023, 63), noteOn(1500, 64)}
	want := make([]float32, 2000)
	markNotes(want, nil, notes)
	for _, period := range []int{64, 1024, 32} {
		server.SetPeriod(period)
		rig.Until(t, func() bool { return s.Info().Block == period }, "a block of %d", period)
		if got, _ := server.Exchange(rig.Exchange{Frames: len(want), MIDI: notes}); !slices.Equal(got, want) {
			t.Errorf("at a period of %d, the notes missed their frames", period)
		}
	}
}

func TestJACKRoundTripIsOnePeriod(t *testing.T) {
	const period = 16
	server := rig.JACKWith(t, rig.JACKOptions{Period: period})
	start(t, audio.Config{Input: "jack@1"}, passThrough)
	signal := []float32{0, 0, 0, 1, -0.5}
	for delay, loop := range map[int]bool{0: false, period: true} {
		want := make([]float32, 200)
		copy(want[delay:], signal)
		left, right := server.Exchange(rig.Exchange{Frames: len(want), Signal: signal, Loop: loop})
		if !slices.Equal(left, want) || !slices.Equal(right, want) {
			t.Errorf("the impulse at frame 3 came back at %d and %d, want %d", soundtest.Onset(left), soundtest.Onset(right), 3+delay)
		}
	}
}

func TestJACKInputs(t *testing.T) {
	server := rig.JACK(t)
	first, second := []string{"system:capture_1"}, []string{"system:capture_2"}
	for _, c := range []struct {
		config audio.Config
		inputs int
		want   map[string][]string
	}{
		{audio.Config{Input: audio.Auto}, 2, map[string][]string{"in_1": first, "in_2": second}},
		{audio.Config{Input: "system"}, 2, map[string][]string{"in_1": first, "in_2": second}},
		{audio.Config{Input: "system:capture_2"}, 1, map[string][]string{"in_1": second, "in_2": nil}},
		{audio.Config{Input: "@2", Output: audio.None}, 1, map[string][]string{"in_1": second, "out_1": nil, "midi_in": nil}},
	} {
		s := start(t, c.config, passThrough)
		checkConnections(t, server, c.want)
		if s.Info().Inputs != c.inputs {
			t.Errorf("%q gave %d inputs, want %d", c.config.Input, s.Info().Inputs, c.inputs)
		}
		s.Close()
	}
	for input, want := range map[string]string{
		"system:captur_1": `did you mean "system:capture_1"?`,
		"jack@3":          `--input "jack" has no channel 3: it has 2`,
	} {
		checkRefusal(t, audio.Config{Input: input}, want)
	}

	start(t, audio.Config{Input: audio.JACK}, passThrough)
	if left, right := server.Exchange(rig.Exchange{Frames: 4, Signal: []float32{1}}); left[0] != 1 || right[0] != 0 {
		t.Errorf("the left of a stereo input came out as %v and %v", left, right)
	}
}

func TestJACKSenderThatLeavesReleasesItsNotesAndPedals(t *testing.T) {
	server := rig.JACK(t)
	var input recording
	start(t, audio.Config{}, input.record)
	identify, _ := midi.NewSysEx([]byte{0x7E, 0x7F, 6, 1})
	sent := []midi.Message{
		midi.New(midi.NoteOn, 2, 60, 100), midi.New(midi.NoteOn, 2, 62, 100), midi.New(midi.NoteOn, 2, 62, 0),
		midi.New(midi.ControlChange, 5, midi.Sustain, 127), {Status: midi.Clock}, identify,
	}
	exchange := rig.Exchange{Frames: 100}
	for _, message := range sent {
		exchange.MIDI = append(exchange.MIDI, midi.Event{Message: message})
	}
	server.Exchange(exchange)
	want := slices.Concat(sent, []midi.Message{midi.New(midi.NoteOff, 2, 60, 0), midi.New(midi.ControlChange, 5, midi.Sustain, 0)})
	rig.Until(t, func() bool { return len(input.heard()) >= len(want) }, "the releases")
	if got := input.heard(); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestJACKSenderWhoseActiveSensingStopsIsLetGo(t *testing.T) {
	server := rig.JACK(t)
	var released atomic.Int64 // frames after the note
	var frames int64
	start(t, audio.Config{}, func(left, _ []float32, events []midi.Event) {
		for _, event := range events {
			if event.Kind() == midi.NoteOn {
				frames = 0
			} else {
				released.Store(frames)
			}
		}
		frames += int64(len(left))
	})
	const stays = 3 * rate / 2
	server.Exchange(rig.Exchange{Frames: stays, MIDI: []midi.Event{{Message: midi.Message{Status: midi.ActiveSensing}}, noteOn(0, 60)}})
	if got := released.Load(); got == 0 || got >= stays {
		t.Errorf("the note was let go after %d frames, and the sender left after %d", got, stays)
	}
}

func TestKilledJACKIsReportedAndRejoined(t *testing.T) {
	server := rig.JACK(t)
	forbidChatter(t)
	s := start(t, audio.Config{}, tones())
	server.Kill()
	s.awaitReport("lost JACK")
	if !s.Info().Lost {
		t.Errorf("got %+v", s.Info())
	}
	s.awaitFrames(1000)

	server.Period = 512
	server.Start()
	s.awaitReport("back, on JACK")
	checkConnections(t, server, map[string][]string{"out_1": {"system:playback_1"}})
	checkTones(t, server)
	if info := s.Info(); info.Lost || info.Block != 512 {
		t.Errorf("got %+v", info)
	}
}

func TestJACKThatReturnsAtAnotherRateIsConverted(t *testing.T) {
	const newRate, frames = 96000, 16384
	server := rig.JACK(t)
	var input recording
	play := tones()
	s := start(t, audio.Config{Input: audio.JACK}, func(left, right []float32, events []midi.Event) {
		input.record(left, right, events)
		play(left, right, events)
	})
	server.Kill()
	s.awaitReport("lost JACK")
	server.Rate = newRate
	server.Start()
	s.awaitReport("JACK now runs at 96000 Hz; keystack stays at 48000 Hz and converts")
	if info := s.Info(); info.Rate != rate || info.Block != 128 || info.Lost {
		t.Errorf("got %+v", info)
	}

	left, _ := server.Exchange(rig.Exchange{
		Frames: frames, Signal: soundtest.Sine(1000, 0.5, 1, newRate), MIDI: []midi.Event{noteOn(5, 60)},
	})
	if spectrum := soundtest.Analyse(left, newRate); spectrum.Level(leftHertz) < 0.49 || spectrum.Alias(leftHertz) > -90 {
		t.Errorf("heard %v Hz, and aliases at %.0f dB", spectrum.Tones(0.1), spectrum.Alias(leftHertz))
	}
	if heard, _ := input.sound(); !isTone(heard[soundtest.Onset(heard)+100:][:4096], 1000) {
		t.Error("the input is out of tune")
	}
	want := []midi.Message{noteOn(0, 60).Message, midi.New(midi.NoteOff, 2, 60, 0)}
	rig.Until(t, func() bool { return slices.Equal(input.heard(), want) }, "the note and its release")
}

func TestJACKAtARateTooFarToConvertStaysLost(t *testing.T) {
	server := rig.JACKWith(t, rig.JACKOptions{Rate: 8000})
	s := start(t, audio.Config{}, passThrough)
	server.Kill()
	server.Rate = 384000
	server.Start()
	if s.awaitReport("JACK now runs at 384000 Hz, too far from 8000 Hz to convert"); !s.Info().Lost {
		t.Errorf("got %+v", s.Info())
	}
}

func TestFrozenJACKHangsNothing(t *testing.T) {
	rig.SlowButIdle(t, "it waits for a frozen server to be given up")
	server := rig.JACK(t)
	s := start(t, audio.Config{}, tones())
	server.Signal(syscall.SIGSTOP)
	s.awaitReport("lost JACK")
	s.awaitFrames(1000)
	if err := s.Close(); err == nil || !strings.Contains(err.Error(), "JACK does not answer") {
		t.Errorf("Close gave %v", err)
	}
	server.Signal(syscall.SIGCONT)
	rig.Until(t, func() bool { return server.Connections("keystack:out_1") == nil }, "the client to leave")
}

func TestJACKXrunsAreCounted(t *testing.T) {
	server := rig.JACKWith(t, rig.JACKOptions{Async: true})
	othersXruns := server.EmptyClient()
	var late atomic.Bool
	s := start(t, audio.Config{}, func([]float32, []float32, []midi.Event) {
		if late.Load() {
			time.Sleep(20 * time.Millisecond)
		}
	})
	before := s.Xruns()
	late.Store(true)
	rig.Until(t, func() bool { return s.Xruns() > before+3 }, "xruns")
	if othersXruns() == 0 {
		t.Error("a C client beside it saw none")
	}
}

func TestJACKCallbackDoesNotAllocate(t *testing.T) {
	server := rig.JACKWith(t, rig.JACKOptions{Period: 128})
	s := start(t, audio.Config{Input: audio.JACK}, markNotes)
	exchange := rig.Exchange{Frames: 12800, Signal: []float32{1}}
	for frame := 0; frame < exchange.Frames; frame += 100 {
		exchange.MIDI = append(exchange.MIDI, noteOn(int64(frame), byte(frame%128)))
	}
	checkNoAllocation(t, s, "keystackJACKProcess", func() { server.Exchange(exchange) })
}

// checkNoAllocation records every allocation in the program during some work, and fails on any that
// was made under a function.
func checkNoAllocation(t *testing.T, s *session, function string, work func()) {
	t.Helper()
	defer func(was int) { runtime.MemProfileRate = was }(runtime.MemProfileRate)
	runtime.MemProfileRate = 1
	before := allocationsUnder(function)
	work()
	s.awaitFrames(2000)
	if count := allocationsUnder(function) - before; count != 0 {
		t.Errorf("%d allocations on the audio thread", count)
	}
}

func allocationsUnder(function string) (count int64) {
	runtime.GC()
	runtime.GC() // the profile is up to two collections behind
	size, _ := runtime.MemProfile(nil, true)
	records := make([]runtime.MemProfileRecord, size+1000)
	size, _ = runtime.MemProfile(records, true)
	for _, record := range records[:size] {
		frames := runtime.CallersFrames(record.Stack())
		for frame, more := frames.Next(); more; frame, more = frames.Next() {
			if strings.Contains(frame.Function, function) {
				count += record.AllocObjects
				break
			}
		}
	}
	return count
}

func TestResumedStreamWaitsForItsOwnBackend(t *testing.T) {
	server := rig.JACK(t)
	first := start(t, audio.Config{}, tones())
	was := first.Info()
	first.Close()
	server.Kill()

	s := start(t, audio.Config{Resume: &was}, tones())
	s.awaitReport("lost JACK")
	server.Start()
	s.awaitReport("the sound is back, on JACK")
	checkTones(t, server)
}

package main

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/keystack/keystack/internal/format/midi"
	"github.com/keystack/keystack/internal/format/smf"
)

// A font is the path of a recorded set: a SoundFont, or the .cfg file of patches for TiMidity++.
type font string

// measure returns a note of every program, or every drum. It keeps what it measures in a folder.
func (f font) measure(n note, cache string) ([]spectrogram, error) {
	measured := make([]spectrogram, n.count())
	path := filepath.Join(cache, fmt.Sprintf("%s-%d-%d", filepath.Base(string(f)), n.key, n.velocity))
	if kept, err := os.ReadFile(path); err == nil && len(kept) == binary.Size(measured) {
		_, err = binary.Decode(kept, binary.LittleEndian, measured)
		return measured, err
	}
	if err := f.record(n, measured, cache); err != nil {
		return nil, fmt.Errorf("cannot play %s: %w", f, err)
	}
	if !slices.ContainsFunc(measured, func(s spectrogram) bool { return s.energy() > silentEnergy }) {
		return nil, fmt.Errorf("%s makes no sound: name a General MIDI SoundFont, or a .cfg file of TiMidity++", f)
	}
	kept, err := binary.Append(nil, binary.LittleEndian, measured)
	return measured, errors.Join(err, os.WriteFile(path, kept, 0o666))
}

// The notes follow each other in slots, each of which begins with a pause.
const slotFrames, pauseFrames = 2.4 * rate, rate / 10

func (f font) record(n note, into []spectrogram, folder string) error {
	if _, err := os.Stat(string(f)); err != nil {
		return err
	}
	song, err := writeSong(n, folder)
	if err != nil {
		return err
	}
	defer os.Remove(song)
	command, sampleBytes, sample := f.player(song)
	pipe, err := command.StdoutPipe()
	if err != nil {
		return err
	}
	if err := command.Start(); err != nil {
		return err
	}
	frameBytes := 2 * sampleBytes
	slot, sound := make([]byte, slotFrames*frameBytes), make([]complex64, heardFrames)
	for i := 0; i < len(into) && err == nil; i++ {
		_, err = io.ReadFull(pipe, slot)
		for frame := range sound {
			at := (pauseFrames + frame) * frameBytes
			sound[frame] = complex(sample(slot[at:]), sample(slot[at+sampleBytes:]))
		}
		into[i] = *analyse(sound)
	}
	_, rest := io.Copy(io.Discard, pipe)
	return errors.Join(err, rest, command.Wait())
}

// player returns a command that writes a song's samples, with no effects, and how to read one of them.
func (f font) player(song string) (command *exec.Cmd, sampleBytes int, sample func([]byte) float32) {
	if filepath.Ext(string(f)) == ".cfg" {
		command = exec.Command("timidity", "-x", forgetPatches()+"source "+string(f), "-idqq", "--preserve-silence", "-EFreverb=d", "-EFchorus=d", "-s", strconv.Itoa(rate), "-OrS2sl", "-o", "-", song)
		return command, 3, func(b []byte) float32 { return float32(int32(b[0])<<8|int32(b[1])<<16|int32(b[2])<<24) / (1 << 31) }
	}
	command = exec.Command("fluidsynth", "-niq", "-o", "synth.default-soundfont=", "-R0", "-C0", "-r", strconv.Itoa(rate), "-O", "float", "-T", "raw", "-E", "little", "-F", "-", string(f), song)
	return command, 4, func(b []byte) float32 { return math.Float32frombits(binary.LittleEndian.Uint32(b)) }
}

// forgetPatches returns the lines that undo TiMidity++'s own configuration, which would fill a set's gaps from another.
func forgetPatches() string {
	var lines strings.Builder
	for _, bank := range []string{"bank", "drumset"} {
		fmt.Fprintln(&lines, bank, 0)
		for number := range 128 {
			fmt.Fprintln(&lines, "#extension undef", number)
		}
	}
	return lines.String()
}

func writeSong(n note, folder string) (path string, err error) {
	var events []midi.Event
	for i := range n.count() {
		channel, program, key, start := 0, byte(i), n.key, int64(i)*slotFrames+pauseFrames
		if n.isDrum() {
			channel, program, key = midi.DrumChannel, 0, byte(lowestDrum+i)
		}
		add := func(frame int64, kind, data1, data2 byte) {
			events = append(events, midi.Event{Frame: start + frame, Message: midi.New(kind, channel, data1, data2)})
		}
		add(-pauseFrames/2, midi.ProgramChange, program, 0)
		add(0, midi.NoteOn, key, n.velocity)
		add(held*rate, midi.NoteOff, key, 0)
		add(heard*rate, midi.ControlChange, midi.AllSoundOff, 0)
	}
	// TiMidity++ stops at the last note, so one more follows those that are measured. FluidSynth
	// would never stop if it were left on.
	end := int64(n.count())*slotFrames + pauseFrames
	events = append(events, midi.Event{Frame: end, Message: midi.New(midi.NoteOn, 0, middleC, 1)},
		midi.Event{Frame: end + pauseFrames, Message: midi.New(midi.NoteOff, 0, middleC, 0)})
	var song bytes.Buffer
	if err := smf.Write(&song, events, rate, end+pauseFrames); err != nil {
		return "", err
	}
	path = filepath.Join(folder, fmt.Sprintf("notes-%d.mid", os.Getpid()))
	return path, os.WriteFile(path, song.Bytes(), 0o666)
}

package fx

import (
	"math"
	"math/rand/v2"

	"github.com/keystack/keystack/internal/control"
	"github.com/keystack/keystack/internal/sound/dsp"
)

// SpaceSeconds is the longest response that a space plays.
const SpaceSeconds = 20

var spaceKind = kind{
	name:  SpaceEffect,
	about: "The reverberation of a real room, from its impulse response.",
	knobs: control.Table{
		fraction("mix", "Mix", "From the direct sound to the room alone.", 1, 0.25),
		level(0),
	},
	since:  2,
	trails: true,
	widens: true,
	files:  &fileKind{builtIn: smallHall, prepare: prepareSpace},
	build:  func(setup) effect { return new(space) },
}

// space mixes the sound with its convolution by a room's response.
type space struct {
	stereoConvolver
	dryGain, wetGain float32
	input            silence
}

// prepareSpace keeps the silence before the response, which is the room's own delay.
func prepareSpace(f *File, rate float64) ([]float32, error) {
	r := f.Response
	if err := r.Check(); err != nil {
		return nil, err
	}
	s := r.sides()
	if s = s.scaled(1 / s.peak()); s.frames() > SpaceSeconds*r.Rate {
		s = s.slice(0, SpaceSeconds*r.Rate)
	}
	if float64(r.Rate) != rate {
		s = s.resampled(float64(r.Rate), rate)
	}
	end := s.frames()
	for end > 1 && dsp.Louder(s[0][end-1], s[len(s)-1][end-1]) == 0 {
		end--
	}
	// The least power keeps a response with nothing in the middle of the band from being raised without bound.
	const leastPower = 1e-6
	unit := make([]float32, int(rate/10))
	unit[0] = 1
	flat := midrangePower(unit, rate)
	return s.slice(0, end).pack(func(side []float32) float64 {
		return max(midrangePower(append(side[:len(side):len(side)], make([]float32, len(unit))...), rate)/flat, leastPower)
	}), nil
}

// resampled takes out the filter's delay, as far as that cuts off none of its ringing before the first sound.
func (s sides) resampled(from, to float64) sides {
	resampler := dsp.NewResampler(from, to)
	padded := s.each(func(x []float32) []float32 { return append(x, make([]float32, 2*resampler.Latency())...) })
	out := s.each(func([]float32) []float32 { return make([]float32, int(float64(padded.frames())*to/from)) })
	made, _ := resampler.Process(out[0], out[len(s)-1], padded[0], padded[len(s)-1])
	return out.slice(min(out.onset(), int(float64(resampler.Latency())*to/from)), made)
}

// midrangePower weighs a response's power as instruments have theirs: mostly from 100 Hz to 1 kHz.
func midrangePower(response []float32, rate float64) (power float64) {
	var bass, treble dsp.OnePole
	bass.Tune(100 / rate)
	treble.Tune(1000 / rate)
	for _, x := range response {
		y := float64(treble.Low(0, bass.High(0, x)))
		power += y * y
	}
	return power
}

// smallHall returns noise that swells, and then dies away with the treble first.
func smallHall(rate float64) *File {
	const decaySeconds, delaySeconds, swellSeconds, brightest, dullest = 1.4, 0.012, 0.02, 9000, 1500
	const retuneFrames = 64
	random := rand.New(rand.NewPCG(1, 1))
	s := make(sides, 2).each(func([]float32) []float32 {
		samples := make([]float32, int(decaySeconds*rate))
		var tone dsp.OnePole
		for i := int(delaySeconds * rate); i < len(samples); i++ {
			t := float64(i)/rate - delaySeconds
			if i%retuneFrames == 0 {
				tone.Tune(min(brightest*math.Pow(float64(dullest)/brightest, t/decaySeconds)/rate, 0.45))
			}
			samples[i] = tone.Low(0, float32(random.NormFloat64()*min(t/swellSeconds, 1))) * dsp.Gain(-60*t/decaySeconds)
		}
		return fadeEnd(samples)
	})
	return &File{Response: &Response{int(rate), s[0], s[1]}}
}

func (s *space) tune(knobs []float64) { s.dryGain, s.wetGain = balance(knobs[0], knobs[1]) }

func (s *space) process(left, right []float32) {
	s.input.add(dsp.SilentEnd(left, right), len(left))
	wetLeft, wetRight := s.convolve(left, right)
	for i := range left {
		left[i], right[i] = s.dryGain*left[i]+s.wetGain*wetLeft[i], s.dryGain*right[i]+s.wetGain*wetRight[i]
	}
}

func (s *space) reset() {
	s.forget()
	s.input.frames = longSilence
}

// timing has no gap once the last sound has passed through, or a silence as long as the response would follow every tail.
func (s *space) timing() (latency, gap int) {
	if s.input.frames >= s.length() {
		return 0, 0
	}
	return 0, s.length()
}

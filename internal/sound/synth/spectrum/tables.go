package spectrum

import (
	"math"

	"github.com/keystack/keystack/internal/sound/dsp"
	"github.com/keystack/keystack/internal/sound/synth/kernel"
)

// Tone is one wave of some Settings.
type Tone struct {
	Key  int16
	Step int8 // of the cutoff
	Peak int8 // dB at the cutoff
}

// Pair names a wavetable, which fades from one tone to another.
type Pair struct {
	Settings uint64 // their Hash
	Cycles   int32
	Tones    [2]Tone
	Loop     Loop // if any, into which to read it
}

// Hash tells settings apart, in less room and time.
func (s *Settings) Hash() (hash uint64) {
	add := func(values ...float32) {
		for _, v := range values {
			hash = mix(hash + uint64(math.Float32bits(v)))
		}
	}
	add(s.Slope, s.Even, s.Pluck, s.Drive, s.KeySlope, s.Stretch, s.Ripple, s.LowCut, s.FormantTrack, s.Rolloff)
	add(s.Harmonics[:]...)
	for _, f := range s.Formants {
		add(f.Frequency, f.Gain, f.Width)
	}
	return hash
}

func mix(x uint64) uint64 {
	const odd = 0x9E3779B97F4A7C15
	x = (x + 1) * odd
	x = (x ^ x>>32) * odd
	return x ^ x>>32
}

const (
	// With fewer points, their rounding would gather in a few harmonics.
	fewestPoints, mostPoints = 256, 4096
	// It stays 90 dB under a full fundamental with cleanPoints. Each 3 dB less takes twice as many.
	cleanPoints = 40
	// A table grows to as many as mostLinearPoints, if it can then be read by straight lines.
	mostLinearPoints = 2048
	// faintestPartial is −84 dB. Interpolation may leave a strongestImage of a partial, 100 dB under the fundamental.
	faintestPartial, strongestImage = 6e-5, 1e-5

	// keptPoints is 1.4 MB, which holds the tables that a song comes back to most.
	keptPoints = 11 << 15
	sets, ways = 256, 4
)

// Tables makes wavetables when they are first played, and keeps the latest. A table depends on nothing but
// its Pair, so the sound is the same whatever has been kept.
type Tables struct {
	room kernel.LoopRoom
	// Kind is the kernels that pack tables and make loops.
	Kind kernel.Kind
	*Analyser
	index   [sets][ways]entry
	points  []uint32 // a ring
	written int      // ever

	tones [2]struct {
		partials []Partial
		store    [MostPartials]Partial
		levels   [MostPartials]float32
	}
	work     [2 * mostPoints]float32
	unlooped [mostPoints + kernel.Taps - 1]uint32
	inverse  *dsp.Inverse
}

type entry struct {
	pair           Pair
	start          int   // counted as written is
	at, size       int32 // in the ring
	unit           float32
	linear, looped bool
}

// NewTables returns an empty store, with room for a different table in each of some voices.
func NewTables(rate, voices int) *Tables {
	fourier()
	return &Tables{Analyser: NewAnalyser(rate), inverse: dsp.NewInverse(mostPoints), points: make([]uint32, max(keptPoints, voices*mostPoints/4))}
}

// Get returns a table, which lasts until the next call.
func (t *Tables) Get(s *Settings, pair Pair) kernel.Wavetable {
	first := pair.Tones[0]
	set := &t.index[mix(pair.Settings+uint64(first.Key)<<8+uint64(first.Step)+uint64(pair.Loop.Frames)<<24)%sets]
	oldest := &set[0]
	for i := range set {
		e := &set[i]
		if e.pair == pair && t.written-e.start <= len(t.points) {
			return t.table(e)
		}
		if e.size == 0 || oldest.size != 0 && e.start < oldest.start {
			oldest = e
		}
	}
	*oldest = t.build(s, pair)
	return t.table(oldest)
}

func (t *Tables) table(e *entry) kernel.Wavetable {
	return kernel.Wavetable{Points: t.points[e.at:][:e.size], Unit: e.unit, Linear: e.linear, Looped: e.looped}
}

func (t *Tables) build(s *Settings, pair Pair) entry {
	for i, tone := range pair.Tones {
		own := &t.tones[i]
		if own.partials = t.tones[0].partials; i == 0 || tone.Key != pair.Tones[0].Key {
			own.partials = append(own.store[:0], t.Partials(s, float32(tone.Key), int(pair.Cycles))...)
		}
		s.Levels(own.levels[:], own.partials, int(tone.Step), float32(tone.Peak))
	}
	size, linear := t.size(pair.Loop.Frames > 0)
	waves := t.work[:2*size]
	t.transform(waves, linear)

	points := t.unlooped[:size+kernel.Taps-1]
	e := entry{pair: pair, linear: linear, size: int32(len(points)), unit: t.Kind.Pack(points, waves, dsp.Peak(waves, nil))}
	if e.looped = pair.Loop.Frames > 0 && (s.Stretch != 0 || min(t.tones[0].levels[0], t.tones[1].levels[0]) > weakestLooped*e.unit); e.looped {
		e.size = pair.Loop.Frames + kernel.Lanes
	}
	if left := len(t.points) - t.written%len(t.points); left < int(e.size) {
		t.written += left
	}
	e.start, e.at, t.written = t.written, int32(t.written%len(t.points)), t.written+int(e.size)
	if e.looped {
		t.Kind.MakeLoop(t.table(&e).Points, kernel.Wavetable{Points: points, Unit: e.unit, Linear: e.linear}, int(pair.Loop.Rounds), &t.room)
	} else {
		copy(t.table(&e).Points, points)
	}
	return e
}

// size returns how many points the tones need, and whether that many may be joined by lines.
func (t *Tables) size(forLoop bool) (size int, linear bool) {
	size, lines := fewestPoints, fewestPoints
	for i := range t.tones {
		own := &t.tones[i]
		for size < mostPoints && float32(size)*own.levels[0]*own.levels[0] < cleanPoints {
			size *= 2
		}
		for n := range own.partials {
			if own.levels[n] <= faintestPartial {
				continue
			}
			bin, allowed := own.partials[n].Bin, strongestImage*own.levels[0]/own.levels[n]
			for size < mostPoints && square(image(bin, size)) >= allowed {
				size *= 2
			}
			for lines <= mostPoints && image(bin, lines) >= allowed {
				lines *= 2
			}
		}
	}
	if forLoop { // which is rounded twice, and so must start cleaner
		size = min(2*size, mostPoints)
	} else if lines <= mostLinearPoints {
		size = max(size, lines)
	}
	return size, lines <= size
}

// image returns the share of a partial that straight lines between a table's points leave at a false frequency.
// The spline leaves the square of that.
func image(bin, size int) float32 {
	if 2*bin >= size {
		return 1
	}
	return square(float32(bin) / float32(size-bin))
}

func square(x float32) float32 { return x * x }

// transform makes both tones at once: the first as the real part, and the way to the second as the imaginary.
func (t *Tables) transform(waves []float32, linear bool) {
	clear(waves)
	for i, part := range [...]complex128{1 - 1i, 1i} {
		own := &t.tones[i]
		for n := range own.partials {
			if own.levels[n] <= faintestPartial {
				continue
			}
			p := &own.partials[n]
			turns := float32(p.Bin) / float32(len(waves))
			kept := square(kernel.Sin(turns) / (2 * math.Pi * turns)) // by straight lines, and twice over by the spline
			if !linear {
				kept *= kept
			}
			half := complex(0, float64(own.levels[n]/(-2*kept))) * p.phase
			addSine(waves, p.Bin, half, part)
		}
	}
	t.inverse.Transform(waves)
}

// addSine adds a bin and its mirror image to a spectrum, which makes a sine in the real part of its inverse
// if the part is 1, and in the imaginary part if it is i.
func addSine(spectrum []float32, bin int, half, part complex128) {
	add := func(bin int, x complex128) {
		at := 2 * dsp.Bin(bin, len(spectrum)/2)
		spectrum[at] += float32(real(x))
		spectrum[at+1] += float32(imag(x))
	}
	add(bin, part*half)
	add(-bin, part*complex(real(half), -imag(half)))
}

package spectrum

import (
	"math"
	"math/bits"
	"sync"

	"github.com/keystack/keystack/internal/sound/dsp"
	"github.com/keystack/keystack/internal/sound/synth/kernel"
)

const (
	// Bands is how many octaves the noise is cut into.
	Bands = 9
	// LowestBand is the centre of the first, in Hz.
	LowestBand = 62.5
	// BandLevel is the RMS of each.
	BandLevel = 0.25
	// Pairs is how many loops the bands take, two to each.
	Pairs = (Bands + 1) / 2
	// NoiseUnit is the level of 1 in a loop. It leaves room for peaks of six times the RMS.
	NoiseUnit = headroom / kernel.PairFull
	headroom  = 6 * BandLevel
)

// Noise is a loop of noise for each band, over half a second long. Mixing them shapes noise for a
// fraction of what filters cost.
type Noise struct {
	loops [Pairs][]uint32 // each followed by a row from its start
	mask  int64
}

var noises sync.Map // by sample rate

// NoiseFor returns the noise at a sample rate. It is made once, and never changes.
func NoiseFor(rate int) *Noise {
	made, found := noises.Load(rate)
	if !found {
		made, _ = noises.LoadOrStore(rate, newNoise(rate))
	}
	return made.(*Noise)
}

// Row returns a pair of bands from some frame on.
func (n *Noise) Row(pair int, frame int64) *kernel.PairRow {
	return (*kernel.PairRow)(n.loops[pair][frame&n.mask:])
}

// Density returns a band's power for each Hz, as a share of all that it has, at a frequency. Neighbours
// overlap, and at one level add up to pink noise.
func Density(band int, hertz float32) float32 {
	octaves := dsp.Log2(hertz/LowestBand) - float32(band)
	if octaves <= -1 || octaves >= 1 {
		return 0
	}
	return (1 + dsp.Sine(1-2*max(octaves, -octaves))) / (2 * math.Ln2 * hertz)
}

func newNoise(rate int) *Noise {
	size := 1 << bits.Len(uint(rate/2))
	n, transform, work := &Noise{mask: int64(size - 1)}, dsp.NewInverse(size), make([]float32, 2*size)
	for pair := range n.loops {
		clear(work)
		for band, part := 2*pair, 1+0i; band < min(2*pair+2, Bands); band, part = band+1, 1i {
			addBand(work, band, part, float32(rate)/float32(size))
		}
		transform.Transform(work)
		n.loops[pair] = make([]uint32, size+len(kernel.PairRow{}))
		for i := range n.loops[pair] {
			x := work[2*(i&(size-1)):]
			n.loops[pair][i] = kernel.Pair(x[0]/headroom, x[1]/headroom)
		}
	}
	return n
}

// addBand gives each of a band's bins, which are some Hz apart, its level and a random phase.
func addBand(spectrum []float32, band int, part complex128, spacing float32) {
	sine := func(phase uint32) float64 { return float64(kernel.Sin(float32(int32(phase)) / kernel.Cycle)) }
	for bin := 1; bin < len(spectrum)/4 && float32(bin)*spacing < LowestBand*float32(int(2)<<band); bin++ {
		level := float64(BandLevel * sqrt(Density(band, float32(bin)*spacing)*spacing/2))
		phase := kernel.Scramble(uint32(band*len(spectrum)/2 + bin))
		addSine(spectrum, bin, complex(level*sine(phase), level*sine(phase+kernel.Cycle/4)), part)
	}
}

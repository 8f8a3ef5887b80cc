package tuner

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/dsp/window"
)

const (
	partials = 6
	// searchWidth is how far from its expected place, as a part of that, a partial is looked for.
	searchWidth = 0.02
	// A stiff string puts partial k sharp by k² − 1 times a small part. This is a likely size for
	// that part, and how much it may differ from one partial to the next.
	stretch, waver = 3e-4, 1e-5
	// leastHeight is the power, against the noise's, under which a peak is taken for noise.
	leastHeight = 5
	// leastNoise, as a part of the power, keeps the window's side lobes from passing for partials.
	leastNoise = 1e-4
)

// refine returns the fundamental that the partials near the multiples of a rough one imply. Each
// counts by how well it is known. They show how stiff the string is too, so the higher ones do not
// pull the result sharp when the fundamental is weak.
func (t *Tuner) refine(samples []float64, rough, noise float64) float64 {
	n := float64(len(samples))
	noise = max(noise, leastNoise*t.energy[len(samples)]/n)
	clear(t.work[copy(t.work, samples):])
	window.BlackmanHarris(t.work[:len(samples)])
	t.fft.Coefficients(t.spectrum, t.work)

	binHertz := t.rate / float64(len(t.work))
	// Until partials say otherwise, the rough pitch is right and the string is not stiff.
	line := fit{xx: 1 / (stretch * stretch)}
	line.add(0, 1, searchWidth*searchWidth)
	for k := 1.0; k <= partials; k++ {
		bin, height, ok := peakNear(t.spectrum, k*rough/binHertz)
		if !ok || height*height < leastHeight*noise*n {
			continue
		}
		// The Cramér–Rao bound on the relative error, with a factor for the window's losses.
		cycles := k * rough * n / t.rate
		variance := 0.2 * noise * n / (height * height * cycles * cycles)
		stiff := k*k - 1
		line.add(stiff, bin*binHertz/(k*rough), variance+(waver*stiff)*(waver*stiff))
	}
	return rough * line.intercept()
}

// fit is a straight line through points, by weighted least squares.
type fit struct{ weight, x, y, xx, xy float64 }

func (f *fit) add(x, y, variance float64) {
	f.weight += 1 / variance
	f.x, f.y = f.x+x/variance, f.y+y/variance
	f.xx, f.xy = f.xx+x*x/variance, f.xy+x*y/variance
}

func (f *fit) intercept() float64 {
	return (f.y*f.xx - f.x*f.xy) / (f.weight*f.xx - f.x*f.x)
}

// peakNear returns the place and height of the highest peak within searchWidth of a bin.
func peakNear(spectrum []complex128, expected float64) (bin, height float64, ok bool) {
	first, last := max(int(expected*(1-searchWidth)), 1), min(int(expected*(1+searchWidth))+1, len(spectrum)-2)
	for i := first; i <= last; i++ {
		before, top, after := cmplx.Abs(spectrum[i-1]), cmplx.Abs(spectrum[i]), cmplx.Abs(spectrum[i+1])
		if top > max(height, before) && top >= after && min(before, after) > 0 {
			bin, height, ok = float64(i)+vertex(math.Log(before), math.Log(top), math.Log(after)), top, true
		}
	}
	return bin, height, ok
}

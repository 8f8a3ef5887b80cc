package kernel

const (
	// MaxFrames is the most frames that a Row holds.
	MaxFrames = 1024
	// Lanes is the width of the widest vector, and the number of rows in a Batch.
	Lanes = 16
)

// Row is one channel of sound, with room for a last vector to run past the end.
type Row [MaxFrames + Lanes]float32

// Silence is a row of zeros that nobody writes to. As a shift it lets a sine skip the shifting.
var Silence = new(Row)

// Span is the frames of a row from one index up to another. It must not be empty.
//
// Only Mix, Pan and Send leave the frames after a span alone. The others may spoil up to Lanes of them,
// so a row is filled from left to right.
type Span struct{ From, To int }

// frames also makes the bounds check that assembly cannot.
func (s Span) frames() int32 {
	if s.From < 0 || s.To <= s.From || s.To > MaxFrames {
		panic("kernel: span outside the row")
	}
	return int32(s.To - s.From)
}

// Ramp is a gain that moves in a line. It counts frames rather than summing its slope, so that
// rounding does not depend on how the frames are split into calls.
type Ramp struct{ From, Slope, Elapsed float32 }

// Value returns the gain at the next frame.
func (r Ramp) Value() float32 { return r.From + r.Slope*r.Elapsed }

func (r Ramp) at(frame int) float32 { return r.From + r.Slope*(r.Elapsed+float32(frame)) }

// Aim sends the gain from its present value to a target, over a number of frames; with none
// it jumps.
func (r *Ramp) Aim(target float32, frames int) {
	from := r.Value()
	// Rounding leaves a ramp slightly short. Closing that gap lets it come to rest.
	if gap := target - from; frames == 0 || gap*gap <= 1e-12*(target*target+r.From*r.From) {
		*r = Ramp{From: target}
		return
	}
	*r = Ramp{From: from, Slope: (target - from) / float32(frames)}
}

// Scaled returns the ramp times a factor.
func (r Ramp) Scaled(factor float32) Ramp {
	return Ramp{r.From * factor, r.Slope * factor, r.Elapsed}
}

// Silent reports whether the gain rests at zero.
func (r Ramp) Silent() bool { return r.From == 0 && r.Slope == 0 }

// Mix adds in × gain to out.
func (k Kind) Mix(gain *Ramp, in, out *Row, s Span) {
	n := s.frames()
	if !k.mix(gain, &in[s.From], &out[s.From], n) {
		mixPlain(*gain, in[s.From:s.To], out[s.From:s.To])
	}
	gain.Elapsed += float32(n)
}

// Pan adds in to two rows, each with its gain.
func (k Kind) Pan(toLeft, toRight *Ramp, in, left, right *Row, s Span) {
	n := s.frames()
	if !k.pan(toLeft, &in[s.From], &left[s.From], &right[s.From], toRight, n) {
		panPlain(toLeft, toRight, in[s.From:s.To], left[s.From:s.To], right[s.From:s.To])
	}
	toLeft.Elapsed += float32(n)
	toRight.Elapsed += float32(n)
}

// Widen sets two rows to those under them, plus a pair of sides. Each side goes to its own row with the first
// gain, and to the other with the second. The ramps must have begun together.
func (k Kind) Widen(gains *[2]Ramp, sides [2]*Row, out *[2]Row, under [2]*Row, s Span) {
	n := s.frames()
	if !k.widen(gains, &sides[0][s.From], &sides[1][s.From], &out[0][s.From], &under[0][s.From], &under[1][s.From], n) {
		for i := s.From; i < s.To; i++ {
			near, far, left, right := gains[0].at(i-s.From), gains[1].at(i-s.From), sides[0][i], sides[1][i]
			out[0][i], out[1][i] = under[0][i]+near*left+far*right, under[1][i]+far*left+near*right
		}
	}
	gains[0].Elapsed += float32(n)
	gains[1].Elapsed += float32(n)
}

// Send adds left and right to the first two rows of a bus, and their sum to the other two, each with its gain.
func (k Kind) Send(gains *[4]float32, left, right *Row, bus *[4]Row, s Span) {
	if !k.send(gains, &left[s.From], &right[s.From], &bus[0][s.From], s.frames()) {
		sendPlain(gains, left, right, bus, s)
	}
}

// Ring multiplies out by dry + by.
func (k Kind) Ring(dry *Ramp, out, by *Row, s Span) {
	n := s.frames()
	if !k.ring(dry, &out[s.From], &by[s.From], n) {
		ringPlain(dry, out[s.From:s.To], by[s.From:s.To])
	}
	dry.Elapsed += float32(n)
}

// Noise is a source of white noise. Each sample is a hash of a counter, so lanes need no state.
type Noise struct {
	Counter uint32
	Gain    Ramp
}

// Noise sets out to under plus the noise.
func (k Kind) Noise(source *Noise, out, under *Row, s Span) {
	n := s.frames()
	if !k.noise(source, &out[s.From], &under[s.From], n) {
		noisePlain(source, out[s.From:s.To], under[s.From:s.To])
	}
	source.Counter += uint32(n)
	source.Gain.Elapsed += float32(n)
}

// Odd multipliers with well-mixed bits.
const scrambleA, scrambleB = 0x9E3779B1, 0x85EBCA6B

// Scramble hashes a number. Successive numbers give independent results.
func Scramble(x uint32) uint32 {
	x = (x ^ x>>15) * scrambleA
	x = (x ^ x>>15) * scrambleB
	return (x ^ x>>15) * scrambleA
}

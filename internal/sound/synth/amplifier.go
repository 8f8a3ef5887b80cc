package synth

import "github.com/keystack/keystack/internal/sound/synth/kernel"

// noteLevel puts one saw near −15 dBFS at the default channel volume, which leaves room for chords.
const noteLevel = 0.25

// silentGain is −100 dB, where a voice can be cut off.
const silentGain = 1e-5

// amplifier shapes a voice's level and places it on its part's bus.
type amplifier struct {
	schedule
	envelope envelope
	gains    [2]kernel.Ramp
}

// settling returns how long the amplifier takes over a changed control: the usual time, unless that
// would blunt the peak of a short attack.
func (a *amplifier) settling(now int64, t *timebase) int {
	if toPeak := a.envelope.start + a.envelope.attack - now; !a.envelope.released && toPeak > 0 {
		return int(min(max(toPeak, int64(t.declick)), int64(t.smoothing)))
	}
	return t.smoothing
}

// amplify adds a block of the voice's rows to a sum, and finds out when the voice has ended.
func (v *voice) amplify(k kernel.Kind, rows []kernel.Row, to *sum, start int64, frames int) {
	a := &v.amp
	for at := 0; at < frames; {
		if now := start + int64(at); now >= a.due && !v.planAmplifier(now) {
			v.state = ended
			return
		}
		span := a.span(start, at, frames)
		to.add(k, &a.gains, rows, span, frames)
		at = span.To
	}
}

// planAmplifier reports false when nothing is left to sound.
func (v *voice) planAmplifier(now int64) bool {
	a, p := &v.amp, v.patch
	a.start()
	if a.envelope.over(now) || v.spent(now) {
		return a.fadeOut(now, v.lastFade(now))
	}
	length, corner := a.envelope.segment(now)
	frames := a.next(now, min(length/a.envelope.strides(now, p.lean), v.lfoStride(now, v.routedTo(toLevel)|v.routedTo(toPan))), corner)

	level := v.gain * a.envelope.at(a.due) * v.levelModulation(a.due)
	pan := clamp(v.edit.panOr(p.amp.pan)+p.key.pan*v.octave(a.due)+v.modulation(toPan, a.due), -1, 1)
	a.gains[0].Aim(level*sqrt(1-pan), frames)
	a.gains[1].Aim(level*sqrt(1+pan), frames)
	return true
}

// lastFade returns the frames in which a spent voice fades. A lean one is still faintly heard by then, so unless
// it is falling fast anyway, a cymbal or a held string dies away instead of stopping.
func (v *voice) lastFade(now int64) int {
	const shareOfAge = 6
	if e := &v.amp.envelope; !v.patch.lean || e.released || e.over(now) {
		return v.time.smoothing
	}
	return max(int(min(now-v.born, int64(shareOfAge*v.time.rate))/shareOfAge), v.time.smoothing)
}

// fadeOut ramps down what is left of the gains, and reports false if nothing is.
func (a *amplifier) fadeOut(now int64, frames int) bool {
	if abs(a.gains[0].Value())+abs(a.gains[1].Value()) < silentGain {
		return false
	}
	a.due, a.settle = now+int64(frames), 0
	a.gains[0].Aim(0, frames)
	a.gains[1].Aim(0, frames)
	return true
}

package synth

// Work estimates what it takes to render a note that is held for some seconds. Only its ratios mean anything.
func (p *Patch) Work(held float64) float64 {
	const heard = 0.6   // of a fall by 60 dB, before a voice is spent
	const perNote = 0.8 // for its tables, and the many ramps of its start and end
	seconds := float32(held) + heard*p.amp.envelope.release
	if p.voice.oneShot != 0 && p.amp.envelope.sustain == 0 {
		seconds = heard * p.amp.envelope.decay
	}
	if p.steadyLevel == 0 {
		seconds = min(seconds, heard*p.longestDecay)
	}
	return float64(perNote + seconds*p.workPerFrame())
}

// workPerFrame is in about nanoseconds, with AVX2.
func (p *Patch) workPerFrame() float32 {
	const perChannel, perSection, perWave, perTable, perLoop, perPartial = 1, 1, 0.5, 1.2, 0.25, 0.3
	s := &p.structure
	work := float32(s.channels) * (perChannel + perSection*float32(s.sections))
	for i, o := range s.osc {
		switch copies := float32(o.copies); {
		case p.osc[i].level == 0:
		case o.shape != wavetable:
			work += perWave * copies
		case p.routed[toPitch] != 0 || p.ensemble != 0 || p.pitch.amount != 0:
			work += perTable * copies
		default:
			work += perLoop * copies
		}
	}
	for _, partial := range p.partials {
		if partial.level != 0 {
			work += perPartial
		}
	}
	return work
}

package main

import (
	"slices"

	"github.com/keystack/keystack/internal/control"
)

func attack(least, most float64) bound { return ratio("amp.attack", least, most) }

// release is drawn towards its least, since a recording's includes the room, and tails take time to play.
func release(least, most float64) bound { return ratio("amp.release", least, most).near(least, 0.1) }

func pitched(track float64) family {
	return family{bounds: timbre(track), lowest: 36, highest: 96,
		rules: []rule{hasFundamental(45, 0.2, 15), hasFundamental(64, 0.2, 15), hasFundamental(74, 0, 18), hasFundamental(83, 0, 18),
			hasFundamental(83, 0.2, 15)}}
}

// struck has a prompt sound and an aftersound, and a thump.
func struck() family {
	return pitched(0.7).with(faintNoise(-2, 1)...).with(ratio("bands.decay", 0.02, 0.5), ratio("bands.high", 0.02, 0.25),
		linear("bands.track", 0, 1).near(0.2, 0.1),
		linear("brightness.damping", 0.1, 1.5).near(0.4, 0.2), ratio("brightness.hold", 0.01, 2).near(0.15, 0.1),
		ratio("osc1.decay", 0.25, 30), ratio("amp.decay", 0.3, 8), ratio("amp.sustain", 0.25, 0.6),
		linear("key.decay", 0.1, 1).near(0.5, 0.2), attack(0.001, 0.003), release(0.08, 0.6)).
		obeying(opens(0.5), hasFundamental(45, 0.9, 14), hasFundamental(83, 0.9, 14))
}

func plucked() family {
	return struck().with(linear("spectrum.pluck", 0.04, 0.3).near(0.13, 0.1)).obeying(darkens(2.2), opens(1.2))
}

// stringed rings on for longer than the recordings are measured, and its high keys die sooner than its low ones.
func stringed() family {
	return plucked().with(linear("key.decay", 0.4, 1), ratio("osc1.decay", 6, 30)).obeying(fades(4.5))
}

// sustained holds its level, after a noise at the start.
func sustained(track float64) family {
	return pitched(track).with(faintNoise(-12, 0.6)...).with(linear("bands.track", 0, 1).near(0.3, 0.1),
		linear("brightness.rise", -1.5, 4).near(0.5, 0.2), ratio("brightness.attack", 0.03, 0.6).near(0.12, 0.1),
		ratio("amp.decay", 0.2, 2), linear("amp.sustain", 0.65, 1).near(0.9, 0.1), attack(0.015, 0.1), release(0.1, 0.4))
}

// breathy has noise, of up to some dB, for as long as it sounds.
func breathy(loudest float64) family {
	return sustained(0.7).with(faintNoise(loudest, 1)...).with(ratio("bands.sustain", 0.1, 1))
}

// synthetic may do whatever the voice can.
func synthetic() family {
	return sustained(1).with(linear("brightness.damping", -0.3, 1.5).near(0, 0.2), ratio("brightness.hold", 0.02, 3).near(0.3, 0.1),
		linear("brightness.rise", -4, 5).near(0, 0.2), ratio("brightness.attack", 0.03, 2.5).near(0.3, 0.1),
		ratio("amp.decay", 0.2, 12), ratio("amp.sustain", 0.25, 1).near(0.8, 0.1), attack(0.002, 0.05), release(0.07, 0.5))
}

func pad() family { return synthetic().with(attack(0.15, 0.8), release(0.6, 2)) }

// programFamily returns that of a program, counted from 0.
func programFamily(program int, start control.Values) family {
	is := func(programs ...int) bool { return slices.Contains(programs, program) }
	var f family
	switch {
	case program <= 5: // pianos
		f = stringed().obeying(opens(4), darkens(3.5)).with(release(0.25, 0.6), ratio("osc1.decay", 9, 30),
			linear("velocity.cutoff", 1, 3.5), linear("brightness.damping", 0.2, 1.5))
	case program <= 7, program >= 24 && program <= 27:
		f = stringed().from(40, 88)
	case program <= 14, is(108): // bars and bells
		f = struck().with(release(0.5, 2.6), linear("body.track", 0, 1), ratio("osc1.level", 0.6, 1)).from(48, 96)
	case is(15, 46, 104, 107): // no dampers
		f = plucked().with(release(0.6, 2.4))
	case is(19):
		f = sustained(1).with(release(0.4, 1.4))
	case program <= 18: // tonewheels
		f = sustained(1).with(attack(0.002, 0.01), release(0.04, 0.15), linear("brightness.rise", -3, 0)).
			obeying(hasFundamental(45, 0.2, 2), hasFundamental(64, 0.2, 2))
	case program <= 23, is(109, 111):
		f = sustained(0.7).with(release(0.07, 0.3)).from(48, 90)
	case is(29, 30):
		f = synthetic().with(linear("spectrum.drive", 12, 36), linear("body.track", 0, 0.3), attack(0.002, 0.01),
			ratio("amp.sustain", 0.25, 0.6), ratio("amp.decay", 1, 30)).from(40, 88)
	case is(28):
		f = plucked().with(ratio("osc1.decay", 1.6, 30), linear("key.decay", 0.1, 0.4)).from(40, 88)
	case is(31): // a few pure modes over a plain fundamental
		f = struck().without("formant").without("spectrum.").without("body.").with(ratio("osc1.level", 0.2, 1)).from(40, 88)
	case is(105, 106):
		f = plucked().from(40, 88)
	case is(38, 39):
		f = synthetic().with(ratio("amp.sustain", 0.1, 1), attack(0.001, 0.005), release(0.06, 0.15)).obeying(hasFundamental(28, 0.3, 3.5)).from(24, 60)
	case program <= 37:
		f = plucked().with(release(0.07, 0.25), ratio("amp.sustain", 0.45, 0.6)).obeying(hasFundamental(28, 0.3, 3.5)).from(24, 60)
	case is(40, 41, 110):
		f = breathy(-22).with(attack(0.03, 0.15), release(0.2, 0.5)).from(48, 96)
	case is(42, 43):
		f = breathy(-22).with(attack(0.04, 0.15), release(0.25, 0.6)).from(28, 72)
	case is(44):
		f = breathy(-20).with(release(0.4, 1.1))
	case is(45, 47, 55): // over at once, whatever the key does
		f = struck().with(faintNoise(6, 3)...).with(release(0.6, 2), ratio("osc1.level", 0.6, 1), attack(0.002, 0.02)).from(36, 78).without("amp.sustain")
	case is(48, 52, 53, 54):
		f = breathy(-20).with(attack(0.14, 0.25), release(0.5, 1.2)).from(36, 88)
	case is(49):
		f = breathy(-20).with(attack(0.35, 0.7), release(0.8, 1.5))
	case is(50, 51):
		f = pad().with(attack(0.15, 0.4), release(0.6, 1.4), linear("amp.sustain", 0.65, 1))
	case is(62, 63):
		f = synthetic().with(linear("amp.sustain", 0.65, 1)).obeying(opens(3))
	case is(57, 58, 60, 66, 67):
		f = sustained(0.5).obeying(opens(3)).from(34, 74)
	case program <= 65:
		f = sustained(0.5).obeying(opens(3)).from(50, 86)
	case is(70):
		f = sustained(0.5).obeying(opens(1)).from(34, 74)
	case program <= 71:
		f = sustained(0.7).obeying(opens(1)).from(50, 91)
	case is(75, 76, 77):
		f = breathy(-4).with(linear("body.track", 0, 1)).from(54, 96)
	case program <= 79:
		f = breathy(-14).with(linear("body.track", 0, 1)).from(59, 96)
	case program <= 87:
		f = synthetic()
	case is(88, 90, 96, 98, 99, 100, 102, 103): // pads with an attack
		f = pad().with(attack(0.002, 0.05), ratio("amp.sustain", 0.05, 1))
	default:
		f = pad()
	}
	if start["bands.level"] == 0 {
		f = f.without("bands.")
	}
	switch {
	case is(9, 14): // high modes outshine the fundamental
		f = f.with(ratio("osc1.level", 0.2, 1))
	case is(47): // its principal mode outlasts the rest
		f = f.with(ratio("osc1.decay", 3, 30), ratio("amp.decay", 3, 8), linear("key.decay", 0.1, 0.4)).
			obeying(hasFundamental(41, 0.6, -2), hasFundamental(53, 0.6, -2))
	case is(27, 109): // deep formants would bury some keys' fundamentals
		for key := byte(49); key < 96; key += 4 {
			f = f.obeying(hasFundamental(key, 0, 14))
		}
	case is(53):
		f = f.with(attack(0.02, 0.15))
	case is(72, 73, 75, 76, 77): // the breath is plain to hear
		f = f.with(linear("bands.level500", -15, -4), linear("bands.level1k", -15, -4), linear("bands.level2k", -20, -8), ratio("bands.sustain", 0.6, 1))
	}
	switch f = f.with(modes(start, 1, 30)...); {
	case is(16, 17, 18): // a loud quint blurs the harmony
		f = f.with(ratio("partial2.level", 0.002, 0.25))
	case is(31): // and loud high modes are shrill on high keys
		f = f.with(ratio("partial4.level", 0.002, 0.2), ratio("partial5.level", 0.002, 0.1))
	}
	return f
}

// drumFamily lets a drum's modes be retuned a little. One with a spectrum is a cymbal.
func drumFamily(key int, start control.Values) family {
	f := family{bounds: noise(12, 20), rules: []rule{fullScale, smooth}}.with(modes(start, 1.06, 30)...).with(ratio("amp.decay", 0.03, 6))
	if start["amp.attack"] >= 0.005 { // it is shaken, scraped or blown
		f = f.with(attack(0.005, 0.3))
	}
	switch key {
	case 56, 67, 68, 80, 81: // bells and blocks ring clear after the stroke
		f = f.with(noise(12, 0.25)...)
	case 75, 76, 77:
		f = f.with(noise(12, 0.15)...).with(modes(start, 1.06, 0.5)...)
	case 44: // the hats meet more slowly than a stick
		f = f.with(attack(0.01, 0.03))
	case 70: // the sets' shakers are much alike, so the maracas are kept short
		f = f.with(ratio("amp.decay", 0.03, 0.04))
	case 59: // the sets give both rides nearly one sound, so this one is kept darker and softer
		f = f.with(linear("bands.level8k", -30, -6), linear("bands.level16k", -40, -14), attack(0.008, 0.02))
	}
	if start["spectrum.on"] == 0 {
		if start["partial1.level"] == 0 { // something of a rattle must be left at the lowest sample rate
			f = f.with(linear("bands.level4k", -3, 12))
		}
		return f
	}
	return f.with(body(15)...).with(linear("spectrum.slope", -6, 3), ratio("osc1.level", 0.05, 1), ratio("osc1.decay", 0.1, 30),
		ratio("brightness.cutoff", 3000, 20000), linear("brightness.damping", 0, 1), ratio("brightness.hold", 0.02, 2)).
		obeying(rings(0, 16, 0.65), rings(16, 21, 0.55), rings(21, bandCount, 0.25))
}

package spectrum

import (
	"reflect"
	"slices"
	"testing"

	"github.com/keystack/keystack/internal/sound/synth/kernel"
)

func piano() *Settings {
	s := &Settings{Source: Source{Slope: -4, Pluck: 0.12}, Stretch: 17, Ripple: 4, LowCut: 100, Rolloff: 15}
	for i := range s.Formants {
		s.Formants[i] = Formant{Frequency: 300 * float32(i+1), Gain: 6, Width: 0.7}
	}
	return s
}

func pairOf(s *Settings, key, step int) Pair {
	return Pair{Settings: s.Hash(), Cycles: int32(s.Cycles(float32(key))), Tones: [2]Tone{{Key: int16(key), Step: int8(step)}, {Key: int16(key), Step: int8(step + 1)}}}
}

func TestTablesAreTheSameWhateverHasBeenKept(t *testing.T) {
	tables, s := NewTables(48000, 1), piano()
	first := map[Pair][]uint32{}
	for range 2 {
		for key := 21; key <= 108; key++ {
			for step := 15; step < 19; step++ {
				pair := pairOf(s, key, step)
				if points := tables.Get(s, pair).Points; first[pair] == nil {
					first[pair] = slices.Clone(points)
				} else if !slices.Equal(points, first[pair]) {
					t.Fatalf("%+v has changed", pair)
				}
			}
		}
	}
	if tables.written < 2*len(tables.points) {
		t.Errorf("%d points have not gone round the store", tables.written)
	}
}

func TestATableIsMadeOnce(t *testing.T) {
	tables, s := NewTables(48000, 1), piano()
	tables.Get(s, pairOf(s, 60, 16))
	written := tables.written
	if tables.Get(s, pairOf(s, 60, 16)); tables.written != written {
		t.Error("it was made again")
	}
}

func TestHashCoversEverySetting(t *testing.T) {
	s := piano()
	seen := map[uint64]bool{s.Hash(): true}
	var change func(v reflect.Value)
	change = func(v reflect.Value) {
		switch v.Kind() {
		case reflect.Struct:
			for i := range v.NumField() {
				change(v.Field(i))
			}
		case reflect.Array:
			for i := range v.Len() {
				change(v.Index(i))
			}
		default:
			if v.SetFloat(v.Float() + 1); seen[s.Hash()] {
				t.Errorf("the change to %+v leaves the hash as it was", *s)
			}
			seen[s.Hash()] = true
		}
	}
	change(reflect.ValueOf(s).Elem())
}

// BenchmarkTable is what the first note of a key adds to its block.
func BenchmarkTable(b *testing.B) {
	tables, s := NewTables(48000, 1), piano()
	pair, kinds := pairOf(s, 48, 16), kernel.Available()
	pair.Loop, tables.Kind = s.Loop(130.81/48000/float32(pair.Cycles)), kinds[len(kinds)-1]
	for b.Loop() {
		tables.build(s, pair)
	}
}

// BenchmarkNoise is what the bands add to every start.
func BenchmarkNoise(b *testing.B) {
	for b.Loop() {
		newNoise(48000)
	}
}

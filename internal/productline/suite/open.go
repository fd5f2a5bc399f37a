package suite

import (
	"fmt"
	"iter"

	"github.com/geosat-solver/geosat/internal/base/memory"
)

// maxOpenBytes bounds the bits that stand for all tuples.
const maxOpenBytes = 64 << 30

// stem is a tuple without one of its choices, in descending order and then none.
type stem [MaxStrength - 1]choice

// openTuples holds the tuples that are neither covered nor known to be impossible. For
// each stem it has the choices that complete one, so a tuple is there once for each of
// its choices.
type openTuples struct {
	strength, words int
	bits            []uint64
}

// newOpenTuples returns an empty set.
func newOpenTuples(strength, choices int) (*openTuples, error) {
	n := float64(choices)
	stems, words := []float64{1: 1, 2: n, 3: n * (n - 1) / 2}[strength], wordsFor(choices)
	bytes := 8 * stems * float64(words)
	if bytes > maxOpenBytes {
		return nil, fmt.Errorf("%d independent features have too many combinations of %d; cover fewer of them", choices/2, strength)
	}
	if err := memory.Reserve(memory.Size(bytes)); err != nil {
		return nil, err
	}
	return &openTuples{strength, words, make([]uint64, int(stems)*words)}, nil
}

// of returns the choices that complete a stem.
func (o *openTuples) of(s stem) bitset {
	index := max(int(s[0]), 0)
	if s[1] != none {
		index = index*(index-1)/2 + int(s[1])
	}
	return o.bits[index*o.words:][:o.words]
}

func (o *openTuples) remove(u tuple) {
	for i, s := range [...]stem{{u[1], u[2]}, {u[0], u[2]}, {u[0], u[1]}} {
		if i < o.strength {
			o.of(s).remove(int(u[i]))
		}
	}
}

// stems yields the stems that are made of some choices.
func stems(strength int, choices []choice) iter.Seq[stem] {
	return stemsIf(strength, choices, func(choice) bool { return true })
}

// stemsIf is stems without those whose earliest choice does not fit when its turn comes.
func stemsIf(strength int, choices []choice, fits func(choice) bool) iter.Seq[stem] {
	return func(yield func(stem) bool) {
		if strength == 1 {
			yield(stem{none, none})
			return
		}
		for i, c := range choices {
			if !fits(c) {
				continue
			}
			for s := range stemsWith(strength, c, choices[i+1:]) {
				if !yield(s) {
					return
				}
			}
		}
	}
}

// stemsWith yields the stems that are made of c and some other choices.
func stemsWith(strength int, c choice, others []choice) iter.Seq[stem] {
	return func(yield func(stem) bool) {
		switch strength {
		case 2:
			yield(stem{c, none})
		case 3:
			for _, other := range others {
				if other != c^1 && !yield(stem{max(c, other), min(c, other)}) {
					return
				}
			}
		}
	}
}

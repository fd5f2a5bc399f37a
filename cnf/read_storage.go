package cnf

import (
	"fmt"
	"math/bits"
	"unsafe"

	"github.com/geosat-solver/geosat/internal/base/memory"
)

// resized returns a copy of s with room for size elements. An allocation that
// the system refuses ends a Go program, so a large one is weighed first. It
// counts twice, since the smaller copies before it still hold their addresses.
func resized[T any](s []T, size int) ([]T, error) {
	var element T
	need := memory.Size(size) * memory.Size(unsafe.Sizeof(element))
	if err := memory.Reserve(need); err != nil {
		return s, err
	}
	if need > 16*memory.MiB && memory.Used()+2*need > memory.Available() {
		return s, fmt.Errorf("the formula does not fit in memory: reading on needs another %d MiB", need/memory.MiB)
	}
	return append(make([]T, 0, size), s...), nil
}

// withRoom returns s with room for one more element.
func withRoom[T any](s []T) ([]T, error) {
	if len(s) < cap(s) {
		return s, nil
	}
	return resized(s, max(len(s)+len(s)/2, 64))
}

// varSet is a set of variables, a bit each, so that repeats cost no memory.
type varSet []uint64

func (s *varSet) add(v int) {
	if missing := v/64 + 1 - len(*s); missing > 0 {
		*s = append(*s, make([]uint64, missing)...)
	}
	(*s)[v/64] |= 1 << (v % 64)
}

func (s *varSet) has(v int) bool { return v/64 < len(*s) && (*s)[v/64]>>(v%64)&1 != 0 }

// sorted lists the variables in ascending order; nil if there are none.
func (s *varSet) sorted() ([]int, error) {
	size := 0
	for _, word := range *s {
		size += bits.OnesCount64(word)
	}
	if size == 0 {
		return nil, nil
	}
	vars, err := resized[int](nil, size)
	if err != nil {
		return nil, err
	}
	for i, word := range *s {
		for ; word != 0; word &= word - 1 {
			vars = append(vars, 64*i+bits.TrailingZeros64(word))
		}
	}
	return vars, nil
}

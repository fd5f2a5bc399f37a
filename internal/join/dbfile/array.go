package dbfile

import (
	"fmt"
	"slices"
	"sort"
	"sync/atomic"
	"unsafe"

	"github.com/geosat-solver/geosat/internal/join/relation"
)

// rule says what an array's words must be like, so that none leads outside another array.
type rule struct {
	limit   uint64 // they are below it
	ascends bool
}

func (r rule) allows(words []uint32) bool {
	if !r.ascends {
		return uint64(slices.Max(words)) < r.limit
	}
	for i, word := range words[1:] {
		if words[i] >= word {
			return false
		}
	}
	return uint64(words[len(words)-1]) < r.limit
}

var anyWords = rule{limit: 1 << 32}

func below(limit uint32, ascends bool) rule { return rule{limit: uint64(limit), ascends: ascends} }

// array verifies each block of some words when it is first read.
type array struct {
	extent
	rule
	file     *File
	cells    []uint32
	verified []atomic.Uint64 // a bit for each block
}

// words returns an extent's words as they lie, or nil if there are none.
func (f *File) words(e extent) []uint32 {
	size := uint64(len(f.data))
	if f.require(e.offset%4 == 0 && e.offset <= size && 4*uint64(e.words) <= size-e.offset); f.invalid || e.words == 0 {
		return nil
	}
	return unsafe.Slice((*uint32)(unsafe.Pointer(&f.data[e.offset])), e.words)
}

// array returns the words of an extent, none of which it reads.
func (f *File) array(e extent, r rule) relation.Array {
	if f.require(uint64(e.firstSum)+e.blocks() <= uint64(len(f.sums))); f.invalid {
		return relation.Array{}
	}
	a := &array{extent: e, rule: r, file: f, cells: f.words(e), verified: make([]atomic.Uint64, e.blocks()/64+1)}
	f.arrays = append(f.arrays, a)
	return relation.Array{Cells: a.cells, Verify: a.verify}
}

func (a *array) verify(from, to uint32) {
	if from > to || to > a.words {
		a.file.damaged(a.offset)
	}
	if from == to {
		return
	}
	for block := from / blockWords; block <= (to-1)/blockWords; block++ {
		if a.verified[block/64].Load()>>(block%64)&1 == 0 {
			a.verifyBlock(block)
		}
	}
}

func (a *array) verifyBlock(block uint32) {
	f, first := a.file, block*blockWords
	if f.closed.Load() {
		panic(relation.Damage{Err: fmt.Errorf("%s: the database is closed", f.name)})
	}
	words := a.cells[first:][:min(a.words-first, blockWords)]
	if checksum(bytesOf(words))^f.catalog.salt != f.sums[a.firstSum+block] || !a.allows(words) ||
		a.ascends && first > 0 && a.cells[first-1] >= words[0] {
		f.damaged(a.offset + 4*uint64(first))
	}
	a.verified[block/64].Or(1 << (block % 64))
}

func (f *File) damaged(offset uint64) {
	panic(relation.Damage{Err: fmt.Errorf("%s: the database is damaged near byte %d; load it again", f.name, offset)})
}

func length(a *relation.Array) uint32 { return uint32(len(a.Cells)) }

func all(a *relation.Array) []uint32 { return a.Slice(0, length(a)) }

// search returns the first place from one up to another where a test holds, or the latter.
func search(from, to uint32, holds func(uint32) bool) uint32 {
	return from + uint32(sort.Search(int(to-from), func(i int) bool { return holds(from + uint32(i)) }))
}

// seek returns where a word is, or would be, in a sorted part of an array.
func seek(a *relation.Array, from, to, word uint32) (at uint32, found bool) {
	at = search(from, to, func(i uint32) bool { return a.At(i) >= word })
	return at, at < to && a.At(at) == word
}

func find(a *relation.Array, word uint32) (at uint32, found bool) { return seek(a, 0, length(a), word) }

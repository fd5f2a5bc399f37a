package dbfile

import (
	"fmt"
	"sort"
	"sync/atomic"
	"unsafe"

	"github.com/geosat-solver/geosat/internal/join/relation"
)

// rule says what an array's words must be like, so that none leads outside another array.
type rule struct {
	limit   uint64 // they are below it
	ascends bool
	isSums  bool // its own checksums are in the catalog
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

// array returns the words of an extent, none of which it reads.
func (f *File) array(e extent, r rule) relation.Array {
	sums, size := uint64(f.catalog.sums.words), uint64(len(f.data))
	if r.isSums {
		sums = uint64(len(f.catalog.sumsSums))
	}
	f.require(e.offset%4 == 0 && e.offset <= size && 4*uint64(e.words) <= size-e.offset && uint64(e.firstSum)+e.blocks() <= sums)
	if f.invalid || e.words == 0 {
		return relation.Array{Verify: (&array{file: f}).verify}
	}
	a := &array{extent: e, rule: r, file: f, verified: make([]atomic.Uint64, e.blocks()/64+1)}
	a.cells = unsafe.Slice((*uint32)(unsafe.Pointer(&f.data[e.offset])), e.words)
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
	var sum uint32
	if a.isSums {
		sum = f.catalog.sumsSums[a.firstSum+block]
	} else {
		sum = f.sums.At(a.firstSum + block)
	}
	words := a.cells[first:][:min(a.words-first, blockWords)]
	intact := checksum(bytesOf(words)) == sum
	if a.ascends {
		for i := max(first, 1); i < first+uint32(len(words)); i++ {
			intact = intact && a.cells[i-1] < a.cells[i]
		}
	}
	for _, word := range words {
		intact = intact && uint64(word) < a.limit
	}
	if !intact {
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

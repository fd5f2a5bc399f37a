package tetris

import (
	"encoding/binary"
	"math/big"
	"slices"

	"github.com/geosat-solver/geosat/internal/base/bignum"
)

// memo remembers the count below a frontier. The live nodes of the input's trie
// are all that remains of the formula, so equal frontiers at one level have
// equal counts. Keys are whole, not hashes.
type memo struct {
	counts map[string]memoCount
	levels []memoLevel
	sorted []uint32
	key    []byte

	bytes, maxBytes int64
	extra           int64 // bytes that the owner keeps beside each entry
}

type memoCount struct {
	word uint64
	big  *big.Int // nil if word holds the count
}

// memoLevel tells whether remembering pays at a level. In a cyclic join most
// levels never see a frontier twice, and looking there would double the time.
type memoLevel struct {
	credit int32 // lookups rise by hits and fall by misses
	rest   int32 // visits to sit out
	pause  int32 // the next rest
	asked  bool  // the frontier on the path was looked up
}

const (
	memoPatience = 2048 // misses in a row that send a level to rest
	memoReward   = 32   // misses that a hit pays for
	memoOverhead = 80   // bytes an entry takes besides its key
)

// wanted reports whether to look a frontier up at this level.
func (m *memo) wanted(level uint32) bool {
	l := &m.levels[level]
	if l.asked = l.rest == 0; !l.asked {
		l.rest--
		return false
	}
	if l.credit--; l.credit < -memoPatience {
		l.pause = min(4*max(l.pause, memoPatience), 1<<28)
		l.credit, l.rest = 0, l.pause
	}
	return true
}

func (m *memo) spell(level uint32, frontier []uint32) {
	m.sorted = append(m.sorted[:0], frontier...)
	slices.Sort(m.sorted)
	m.key = binary.LittleEndian.AppendUint32(m.key[:0], level)
	for _, at := range m.sorted {
		m.key = binary.LittleEndian.AppendUint32(m.key, at)
	}
}

// get returns the remembered count, or nil.
func (m *memo) get(level uint32, frontier []uint32, pool *bignum.Pool) *bignum.Int {
	m.spell(level, frontier)
	known, ok := m.counts[string(m.key)]
	if !ok {
		return nil
	}
	l := &m.levels[level]
	l.credit, l.pause = min(l.credit+memoReward, 1<<20), 0
	count := pool.Get(known.word)
	if known.big != nil {
		count.SetBig(known.big)
	}
	return count
}

func (m *memo) put(level uint32, frontier []uint32, count *bignum.Int) {
	if m.bytes > m.maxBytes {
		clear(m.counts)
		m.bytes = 0
	}
	m.spell(level, frontier)
	word, fits := count.Word()
	known := memoCount{word: word}
	if !fits {
		known.big = count.Copy()
		m.bytes += int64(known.big.BitLen()/8) + memoOverhead
	}
	m.counts[string(m.key)] = known
	m.bytes += int64(len(m.key)) + memoOverhead + m.extra
}

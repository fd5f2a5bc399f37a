package cache

import (
	"crypto/sha256"
	"encoding/binary"
	"maps"
	"math/rand/v2"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/count/problem"
)

// DrawKeys returns n random keys for a problem.
//
// A part's key is linear in these, so whoever knows 129 of them can solve for two
// parts that share one. The stream therefore starts from a digest of the problem:
// to write such parts into it, or to steer the search towards them by weights or
// a projection, changes every key.
func DrawKeys(p *problem.Problem, seed uint64, n int) []Key {
	random, keys := rand.NewChaCha8(digest(p, seed)), make([]Key, n)
	for i := range keys {
		keys[i] = Key{A: random.Uint64(), B: random.Uint64()}
	}
	return keys
}

// digest is the SHA-256 of the seed and the whole problem. The end of each list
// can be told, so no two problems are spelled alike.
func digest(p *problem.Problem, seed uint64) [sha256.Size]byte {
	const chunk = 4096
	hash, text := sha256.New(), binary.LittleEndian.AppendUint64(nil, seed)
	put := func(n int) {
		if text = binary.AppendVarint(text, int64(n)); len(text) >= chunk {
			hash.Write(text)
			text = text[:0]
		}
	}
	put(p.Vars)
	for v := 1; v <= p.Vars; v++ {
		if !p.Shown(v) {
			put(v)
		}
	}
	put(0)
	for _, rows := range []*cnf.Rows{&p.Clauses, &p.Implied} {
		put(rows.Len())
		for clause := range rows.All() {
			put(len(clause))
			for _, l := range clause {
				put(int(l))
			}
		}
	}
	for _, v := range slices.Sorted(maps.Keys(p.Weights)) {
		put(v)
		for _, w := range p.Weights[v] {
			magnitude := w.Bytes()
			put(w.Sign() * len(magnitude))
			text = append(text, magnitude...)
		}
	}
	hash.Write(text)
	return [sha256.Size]byte(hash.Sum(nil))
}

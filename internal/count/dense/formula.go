package dense

import (
	"math/bits"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/count/cache"
	"github.com/geosat-solver/geosat/internal/count/method"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/sat"
)

// literal is a place in a set of literals. The sets' words come in twos: 64
// variables true, then the same 64 false.
type literal uint32

const negated literal = 64

func fromKernel(l sat.Lit) literal {
	v := literal(l.Var() - 1)
	return v/64*128 + v%64 + literal(l&1)*negated
}

func (l literal) dimacs() cnf.Lit { return cnf.Lit(l/128*64+l%64+1) * (1 - 2*cnf.Lit(l/negated&1)) }

// chunk is one word of a set of literals that is mostly empty.
type chunk struct {
	word uint32
	bits uint64
}

// first returns the lowest of some of the chunk's literals.
func (c chunk) first(some uint64) literal {
	return literal(c.word*64) + literal(bits.TrailingZeros64(some))
}

func insert(set []chunk, l literal) []chunk {
	for i := range set {
		if set[i].word == uint32(l/64) {
			set[i].bits |= 1 << (l % 64)
			return set
		}
	}
	return append(set, chunk{uint32(l / 64), 1 << (l % 64)})
}

// effect is what follows from a literal.
type effect struct {
	implies             []chunk  // through binary clauses
	satisfies, shortens []uint16 // longer clauses
}

// wordIndex holds the effects of a word of literals.
type wordIndex struct {
	effects            [64]effect
	active, shortening uint64 // the literals that imply or satisfy anything, and that shorten a clause
	shortens           []loss // the same as in effects, by clause
	perLiteral         int    // about the work to shorten the clauses of one
}

// loss is a clause, with the literals of a word that each shorten it.
type loss struct {
	clause uint16
	by     uint64
}

func (index *wordIndex) summarize() {
	total := 0
	for i, e := range index.effects {
		if total += len(e.shortens); len(e.implies)+len(e.satisfies) > 0 {
			index.active |= 1 << i
		}
	}
	index.perLiteral = 4 + total/max(bits.OnesCount64(index.shortening), 1)
}

func (f *formula) effect(l literal) *effect { return &f.words[l/64].effects[l%64] }

// formula is what all threads share and none changes.
type formula struct {
	all, shown []uint64 // the variables, as literals of both signs
	projected  bool
	units      []literal
	refuted    bool

	words   []wordIndex
	clauses [][]chunk   // those of three literals or more
	lists   [][]literal // the same
	sizes   []uint8     // of those, padded with satisfied ones to whole words
	choices bool        // binary clauses dominate, so a long one is a choice among options
	pairs   int

	// A state's key is the XOR of those of its set variables and satisfied clauses.
	// The search may not look at them; see cache.DrawKeys.
	literalKeys, clauseKeys []cache.Key
}

func newFormula(p *problem.Problem, seed uint64) *formula {
	words := 2 * ((p.Vars + 63) / 64)
	f := &formula{
		all: make([]uint64, words), shown: make([]uint64, words), projected: p.Hidden != nil,
		words: make([]wordIndex, words), literalKeys: make([]cache.Key, 64*words),
	}
	for _, rows := range []*cnf.Rows{&p.Clauses, &p.Implied} {
		sat.AddRows(rows, f.add)
	}
	for i := range f.words {
		f.words[i].summarize()
	}
	f.choices = method.ChoiceLike(f.pairs, len(f.clauses))
	for len(f.sizes)%8 != 0 {
		f.sizes = append(f.sizes, satisfied)
	}
	keys := cache.DrawKeys(p, seed, p.Vars+len(f.sizes))
	f.clauseKeys = keys[p.Vars:]
	for v := 1; v <= p.Vars; v++ {
		pos := fromKernel(sat.Pos(sat.Var(v)))
		for _, l := range []literal{pos, pos ^ negated} {
			if f.all[l/64] |= 1 << (l % 64); p.Shown(v) {
				f.shown[l/64] |= 1 << (l % 64)
			}
			f.literalKeys[l] = keys[v-1]
		}
	}
	return f
}

func (f *formula) add(clause []sat.Lit) {
	switch len(clause) {
	case 0:
		f.refuted = true
	case 1:
		f.units = append(f.units, fromKernel(clause[0]))
	case 2:
		a, b := fromKernel(clause[0]), fromKernel(clause[1])
		notA, notB := f.effect(a^negated), f.effect(b^negated)
		notA.implies, notB.implies = insert(notA.implies, b), insert(notB.implies, a)
		f.pairs++
	default:
		var set []chunk
		var list []literal
		id := uint16(len(f.clauses))
		for _, k := range clause {
			l := fromKernel(k)
			list = append(list, l)
			holds, fails := f.effect(l), f.effect(l^negated)
			set, holds.satisfies, fails.shortens = insert(set, l), append(holds.satisfies, id), append(fails.shortens, id)
		}
		for _, c := range set {
			index := &f.words[c.word^1]
			index.shortens, index.shortening = append(index.shortens, loss{id, c.bits}), index.shortening|c.bits
		}
		f.lists = append(f.lists, list)
		f.clauses, f.sizes = append(f.clauses, set), append(f.sizes, uint8(len(clause)))
	}
}

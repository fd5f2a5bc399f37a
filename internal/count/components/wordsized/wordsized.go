// Package wordsized counts formulas of up to 63 variables, where a set of variables
// is one machine word. Most of a component search happens in parts that small,
// and words make propagation and splitting several times cheaper than watched
// literals and union-find do.
//
// Once a few decisions have made a part narrow, tables in words can finish it faster than
// more decisions would (Rish and Dechter, J. Autom. Reason. 2000). The counter compares the
// two ways as it goes.
//
// It learns no clauses, so each count is exact by itself, 0 included. It keys
// parts as the component search does, and the two share one cache.
package wordsized

import (
	"math/bits"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/bignum"
	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/base/truthtable"
	"github.com/geosat-solver/geosat/internal/count/algebra"
	"github.com/geosat-solver/geosat/internal/count/cache"
	"github.com/geosat-solver/geosat/internal/count/method"
)

// MaxVars leaves one bit over for Lost, and keeps every count within a word.
const MaxVars = 63

// Lost is a variable that is always false. In a clause's positive set it stands
// for literals that the clause lost before it came here.
const Lost = 1 << MaxVars

// minCached is the size below which counting again beats a trip to memory.
// Nodes are cached at any size, so that they are shared.
const minCached = 8

// literals is a set of literals: the variables that are true, and those false.
type literals struct{ pos, neg uint64 }

type clause struct {
	literals
	id uint32
}

// Counter holds one formula at a time. Its variables are 0 to MaxVars-1.
type Counter struct {
	Cache      *cache.Cache // may be nil
	ClauseKeys []cache.Key  // by clause id; needed only with a Cache
	Work       *budget.Budget
	Pure       bool // set the pure literals of hidden variables
	Choices    bool // apply ChoiceBonus
	// TableBytes is the memory for the tables of a part. With none, no tables are filled.
	TableBytes int64
	// Tabling says that tables do the bulk of the work. The owner tells that from TableTicks.
	Tabling    bool
	TableTicks int64
	// Poll is called now and then, and reports whether to stop.
	Poll  func() bool
	Stats method.Stats
	// With Words, each count is a value of that algebra, over the variables' Names.
	Words *algebra.Words
	Names [64]cnf.Lit

	keys     [64]cache.Key
	priority [64]float32
	shown    uint64
	implies  [2][64]literals // by value and variable, through binary clauses
	adjacent [64]uint64      // through binary clauses
	clauses  []clause        // the longer clauses of each part on the path, stacked
	parts    []uint64        // with Words, of the products under way, stacked
	lits     []cnf.Lit
	scratch  bignum.Int
	turns    [64]uint8 // by variable, in the last plan: how many are summed out after it
	buckets  buckets
	ledger   ledger
	stopped  bool
}

// Reset begins a new formula.
func (c *Counter) Reset() { c.clauses, c.shown, c.stopped = c.clauses[:0], 0, false }

// SetVar declares a variable. A higher priority is branched on sooner.
func (c *Counter) SetVar(v uint32, key cache.Key, priority float32, shown bool) {
	c.keys[v], c.priority[v] = key, priority
	c.implies[0][v], c.implies[1][v], c.adjacent[v] = literals{}, literals{}, 0
	if shown {
		c.shown |= 1 << v
	}
}

// AddPair adds a binary clause. A literal is twice its variable, plus one if negated.
func (c *Counter) AddPair(a, b uint32) {
	c.imply(a, b)
	c.imply(b, a)
}

func (c *Counter) imply(falsified, l uint32) {
	v, bit, negative := falsified>>1&63, uint64(1)<<(l>>1&63), -uint64(l&1)
	implied := &c.implies[falsified&1][v]
	implied.pos |= bit &^ negative
	implied.neg |= bit & negative
	c.adjacent[v] |= bit
}

// AddClause adds a clause of at least two variables besides Lost. Its key goes
// into a part's once it has lost a literal. Among equals, a lower id is preferred.
func (c *Counter) AddClause(pos, neg uint64, id uint32) {
	c.clauses = append(c.clauses, clause{literals{pos, neg}, id})
}

// Count returns the count over the shown variables of a connected formula on
// the first n variables. The result means nothing if Poll stopped it.
func (c *Counter) Count(n int) uint64 { return c.count(1<<n-1, 0) }

// count answers the connected part with these variables and clauses[from:].
func (c *Counter) count(vars uint64, from int) uint64 {
	if bits.OnesCount64(vars) <= truthtable.Vars && vars&^c.shown == 0 && c.Words == nil {
		return c.tabulate(vars, from)
	}
	if c.Stats.Decisions++; c.Stats.Decisions%256 == 0 {
		c.stopped = c.Poll()
	}
	if c.stopped {
		return 0
	}
	bit, loops := c.choose(vars, from)
	ticks := tooWide
	if c.TableBytes > 0 && c.Words == nil && c.ledger.plans(loops) {
		if ticks = c.plan(vars, from); c.ledger.tables(loops, ticks) {
			c.Work.Spend(ticks)
			c.TableTicks += int64(ticks)
			return c.sumOut(vars, from)
		}
	}
	before := c.Work.Spent()
	count := c.decide(vars, from, bit)
	if ticks < tooWide && !c.stopped {
		c.ledger.searched(c.Work.Spent()-before, ticks)
	}
	return count
}

// decide counts a part by both values of one of its variables.
func (c *Counter) decide(vars uint64, from int, bit uint64) uint64 {
	count := c.branch(vars, from, literals{pos: bit})
	if bit&c.shown == 0 && count != 0 {
		return 1
	}
	second := c.branch(vars, from, literals{neg: bit})
	if c.Words != nil {
		return c.Words.Sum(count, second)
	}
	return count + second
}

// branch counts a part with a literal set.
func (c *Counter) branch(vars uint64, from int, set literals) uint64 {
	top := len(c.clauses)
	c.Work.Spend(8 + (top-from)/4 + bits.OnesCount64(vars)/2)
	var count uint64
	if open, trues, inClauses, ok := c.propagate(vars, from, set); ok {
		count = c.multiply(vars, open, trues, inClauses, top)
	}
	c.clauses = c.clauses[:top]
	return count
}

// multiply splits the open variables and clauses[from:] into connected parts
// and returns the product of their counts. The rest of all are set, trues to true.
func (c *Counter) multiply(all, open, trues, inClauses uint64, from int) uint64 {
	var free uint64
	for rest := open &^ inClauses; rest != 0; rest &= rest - 1 {
		if c.adjacent[bits.TrailingZeros64(rest)&63]&open == 0 {
			free |= rest & -rest
		}
	}
	total := uint64(1) << bits.OnesCount64(free&c.shown)
	set, first := all&^open, len(c.parts)
	for open &^= free; open != 0 && total != 0; {
		vars := c.reach(open, from)
		start := from
		if open &^= vars; open != 0 {
			// Move the part's clauses to the top, where they can be dropped afterwards.
			for i := from; i < len(c.clauses); i++ {
				cl := c.clauses[i]
				c.clauses[i], c.clauses[start] = c.clauses[start], cl
				if (cl.pos|cl.neg)&vars == 0 {
					start++
				}
			}
		}
		if count := c.recall(vars, start); c.Words != nil {
			c.parts = append(c.parts, count)
			total = count // Only whether it is 0 matters.
		} else {
			total *= count
		}
		c.clauses = c.clauses[:start]
	}
	if c.Words != nil {
		return c.product(set, trues, free, first)
	}
	return total
}

// product multiplies the set and free variables with the parts from first on.
func (c *Counter) product(set, trues, free uint64, first int) uint64 {
	lits := c.lits[:0]
	for rest := set; rest != 0; rest &= rest - 1 {
		v := bits.TrailingZeros64(rest) & 63
		lits = append(lits, c.Names[v]*(2*cnf.Lit(trues>>v&1)-1))
	}
	n := len(lits)
	for rest := free; rest != 0; rest &= rest - 1 {
		lits = append(lits, c.Names[bits.TrailingZeros64(rest)&63])
	}
	product := c.Words.Product(lits[:n], lits[n:], c.parts[first:]...)
	c.lits, c.parts = lits, c.parts[:first]
	return product
}

// reach returns the variables connected to the first open one.
func (c *Counter) reach(open uint64, from int) uint64 {
	reached, expanded := open&-open, uint64(0)
	for {
		for fresh := reached &^ expanded; fresh != 0 && reached != open; fresh = reached &^ expanded {
			for expanded |= fresh; fresh != 0; fresh &= fresh - 1 {
				reached |= c.adjacent[bits.TrailingZeros64(fresh)&63] & open
			}
		}
		if reached == open {
			return open
		}
		before := reached
		for i := from; i < len(c.clauses); i++ {
			vars := (c.clauses[i].pos | c.clauses[i].neg) & open
			if vars&reached == 0 {
				vars = 0
			}
			reached |= vars
		}
		if reached == before {
			return reached
		}
	}
}

// recall is count by way of the cache.
func (c *Counter) recall(vars uint64, from int) uint64 {
	if c.Cache == nil || bits.OnesCount64(vars) < minCached && c.Words == nil {
		return c.count(vars, from)
	}
	var key cache.Key
	for rest := vars; rest != 0; rest &= rest - 1 {
		key = key.Xor(c.keys[bits.TrailingZeros64(rest)&63])
	}
	for _, cl := range c.clauses[from:] {
		var shortened uint64
		if (cl.pos|cl.neg)&^vars != 0 {
			shortened = ^uint64(0)
		}
		own := &c.ClauseKeys[cl.id]
		key = key.Xor(cache.Key{A: own.A & shortened, B: own.B & shortened})
	}
	c.Stats.CacheLookups++
	c.Work.Spend(10)
	if c.Cache.Get(key, &c.scratch) {
		c.Stats.CacheHits++
		if word, small := c.scratch.Word(); small {
			return word
		}
		return c.scratch.Big().Uint64()
	}
	count := c.count(vars, from)
	if !c.stopped {
		c.Stats.CacheStores++
		c.scratch.SetWord(count)
		c.Cache.Put(key, &c.scratch)
	}
	return count
}

package networks

import (
	"bytes"
	"fmt"
	"math/big"
	"slices"
	"strconv"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/memory"
	"github.com/geosat-solver/geosat/internal/base/ratio"
)

// builder is a network that is being read.
type builder struct {
	*scanner
	network         cnf.Network
	declared        []int // by variable: its place in the text
	begun           []int // likewise by table
	states, entries int
}

func (b *builder) addVariable(at int, name string, states []string) {
	const bytesPerState = 128 // with its name
	if b.states += len(states); b.states > cnf.MaxAllStates {
		b.failAt(at, "the variables have more than %d states in all, which is the limit", cnf.MaxAllStates)
	} else if b.err == nil && b.states>>16 != (b.states-len(states))>>16 {
		b.err = memory.Reserve(bytesPerState * memory.Size(b.states))
	}
	b.network.Variables, b.declared = append(b.network.Variables, cnf.Variable{Name: name, States: states}), append(b.declared, at)
}

func (b *builder) name(v int) string { return quote(b.network.Variables[v].Name) }

// size returns how many entries a table needs, and counts them against the limit.
func (b *builder) size(at int, scope []int) int {
	sorted := slices.Sorted(slices.Values(scope))
	size := 1
	for i, v := range sorted {
		if i > 0 && v == sorted[i-1] {
			b.failAt(at, "the table has variable %s twice", b.name(v))
		}
		states := len(b.network.Variables[v].States)
		if size > (cnf.MaxEntries-b.entries)/states {
			b.failAt(at, "the tables have more than %d entries in all, which is the limit", cnf.MaxEntries)
			return 0
		}
		size *= states
	}
	b.entries += size
	return size
}

// entry puts a word's number into a table.
func (b *builder) entry(t *cnf.Table, at int, word string) {
	x, err := strconv.ParseFloat(word, 64)
	if t.Entries[at] = x; err == nil && standsFor(x, word) {
		return
	}
	exact, err := ratio.Parse(word)
	switch {
	case word == "":
		b.unexpected(word, "the end of a table")
	case err != nil:
		b.fail("the entry %w", err)
	case exact.Sign() < 0:
		b.fail("the entry %.40s is negative", word)
	default:
		if t.Exact == nil {
			t.Exact = map[int]*big.Rat{}
		}
		t.Exact[at] = exact
		t.Entries[at], _ = exact.Float64()
	}
}

// standsFor reports that a word is a plain decimal, and the shortest that rounds to x but for zeros.
func standsFor(x float64, word string) bool {
	var buffer, shortest [32]byte
	digits := buffer[:0]
	for i := 0; i < len(word) && word[i]|0x20 != 'e'; i++ {
		switch c := word[i]; {
		case c == '.' || c == '0' && len(digits) == 0:
		case c < '0' || c > '9':
			return false
		default:
			digits = append(digits, c)
		}
	}
	const always = 15 // digits that survive the way to a float64 and back
	if digits = bytes.TrimRight(digits, "0"); len(digits) == 0 || x < 0x1p-1022 || len(digits) <= always {
		return len(digits) == 0 || x >= 0x1p-1022
	}
	own, _, _ := bytes.Cut(strconv.AppendFloat(shortest[:0], x, 'e', -1, 64), []byte("e"))
	return len(own) > 1 && own[0] == digits[0] && bytes.Equal(own[2:], digits[1:])
}

// checkBayesian requires one table for each variable, as the last of its scope, and no cycle.
func (b *builder) checkBayesian() {
	n := &b.network
	own := slices.Repeat([]int{-1}, len(n.Variables))
	for i := 0; i < len(n.Tables) && b.err == nil; i++ {
		scope := n.Tables[i].Scope
		if len(scope) == 0 {
			b.failAt(b.begun[i], "the table has no variable, as only one of a MARKOV network may")
		} else if v := scope[len(scope)-1]; own[v] >= 0 {
			b.failAt(b.begun[i], "variable %s has a table on line %d already", b.name(v), b.line(b.begun[own[v]]))
		} else {
			own[v] = i
		}
	}
	if v := slices.Index(own, -1); v >= 0 {
		b.failAt(b.declared[v], "variable %s has no table of probabilities", b.name(v))
	}
	if b.err != nil {
		return
	}
	if v := onCycle(n, own); v >= 0 {
		b.failAt(b.begun[own[v]], "variable %s is its own ancestor: the network has a cycle", b.name(v))
	} else {
		n.Bayesian = true
		b.tellOfRows(own)
	}
}

// onCycle returns a variable that is its own ancestor, or -1.
func onCycle(n *cnf.Network, own []int) int {
	const done = -1
	seen := make([]int, len(own)) // by variable: how much of its scope has been visited
	for root := range own {
		for path := []int{root}; len(path) > 0 && seen[root] != done; {
			v := path[len(path)-1]
			scope := n.Tables[own[v]].Scope
			if seen[v]++; seen[v] == len(scope) {
				seen[v], path = done, path[:len(path)-1]
			} else if parent := scope[seen[v]-1]; seen[parent] > 0 {
				return parent
			} else if seen[parent] == 0 {
				path = append(path, parent)
			}
		}
	}
	return -1
}

// tellOfRows names the table whose rows miss 1 by the most, if by more than a float's own rounding.
func (b *builder) tellOfRows(own []int) {
	worst, miss := -1, 1e-12
	for v, i := range own {
		if here := b.network.Tables[i].Miss(len(b.network.Variables[v].States)); here > miss {
			worst, miss = v, here
		}
	}
	listener, then := b.opts.Note, "rows are used as written, except that a variable with no observed descendant is taken to sum to 1"
	if miss > cnf.RowTolerance {
		listener, then = b.opts.Warn, "that is more than rounding, so such a table is used as written and not normalised"
	}
	if worst >= 0 && listener != nil {
		listener(fmt.Sprintf("%s:%d: the sum of a row of probabilities of %s misses 1 by %.2g; %s", b.opts.Name, b.line(b.begun[own[worst]]), b.name(worst), miss, then))
	}
}

func (b *builder) result() (*cnf.Network, error) {
	if b.err != nil {
		return nil, b.err
	}
	return &b.network, nil
}

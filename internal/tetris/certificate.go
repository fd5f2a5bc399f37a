package tetris

import (
	"context"
	"math/big"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/bignum"
	"github.com/geosat-solver/geosat/internal/proof/scpog"
)

// certifier is a frontier that also writes the certificate of the count. The
// frontier writes each resolution; this adds a node for each target with outputs.
//
// A target's proof rests on the boxes that are live there and on resolvents of
// them. So its premises are a box too, within the prefixes of the live nodes, and
// it serves again wherever the memo finds that frontier.
type certifier struct {
	*frontier
	halves [][2]half           // by level on the path
	whole  *outputs            // of the first level, once it is done
	known  map[string]*outputs // under the memo's keys

	branches [2]scpog.Branch
}

// half is what the search has found in one cell of a step.
type half struct {
	entered bool
	outputs *outputs // nil if it is covered
	witness Witness  // of the first cell, if that was entered and is covered
}

// outputs describes those of a target: literals that they all have, then the node
// of the first decision. A run of forced bits is so one product.
type outputs struct {
	forced   *forced
	below    scpog.Lemma // zero if the rest is free
	premises Witness
}

// forced is a literal, with the clause of the box that covers the other half. A
// hidden literal has none.
type forced struct {
	lit    cnf.Lit
	reason scpog.ID
	next   *forced
}

func newCertifier(f *frontier) *certifier {
	const outputsBytes = 400
	f.memo.extra = outputsBytes
	return &certifier{frontier: f, halves: make([][2]half, len(f.order)), known: map[string]*outputs{}}
}

// Open forgets the last target at this level.
func (c *certifier) Open(st *Step) (cells uint64, alike bool) {
	halves := &c.halves[st.Level]
	halves[0].entered, halves[0].outputs, halves[1].entered, halves[1].outputs = false, nil, false, nil
	return c.frontier.Open(st)
}

// Enter keeps the first cell's witness, which the second is about to replace.
func (c *certifier) Enter(st *Step, cell uint) {
	halves := &c.halves[st.Level]
	if halves[cell].entered = true; cell == 1 && halves[0].entered && halves[0].outputs == nil {
		halves[0].witness = c.search.Witness
	}
	c.frontier.Enter(st, cell)
}

// Recall answers with the outputs that were proved for the same frontier.
func (c *certifier) Recall(st *Step) (count *bignum.Int, known bool) {
	if count, known = c.frontier.Recall(st); !known {
		return nil, false
	}
	if len(c.live(st.Level)) == 0 {
		c.report(st.Level, &outputs{})
		return count, true
	}
	out := c.known[string(c.memo.key)]
	if out.forced != nil && out.forced.next != nil { // What is used twice gets a lemma.
		out.below, out.forced = c.certificate.Product(c.branch(0, 0, out, st.Level)), nil
	}
	c.report(st.Level, out)
	return count, true
}

// Remember joins the two halves of a target that has outputs.
func (c *certifier) Remember(st *Step, count *bignum.Int) {
	level := st.Level
	out := c.join(st)
	c.report(level, out)
	if c.frontier.Remember(st, count); c.remembers(level) && c.memo.levels[level].asked {
		if len(c.memo.counts) == 1 {
			clear(c.known)
		}
		c.known[string(c.memo.key)] = out
	}
}

func (c *certifier) report(level uint32, out *outputs) {
	if level == 0 {
		c.whole = out
	} else {
		c.halves[level-1][c.path[level-1]].outputs = out
	}
}

func (c *certifier) literal(level uint32, cell int) cnf.Lit {
	return cnf.Lit(c.order[level] * (2*cell - 1))
}

func (c *certifier) join(st *Step) *outputs {
	level, halves := st.Level, &c.halves[st.Level]
	if zero, one := halves[0].outputs, halves[1].outputs; zero != nil && one != nil {
		out := &outputs{premises: zero.premises}
		out.premises.Meet(&one.premises)
		out.premises.Cut(level)
		first, second := c.branch(0, c.literal(level, 0), zero, level), c.branch(1, c.literal(level, 1), one, level)
		out.below = c.certificate.Decide(first, second, c.clause(&out.premises))
		return out
	}
	cell := 0
	if halves[0].outputs == nil {
		cell = 1
	}
	if !slices.ContainsFunc(c.live(level), func(at uint32) bool { return c.input.nodes[at].level == level }) {
		return halves[cell].outputs // No box tells the halves apart.
	}
	out := *halves[cell].outputs
	out.forced = &forced{lit: c.literal(level, cell), next: out.forced}
	if st.Hidden {
		return &out
	}
	var box Witness
	switch other := &halves[1-cell]; {
	case !other.entered:
		c.closer(level, 1-cell, &box)
	case cell == 1:
		box = other.witness
	default:
		box = c.search.Witness
	}
	out.forced.reason = box.id
	out.premises.Meet(&box)
	out.premises.Cut(level)
	return &out
}

// branch spells outputs in one of two buffers, after a decided literal unless that
// is 0. Its premises are those before level.
func (c *certifier) branch(buffer int, decided cnf.Lit, out *outputs, level uint32) *scpog.Branch {
	b := &c.branches[buffer]
	if b.Lits, b.Hints, b.Parts = b.Lits[:0], b.Hints[:0], b.Parts[:0]; decided != 0 {
		b.Lits = append(b.Lits, decided)
	}
	for f := out.forced; f != nil; f = f.next {
		if b.Lits = append(b.Lits, f.lit); f.reason != 0 {
			b.Hints = append(b.Hints, f.reason)
		}
	}
	if out.below.Node != 0 {
		b.Parts = append(b.Parts, out.below)
	}
	premises := out.premises
	premises.Cut(level)
	b.Premises = c.clause(&premises)
	return b
}

// certify is solve with a certificate.
func (sp *space) certify(ctx context.Context) (*big.Int, Stats, error) {
	if root := sp.input.root; root >= leaf {
		return nil, Stats{}, sp.certificate.Refuted(int64(root-leaf) + 1)
	}
	var c *certifier
	count, stats, err := Solve(ctx, Run{Poll: sp.poll, Start: func(s *Search) (Knowledge, []*Step) {
		c = newCertifier(sp.newFrontier(s, sp.opts.Memory))
		return c, []*Step{&sp.steps[0]}
	}})
	switch {
	case err != nil:
		return nil, stats, err
	case count == nil:
		return nil, stats, sp.certificate.Refuted(c.search.Witness.id)
	}
	return count, stats, sp.certificate.Root(c.branch(0, 0, c.whole, 0))
}

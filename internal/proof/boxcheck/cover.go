package boxcheck

import (
	"context"
	"fmt"
	"math/big"
	"math/bits"
	"slices"
	"strings"
)

// cover finds the points that the boxes leave uncovered, holds each against the
// conditions, and counts them.
//
// The variables form a tree in the certificate's order, such that every box and
// condition lies on one path from the root. A sweep takes the codes of a variable
// that no box ending there covers, and multiplies what is left below. Where nothing
// is left, the boxes used give a reason: prefixes of the ancestors' codes under which
// the same holds. That is how the sweeps above skip codes that no single box covers.
type cover struct {
	ctx       context.Context
	query     *Query
	name      string // of the certificate
	names     []string
	width     uint8
	root      *variable // above all the others, and no attribute
	variables []*variable
	remember  bool

	point   []span
	steps   uint64
	visits  uint64
	stopped bool
}

// pointTest is a condition as it is tested at its last variable.
type pointTest struct {
	*condition
	test
}

// outcome is what the boxes leave of a subtree. The zero value says nothing.
type outcome struct {
	count number // of distinct values of the head's variables
	// flaw, unless nil, says that one of the points is no solution. The count is then only positive.
	flaw *flaw
}

// flaw is a condition that fails, and the codes of its attributes.
type flaw struct {
	*condition
	codes []uint32
}

// mode says what is asked of a subtree.
type mode uint8

const (
	counting  mode = iota // test every point, and count
	verifying             // test every point; the count is 1 if there is any
	finding               // the count is 1 if there is a point, and none is tested
	modes
)

func newCover(ctx context.Context, q *Query, of *Certificate, places []int, conditions []*condition, remember bool) *cover {
	c := &cover{
		ctx: ctx, query: q, name: of.name, names: of.names, width: uint8(of.width), remember: remember,
		root: &variable{attr: -1}, point: make([]span, len(of.names)),
	}
	for attr := range of.names {
		c.variables = append(c.variables, &variable{attr: attr, reason: make([]uint8, attr), byShape: map[string]*shape{}, covered: map[string]*region{}})
	}
	for v, attr := range places {
		c.variables[attr].kept = q.Head>>v&1 != 0
	}
	whole := slices.Repeat([]uint8{c.width}, len(of.names))
	for _, condition := range conditions {
		last := c.variables[slices.Max(append([]int{0}, condition.attrs...))]
		last.checks = append(last.checks, pointTest{condition, condition.testFor(whole)})
		for _, attr := range condition.attrs {
			last.needs |= 1 << attr &^ (1 << last.attr)
		}
	}
	return c
}

// add takes a box.
func (c *cover) add(lengths []uint8, box []span) {
	last := len(lengths) - 1
	for last > 0 && lengths[last] == 0 {
		last--
	}
	c.variables[last].add(lengths[:last], box, c.width)
}

// count returns the number of answers, once all boxes are added.
func (c *cover) count() (*big.Int, error) {
	c.growTree()
	all, _ := c.below(c.root, counting)
	switch {
	case c.stopped:
		return nil, context.Cause(c.ctx)
	case all.flaw != nil:
		return nil, reject("%s: a box is missing, or a table has changed: no box covers %s, which %s rules out", c.name, c.describe(all.flaw), all.flaw.text)
	}
	return all.count.big(), nil
}

func (c *cover) describe(f *flaw) string {
	if len(f.codes) == 0 {
		return "a point"
	}
	parts := make([]string, len(f.codes))
	for i, code := range f.codes {
		if parts[i] = fmt.Sprintf("%s = the unused code %d", c.names[f.attrs[i]], code); int64(code) < int64(c.query.Domain) {
			parts[i] = fmt.Sprintf("%s = %.60q", c.names[f.attrs[i]], c.query.Value(code))
		}
	}
	return "a point with " + strings.Join(parts, ", ")
}

// growTree hangs each variable below the last one that it needs, which then needs the others.
func (c *cover) growTree() {
	for _, v := range slices.Backward(c.variables) {
		v.sortBoxes()
		if v.parent = c.root; v.needs != 0 {
			v.parent = c.variables[bits.Len64(v.needs)-1]
			v.parent.needs |= v.needs &^ (1 << v.parent.attr)
		}
		v.leads = v.leads || v.kept
		v.parent.leads = v.parent.leads || v.leads
		v.parent.children = slices.Insert(v.parent.children, 0, v)
	}
	for _, v := range c.variables {
		for m := range v.memories {
			v.memories[m] = newMemory[outcome](c, v, c.wholeCodes(v.needs))
		}
	}
}

// wholeCodes returns the lengths of prefixes that are all of some attributes, and nothing of the others.
func (c *cover) wholeCodes(attrs uint64) []uint8 {
	lengths := make([]uint8, bits.Len64(attrs))
	for attr := range lengths {
		lengths[attr] = c.width * uint8(attrs>>attr&1)
	}
	return lengths
}

// below multiplies the outcomes of a variable's children, or returns the child that is all covered.
func (c *cover) below(v *variable, m mode) (product outcome, covered *variable) {
	product.count = one
	for _, child := range v.children {
		o := c.solve(child, m)
		if o.count.zero() {
			return outcome{}, child
		}
		if product.count = product.count.times(o.count); o.flaw != nil {
			product.flaw = o.flaw
		}
	}
	return product, nil
}

// solve returns the outcome of a subtree under its ancestors' codes. If that is nothing, v.reason says why.
func (c *cover) solve(v *variable, m mode) (total outcome) {
	memory := v.memories[m]
	if memory != nil {
		if known, ok := memory.get(c.point); ok {
			return known
		}
	}
	if v.recallCovered(c.point) {
		return outcome{}
	}
	inner := m
	if m == counting && !v.kept {
		inner = verifying
	}
	start := c.steps
	c.sweep(v, inner, func(o outcome) bool {
		if total.flaw = o.flaw; m != finding && o.flaw == nil {
			total.flaw = c.test(v)
		}
		total.count = total.count.plus(o.count)
		return total.flaw == nil && m != finding
	})
	switch {
	case total.count.zero():
		c.noteCovered(v, c.steps-start)
		return total
	case inner != counting && (m != counting || !v.leads || total.flaw != nil):
		total.count = one
	case inner != counting:
		total.count = c.countDistinct(v)
	}
	if memory != nil {
		memory.remember(c.point, total)
	}
	return total
}

// sweep gives a variable each code below which something is uncovered, for as long as visit returns true.
func (c *cover) sweep(v *variable, m mode, visit func(below outcome) bool) {
	v.begin(c.point)
	size := uint64(1) << c.width
	for code := v.nextOpen(0, size, &c.steps); code < size && !c.stopped; code = v.nextOpen(code, size, &c.steps) {
		if c.visits++; c.visits%4096 == 0 && c.ctx.Err() != nil {
			c.stopped = true
		}
		c.steps++
		v.epoch++
		c.point[v.attr] = span{uint32(code), uint32(code)}
		o, covered := c.below(v, m)
		if covered == nil {
			if code, v.paid = code+1, len(v.lists); !visit(o) {
				return
			}
			continue
		}
		free := c.width - covered.reason[v.attr]
		if free == c.width {
			clear(v.reason) // The child's reason is enough by itself.
		}
		v.dependOn(covered.reason)
		code = (code>>free + 1) << free
	}
}

// test returns a condition that ends at a variable and fails at the point, or nil.
func (c *cover) test(v *variable) *flaw {
	for _, t := range v.checks {
		if t.rulesOut(c.point) {
			f := &flaw{condition: t.condition}
			for _, attr := range t.attrs {
				f.codes = append(f.codes, c.point[attr].first)
			}
			return f
		}
	}
	return nil
}

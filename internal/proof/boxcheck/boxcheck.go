// Package boxcheck verifies the certificate of a join: a box file whose boxes are
// gaps of the query's conditions, and leave uncovered nothing but its solutions.
// It counts the answers from the boxes. It multiplies independent parts and remembers
// those that recur, so it need not list the join.
//
// It takes the query and the indexes of its tables on trust, and imports nothing
// that the searches use: it has its own reader, its own seeks and its own numbers.
package boxcheck

import (
	"context"
	"fmt"
	"math/big"
	"slices"
	"strings"
)

// Query is a join over codes, which compare as their values do. Its variables are numbered from 0.
type Query struct {
	Names       []string // of at most 64 variables
	Head        uint64   // a bit for each variable that an answer keeps
	Atoms       []Atom
	Comparisons []Comparison
	// Contradicted says that a condition without variables fails.
	Contradicted bool
	// Codes are below Domain, and have Width bits.
	Domain, Width int
	Value         func(code uint32) string
}

// Atom requires that its variables, which are distinct, be a row or, if negated, not be one.
type Atom struct {
	Table   string
	Vars    []int
	Rows    Rows
	Negated bool
}

// Comparison allows some outcomes of comparing a variable with another.
type Comparison struct {
	Left                 int
	Right                int // or Constant, to compare with Code
	Code                 uint32
	Less, Equal, Greater bool
}

// Constant stands in a comparison in place of a variable.
const Constant = -1

// Error is the reason for which a certificate is rejected.
type Error struct{ reason string }

func (e *Error) Error() string { return e.reason }

func reject(format string, args ...any) error { return &Error{fmt.Sprintf(format, args...)} }

// Check returns the number of answers that a certificate proves, or an [Error].
func Check(ctx context.Context, q *Query, c *Certificate) (*big.Int, error) {
	return check(ctx, q, c, true)
}

// check is Check, with or without a memory of counts and of covered regions.
func check(ctx context.Context, q *Query, c *Certificate, remember bool) (*big.Int, error) {
	places, err := c.places(q)
	if err != nil {
		return nil, err
	}
	if err := c.checkValues(q); err != nil {
		return nil, err
	}
	conditions := newConditions(q, places)
	cover := newCover(ctx, q, c, places, conditions, remember)
	if err := c.eachGap(ctx, conditions, cover.add); err != nil {
		return nil, err
	}
	return cover.count()
}

// places returns the attribute of each of the query's variables.
func (c *Certificate) places(q *Query) ([]int, error) {
	names, width := q.Names, q.Width
	if len(names) == 0 {
		names, width = []string{"_"}, 0 // The space is one point.
	}
	if !slices.Equal(slices.Sorted(slices.Values(names)), slices.Sorted(slices.Values(c.names))) {
		return nil, reject("%s: it is of another query: its variables are %s, and the query's are %s",
			c.name, strings.Join(c.names, ", "), strings.Join(names, ", "))
	}
	if c.width != width {
		return nil, reject("%s: it is of other tables: its codes have %d bits, and theirs have %d", c.name, c.width, width)
	}
	places := make([]int, len(q.Names))
	for v, name := range q.Names {
		places[v] = slices.Index(c.names, name)
	}
	return places, nil
}

// checkValues holds the comments that spell codes against the tables.
func (c *Certificate) checkValues(q *Query) error {
	for _, v := range c.values {
		if int64(v.code) >= int64(q.Domain) {
			return reject("%s:%d: it is of other tables: these have no code %d", c.name, v.line, v.code)
		}
		if text := q.Value(v.code); text != v.text {
			return reject("%s:%d: it is of other tables: code %d is %.60q in these, not %.60q", c.name, v.line, v.code, text, v.text)
		}
	}
	return nil
}

// eachGap passes on each box, once a condition is seen to rule out all of it.
func (c *Certificate) eachGap(ctx context.Context, conditions []*condition, take func(lengths []uint8, box []span)) error {
	lengths, box := make([]uint8, len(c.names)), make([]span, len(c.names))
	tests := map[string][]test{} // by the lengths of a box's prefixes
	for i, b := range c.boxes {
		if i%4096 == 0 && ctx.Err() != nil {
			return context.Cause(ctx)
		}
		c.unpack(i, lengths, box)
		known, ok := tests[string(lengths)]
		if !ok {
			if len(tests) >= mostEntries/1024 {
				clear(tests)
			}
			known = testsFor(conditions, lengths)
			tests[string(lengths)] = known
		}
		if !slices.ContainsFunc(known, func(t test) bool { return t.rulesOut(box) }) {
			return reject("%s:%d: this box is no gap: no atom or comparison rules out all of it; a table may have changed", c.name, b.line)
		}
		take(lengths, box)
	}
	return nil
}

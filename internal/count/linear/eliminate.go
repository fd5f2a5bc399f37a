package linear

import (
	"cmp"
	"math/bits"
	"slices"
)

// Bounds on one matrix, in words: what it holds, and what elimination adds up.
// A group that is mostly tied to clauses seldom shrinks, and gets little.
const (
	maxWords    = 1 << 24
	maxWork     = 1 << 34
	workPerCell = 256 // for each variable of each equation in such a group
)

// eliminate brings a system into reduced echelon form, with its variables in the
// order of their kinds, and drops the equations whose pivot is private. The pivot
// is an equation's first variable, so a shown one is defined by shown ones alone.
// It reports false if that is too much work.
func (r *reducer) eliminate(s system) (system, bool) {
	var columns []int32
	size, private := 0, 0
	for _, e := range s.equations {
		size += len(e.vars)
		for _, v := range e.vars {
			if r.index[v]++; r.index[v] > 1 {
				continue
			}
			if columns = append(columns, v); r.kinds[v] == privateHidden || r.kinds[v] == privateShown {
				private++
			}
		}
	}
	// Rare variables first keeps the rows sparse for longer.
	slices.SortFunc(columns, func(a, b int32) int {
		return cmp.Or(cmp.Compare(r.kinds[a], r.kinds[b]), cmp.Compare(r.index[a], r.index[b]), cmp.Compare(a, b))
	})
	for c, v := range columns {
		r.index[v] = int32(c)
	}
	defer func() {
		for _, v := range columns {
			r.index[v] = 0
		}
	}()
	words, work := len(columns)/64+1, int64(maxWork)
	if 2*private < min(len(columns), len(s.equations)) {
		work = min(work, 1<<20+workPerCell*int64(size))
	}
	if int64(words)*int64(len(s.equations)) > maxWords {
		return s, false
	}
	cells, rows := make([]uint64, words*len(s.equations)), make([][]uint64, len(s.equations))
	for i, e := range s.equations {
		rows[i] = cells[i*words:][:words]
		for _, v := range e.vars {
			rows[i][r.index[v]/64] |= 1 << (r.index[v] % 64)
		}
		if e.odd { // The right-hand side is the last column.
			rows[i][len(columns)/64] |= 1 << (len(columns) % 64)
		}
	}
	out := system{solved: slices.Clip(s.solved)}
	kept := 0 // rows[:kept] have pivots
	for c := 0; c <= len(columns) && kept < len(rows); c++ {
		word, bit := c/64, uint64(1)<<(c%64)
		at := slices.IndexFunc(rows[kept:], func(row []uint64) bool { return row[word]&bit != 0 })
		if work -= int64(len(rows)); work < 0 || r.ctx.Err() != nil {
			return s, false
		}
		if at < 0 {
			continue
		}
		if c == len(columns) {
			return system{equations: []equation{{odd: true}}}, true
		}
		rows[kept], rows[kept+at] = rows[kept+at], rows[kept]
		work -= addToOthers(rows, kept, word, bit)
		switch v := columns[c]; r.kinds[v] {
		case privateShown:
			out.solved = append(out.solved, r.solve(v, func() equation { return unpack(rows[kept], columns) }))
			fallthrough
		case privateHidden:
			rows[kept], rows = rows[len(rows)-1], rows[:len(rows)-1]
		default:
			kept++
		}
	}
	for _, row := range rows[:kept] {
		out.equations = append(out.equations, unpack(row, columns))
	}
	return out, true
}

// addToOthers clears a column in all rows but the pivot's, which is 0 before that
// word. It returns the words added.
func addToOthers(rows [][]uint64, pivot, word int, bit uint64) (work int64) {
	from := rows[pivot][word:]
	for i, row := range rows {
		if row[word]&bit == 0 || i == pivot {
			continue
		}
		to := row[word:][:len(from)]
		for k, w := range from {
			to[k] ^= w
		}
		work += int64(len(from))
	}
	return work
}

func unpack(row []uint64, columns []int32) equation {
	var vars []int32
	odd := false
	for i, word := range row {
		for ; word != 0; word &= word - 1 {
			if c := 64*i + bits.TrailingZeros64(word); c < len(columns) {
				vars = append(vars, columns[c])
			} else {
				odd = true
			}
		}
	}
	return newEquation(vars, odd)
}

package question

import (
	"math/big"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/count/problem"
)

// withoutBarren settles the variables of a Bayesian network that have no observed descendant.
// Their rows are taken to sum to 1, so each is dropped unless it is needed for a posterior or a
// draw, and otherwise has its rows divided by their sums. That adds some roundings.
func withoutBarren(q problem.Inquiry) (_ problem.Inquiry, roundings int64) {
	n := *q.Network
	n.Tables, q.States, q.Network = slices.Clone(n.Tables), slices.Clone(q.States), &n
	tables, own := make([]int, len(n.Variables)), make([]*cnf.Table, len(n.Variables))
	for i := range n.Tables {
		for _, v := range n.Tables[i].Scope {
			tables[v]++
		}
		if scope := n.Tables[i].Scope; len(scope) > 0 {
			own[scope[len(scope)-1]] = &n.Tables[i]
		}
	}
	needed := slices.Repeat([]bool{q.Draws}, len(n.Variables))
	copy(needed, q.Wanted)
	var leaves []int
	for v := range tables {
		if tables[v] == 1 {
			leaves = append(leaves, v)
		}
	}
	for ; len(leaves) > 0; leaves = leaves[1:] {
		v, t := leaves[0], own[leaves[0]]
		length := len(n.Variables[v].States)
		if t == nil || len(q.States[v]) < length || t.Miss(length) > cnf.RowTolerance {
			continue
		}
		for _, parent := range t.Scope[:len(t.Scope)-1] {
			if tables[parent], needed[parent] = tables[parent]-1, needed[parent] || needed[v]; tables[parent] == 1 {
				leaves = append(leaves, parent)
			}
		}
		if needed[v] {
			*t, roundings = normalised(t, length, q.Exact), roundings+int64(length+4)
		} else {
			*t, q.States[v] = cnf.Table{}, q.States[v][:1]
		}
	}
	n.Tables = slices.DeleteFunc(n.Tables, func(t cnf.Table) bool { return t.Entries == nil })
	return q, roundings
}

// normalised returns a table whose rows are divided by their sums.
func normalised(t *cnf.Table, length int, exact bool) cnf.Table {
	out := cnf.Table{Scope: t.Scope, Entries: slices.Clone(t.Entries), Exact: map[int]*big.Rat{}}
	for first := 0; first < len(t.Entries); first += length {
		row, sum, plain := out.Entries[first:first+length], 0.0, !exact
		for i, x := range row {
			sum, plain = sum+x, plain && (x >= 0x1p-1000 || t.IsZero(first+i))
		}
		if plain {
			for i := range row {
				row[i] /= sum
			}
			continue
		}
		exactly := new(big.Rat)
		for i := range row {
			out.Exact[first+i] = t.Entry(first + i)
			exactly.Add(exactly, out.Exact[first+i])
		}
		for i := range row {
			out.Exact[first+i] = new(big.Rat).Quo(out.Exact[first+i], exactly)
		}
	}
	return out
}

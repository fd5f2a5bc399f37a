// Package tetris is the algorithm of "Joins via Geometric Resolutions", made fast.
//
// The bits of a space stand in one fixed order, and a bit's place in it is its
// level. The search splits the space in that order, zeros first. A target that
// holds no output ends with a witness, a box that contains it. A witness that
// leaves a level open covers the other half too; two that fix it are resolved
// into a witness for the whole, which may be stored. The search carries on past
// each output.
//
// A witness always contains the current path, so the set of levels that it
// fixes describes it fully, and resolution is a union of sets.
//
// There is one search, [Solve], and it takes its boxes from a [Knowledge]. That
// of [Count] and [Cubes] holds a formula's clauses; a join's reads its indexes.
//
// With varorder it forms a group, which may import base, cnf and proof.
package tetris

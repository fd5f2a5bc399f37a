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
// It is apart from package geores for speed. It splits up to six bits at a step and
// multiplies independent parts. The knowledge base follows the search down, so nothing is
// looked up from the root. Threads divide the first bits, each with a base of its own.
//
// On clauses, the input boxes are a flat ternary trie that is built at the start. A step is
// one variable, and the last six are one 64-bit mask. A bounded store keeps the resolvents
// that are about half wildcards (Dobler and Rudra), and a memo keeps the count below a
// frontier that recurs. Package varorder recovers an index's bit order from the way its
// clauses nest. Tests hold the search to the same counts and numbers of resolutions as
// geores. Package gapsearch describes the knowledge base of a join.
//
// With varorder it forms a group, which may import base, cnf and proof.
package tetris

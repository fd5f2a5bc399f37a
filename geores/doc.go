// Package geores solves the box cover problem by geometric resolution, after
// "Joins via Geometric Resolutions: Worst-case and Beyond" by Abo Khamis, Ngo,
// Ré and Rudra.
//
// A [Space] has attributes, each a whole number of up to 64 bits. An [Interval]
// is the values of one attribute that begin with given bits, and a [Box] has an
// interval for every attribute. The problem is to find the points that no box
// covers. If the boxes are the gaps in the indexes of some tables, those points
// are the tables' join; if they are negated clauses, a formula's models.
//
// [Tetris] halves a target box until a known box contains it. Two such
// witnesses, one for each half, [Resolve] into a witness for the whole, which
// is remembered. [Options] choose among the paper's variants: all boxes known
// at the start or fetched when needed, resolvents kept or not, and load
// balancing. The variants differ in their number of resolutions, never in their
// answers.
//
// The search is deterministic. It takes the 0 half first. Of several known
// boxes that contain the target, the witness is the one whose prefix lengths,
// read in the attribute order, are lexicographically least. A target that holds
// an uncovered point has no witness and costs no resolution.
package geores

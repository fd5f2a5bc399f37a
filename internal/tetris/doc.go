// Package tetris is the algorithm of "Joins via Geometric Resolutions" on
// clauses.
//
// The variables stand in one fixed order, and a variable's place in it is its
// level. A clause forbids a box of the Boolean cube. The search splits the cube
// level by level, false first. A half that holds no model ends with a witness,
// a box that contains it. A witness that does not mention the level covers the
// other half too; two that do are resolved into a witness for the whole, which
// may be stored. The search carries on past each model.
//
// A witness always contains the current path, so the set of levels that it
// mentions describes it fully, and resolution is a union of two sets.
package tetris

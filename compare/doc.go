// Package compare measures the separations of "Joins via Geometric Resolutions".
//
// The paper proves that each of tree-ordered, ordered, geometric and general
// resolution is weaker than the next, by giving a [Family] of box sets on which
// the weaker needs polynomially more steps. [Run] generates members of growing
// size, refutes each with every [Engine] and [Solver] asked for, checks the
// proofs, and fits an exponent to the number of resolutions. A [Report] sets
// that exponent beside the paper's [Bound].
//
// A CDCL solver counts conflicts, and one conflict is many resolutions. Its
// resolutions are therefore taken from its proof, replayed and trimmed; a solver
// that writes none gets conflicts and time only.
package compare

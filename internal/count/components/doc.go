// Package components counts in the manner of sharpSAT (Thurley, SAT 2006): set a
// variable, propagate, split what is left into parts that share no variable,
// and remember the count of each part. A count is a value of the job's algebra, so
// the same search builds a circuit.
//
// The search enters only branches that have a model. It holds one model that
// agrees with the trail; the first branch follows it, and the second is entered
// once the SAT kernel has repaired it. Three things follow:
//
//   - A learned clause can lower a part's count only beside an unsatisfiable
//     sibling (Sang et al., SAT 2004). There never is one, so every cached count
//     is exact, and stays valid across threads, restarts and assumptions.
//   - A branch without models is refuted by CDCL, free of the branching order.
//   - A part without shown variables counts 1, with no further work.
package components

// Package dpll counts and lists the models of a formula, exactly.
//
// [Count] answers the formula's task: plain, projected, weighted or both.
// [Models] and [Cubes] stream the models. A [Counter] answers many queries
// under assumptions and keeps its preprocessing, order and cache between them.
// Build a formula with [cnf.Formula.Add] or read one with [cnf.Read];
// [CountReader] and [ModelsReader] do both steps.
//
// [Compile] searches once and returns a [Circuit], which goroutines can share. It
// gives counts under assumptions, every variable's marginal and exact samples.
// [Circuit.Write] and [ReadCircuit] exchange circuits with other tools.
// [Marginals] and [Samples] work on a formula directly.
//
// [Optimize] finds the heaviest or the cheapest models. [CountNetwork], [Posteriors],
// [SampleNetwork] and [OptimizeNetwork] answer the same questions about a Bayesian or
// Markov network, from [ReadNetwork]. They compute in floats with a bound on the error,
// which [Options] can ask of any count. [CountComplex] takes complex weights.
//
// [Certify] writes a proof of a count, which [CheckCertificate] verifies. Where no
// exact answer is in reach, [Approximate] and [ApproximateSamples] give one with a
// guarantee; nothing else ever estimates.
//
// There are two engines. [Tetris] is the algorithm of "Joins via Geometric
// Resolutions" and wins on few variables under many clauses, the shape of a
// join. [Components] is of the sharpSAT line of counters and wins on many
// variables. [Auto] picks from the formula. No option changes an exact answer.
//
// The package has no global state and never prints. Calls may run at the same
// time and may share a formula, which they only read. Each ends soon after its
// context does, with the context's cause as its error.
package dpll

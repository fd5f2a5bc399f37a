// Package cnf holds Boolean formulas and reads and writes them as DIMACS.
//
// A [Formula] is a whole counting problem: its clauses (or terms, or XOR
// constraints), what is to be counted, and the projection and weights that the
// task needs. [Read] accepts the dialects of the Model Counting Competition,
// SATLIB, Cachet, miniC2D and feature-model tools, compressed or not, and
// reduces them to that one form. [Write] emits the competition's 2021 dialect.
//
// A [Network] is a Bayesian or Markov network, and can be written as a formula.
package cnf

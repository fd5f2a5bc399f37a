// Package lab groups the instruments of compare and benchmarks: running other
// solvers, and drawing charts.
//
// The group may import base and cnf.
package lab

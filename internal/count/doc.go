// Package count groups the counter of the sharpSAT line. A formula becomes a
// problem, which schedule hands in stages to simplification, tree decomposition,
// tables and the component search. Listing and circuits live here too.
//
// The group may import base, cnf, sat, proof and tetris. It never imports join.
package count

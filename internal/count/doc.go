// Package count groups the counter of the sharpSAT line. A question sends a problem
// through the chain in reduce, and schedule has the methods take turns at what is left.
// They emit into an algebra, and the chain lifts the first answer.
//
// The group may import base, cnf, sat, proof and tetris. It never imports join.
package count

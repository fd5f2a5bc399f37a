// Package cluster spreads one count over many machines: [Split] cuts a formula
// into parts, [Work] counts them and [Merge] adds them up. Beneath it, cubes finds
// the cuts and jobdir keeps the job's folder.
//
// The group may import base, cnf, sat, count and tetris.
package cluster

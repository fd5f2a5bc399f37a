// Package internal holds what users need not call, in groups that mirror the
// system: count and join are the two products, tetris is where they meet, and sat,
// proof, box and base serve them. model, cluster, lab and cli face outwards, and
// testkit serves tests.
//
// Each group's doc.go says what it may import, and the test here holds it to that.
package internal

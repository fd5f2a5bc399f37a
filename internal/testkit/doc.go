// The testkit group holds generators and oracles, which testkit.go introduces. Only
// tests import it.
//
// It makes seeded formulas, which it answers by brute force, and circuits of 8 to 20 inputs
// and up to 200 gates, which it answers by simulating every input. Each simplification must
// keep their counts and be seen to fire, alone and among the others. Every method is held
// equal to these answers in every algebra. So is every question, under random options, orders
// and thread counts, and with tiny caches and budgets.
//
// Package testkit itself imports only base and cnf, so that an oracle shares nothing
// with an engine. The packages beneath it may import count.

package testkit

// The testkit group holds generators and oracles, which testkit.go introduces. Only
// tests import it.
//
// Package testkit itself imports only base and cnf, so that an oracle shares nothing
// with an engine. The packages beneath it may import count.

package testkit

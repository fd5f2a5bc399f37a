// The testkit group holds generators and oracles, which testkit.go introduces. Only
// tests import it.
//
// It may import base, cnf and the circuits of count/ddnnf, so that an oracle shares
// nothing with an engine.

package testkit

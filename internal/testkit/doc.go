// The testkit group holds generators and oracles, which testkit.go introduces. Only
// tests import it.
//
// It may import base and cnf, so that an oracle shares nothing with an engine.

package testkit

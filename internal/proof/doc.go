// Package proof groups the writers and the checkers of proofs. A checker shares no
// code with the engines whose work it checks.
//
// The group may import base and cnf.
package proof

// Package box groups what surrounds the boxes of geores: the gaps of an index, box
// files, pictures of a run and the unary encoding.
//
// The group may import base, cnf and geores.
package box

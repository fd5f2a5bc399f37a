// Package truthtable lays the truth table of six variables out in one word: bit p is
// the assignment that gives variable i the value of p's bit i.
package truthtable

// Vars is how many variables fit.
const Vars = 6

var columns = [Vars]uint64{
	0xaaaaaaaaaaaaaaaa, 0xcccccccccccccccc, 0xf0f0f0f0f0f0f0f0,
	0xff00ff00ff00ff00, 0xffff0000ffff0000, 0xffffffff00000000,
}

// Column returns the assignments in which variable i is true.
func Column(i int) uint64 { return columns[i] }

// Falsifying returns the assignments in which a literal of variable i is false.
func Falsifying(i int, negated bool) uint64 {
	if negated {
		return columns[i]
	}
	return ^columns[i]
}

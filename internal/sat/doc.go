// The sat group is the one CDCL kernel, which solver.go introduces, and beneath it
// what needs only the kernel, such as checking another solver's models.
//
// The group may import base, cnf and proof.

package sat

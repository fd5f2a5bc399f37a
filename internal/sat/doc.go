// The sat group is the one CDCL kernel, which solver.go introduces, and beneath it
// what needs only the kernel, such as checking another solver's models.
//
// The kernel gets each next model by repair or by searching afresh, whichever has been
// cheaper. It can give hints for what it derives.
//
// The group may import base, cnf and proof.

package sat

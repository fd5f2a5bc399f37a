// Package encode carries boxes and relations into propositional logic, and
// models back to tuples.
//
// Each bit of a [geores.Space] is one variable. They are numbered from 1,
// attribute by attribute, the most significant bit first. A box is then a term,
// the conjunction of the bits it fixes, and the clause that negates the term
// says "not in this box". So the points that some boxes leave uncovered are the
// models of their clauses.
//
// A relation has two DNF formulas: the tuple DNF, true on its tuples, and a gap
// DNF, true everywhere else. A term may fix any bits, not only leading ones, so
// a gap DNF can be far shorter than any list of dyadic gaps.
package encode

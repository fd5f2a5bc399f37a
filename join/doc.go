// Package join answers conjunctive queries over tables, counts the answers, and
// exports a query as a formula for any model counter.
//
// A query is written as in Datalog, and its answers are a set:
//
//	Q(a,c) :- R(a,b), S(b,c), !T(a,c), a < c, b != "x"
//
// [Parse] reads one, [ReadTable] or [NewTable] makes its tables, and [Prepare]
// gives a [Plan] that can list, count, sample, explain or export it.
//
// A head may hold count(), sum(x), min(x), max(x) and avg(x). They range over the
// distinct values of all the body's variables, grouped by those of the head. With
// [Options.Probabilities] rows are independent events, and each answer gets its probability.
//
// [WriteDatabase] stores tables with their indexes, and with those of [OpenDatabase]
// a query reads only what it needs.
//
// A cell is text. Numbers are equal and ordered by value, and come before all
// other text; a code such as 007 equals only itself. Dates and times are equal and
// ordered as what they are, however they are spelled. [Types] overrule these readings.
// The empty string is null, and joins and compares with nothing.
//
// There are two engines with the same answers, and by default the planner picks one.
// The sweep is a trie join. Tetris is the paper's algorithm on the gap boxes of the
// indexes, and costs about the boxes that it needs, so it wins where few gaps
// rule out many dead ends. A [Search] shows its resolutions and writes its certificate.
package join

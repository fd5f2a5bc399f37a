// Package join groups the join engine: queries, values and tables on the way in;
// relations, planning, the trie join and the gaps for Tetris in the middle; rows
// and exports on the way out.
//
// A query takes these steps, which the public package join strings together:
//
//  1. Package query parses it.
//  2. Package tablefile reads each table that it uses. From a few samples of each column,
//     profile, value and calendar decide what the cells mean.
//  3. Values become codes in the same order, and constants are applied, which gives a
//     relation. Package dbfile maps what "geosat load" made of steps 2 and 3.
//  4. Packages hypergraph and planner choose the order of the variables and the engine.
//  5. Package triejoin intersects sorted tries, or gapsearch runs Tetris on their gaps.
//  6. Codes become text again, and rowfile writes the rows.
//
// Aggregates, samples and probabilities replace step 6: fold sums over either engine's walk
// in a semiring of aggregate or chance. An answer whose probability no semiring gives has its
// lineage counted by dpll. An export turns off after step 4: gapboxes lists the gaps, encode
// makes them clauses, and legend writes the comments by which the rows are found again.
//
// The group may import base, cnf, geores, box and tetris. It never imports count.
package join

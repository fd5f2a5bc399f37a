// Package join groups the join engine: queries, values and tables on the way in;
// relations, planning, the trie join and the gaps for Tetris in the middle; rows
// and exports on the way out.
//
// The group may import base, cnf, geores, box and tetris. It never imports count.
package join

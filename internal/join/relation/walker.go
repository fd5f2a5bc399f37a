package relation

import "github.com/geosat-solver/geosat/internal/base/bignum"

// Walker is one thread's engine, steered from outside through the forest of the
// join's order. Each method that takes a variable speaks of its subtree under the
// values to which its ancestors are bound, and may unbind the variables there.
// After an error the results mean nothing.
type Walker interface {
	// Candidates returns ascending values that meet the variable's own conditions,
	// among them all that can be extended. They are good until its subtree is next searched.
	Candidates(v int) []uint32
	// Bind gives a variable one of its candidates.
	Bind(v int, code uint32)
	// Extends reports whether the subtree's variables can all be given values.
	Extends(v int) bool
	// Count returns the number of distinct values of the head's variables in the subtree.
	Count(v int) bignum.Nat
	// List yields those values, by variable, where v is above the head's and is none
	// of them. Since v's parent was last bound, there has been no Count or List of v;
	// for a root, none at all.
	List(v int, yield func(values []uint32) bool)
	// Err returns the cause of the context, once the walker has noticed its end.
	Err() error
}

// This file is an overview of the methods, which know nothing of each other.
//
// # Stages
//
// No method is chosen beforehand. A run goes through stages whose budgets grow fivefold.
// Each stage simplifies and decomposes a little harder, and then gives turns to the methods
// that suit the problem. The search is the lead: it suits every problem, and the shares of
// the others are measured against its own. Each method that has started holds a lease on an
// eighth, a quarter or half of the memory, and the lead has the rest. A method that gives up
// returns its lease. In a long run so does one that has no share of the time, until the next stage.
//
// # What each method suits
//
//   - The search (components) branches, splits and caches. It hands components of up to 63
//     variables to wordsized, which fills tables for the narrow ones where that is quicker.
//   - Layers suit widths up to about 60 where few distinct formulas are left of each subtree,
//     as in circuits, plans and feature models. They take no hidden variable. Three orders
//     race, and the share of time follows the size and growth of the layers.
//   - Plain tables (tabulate) suit widths up to about 25, with no hidden variable and with
//     positive weights. Their cost is known beforehand. They stay beside layers because an
//     entry costs them so little that they win where nearly every assignment of a bag leaves
//     another formula.
//   - Conditions (tabulate) suit projected problems of width up to 32. They get each stage's
//     ticks until their memory is full.
//   - Slices (tabulate) suit what plain tables do, up to a width of 64. Their share follows
//     the cost of the open slices, and how fast cuts lower it.
//   - Dense suits formulas whose width is at least a quarter of the variables, up to 2,048
//     variables and 4,096 clauses of three literals or more. Its share follows its forecast.
//   - Listing (enumerate) suits projected problems in which few components recur. Its share
//     follows the models that it covers in a tick, against those of the search.
//   - The sweep (components) suits projected cardinality constraints. It is dropped if its
//     cache has few hits.
//   - The diagram (ordered) builds the circuit of a formula with the shape of a join, and
//     runs first.
//
// Relaxed tables subtract and slices renumber the variables, so those two serve counts only.
// The other tables and the diagram keep each value in a few words of their own. The search,
// layers, dense, listing and the sweep work in any algebra.
//
// No heuristic is trusted with the count. The tables derive their own bags, the layers their
// own tree, and every branching order gives the same count.
//
// The word-sized search and dense each propagate in their own way, beside the kernel, because
// on small formulas bit sets are quicker than watches. All searches share one cache, and all but
// the lead use package frontier. The lead's threads wait for each other's branches instead, so
// that it can cache their sums.
//
// # Threads
//
//   - An idle thread takes the second branch nearest the root of the search.
//   - If there is no such branch and the kernel is struggling, it races on the same question
//     and trades learned clauses.
//   - Layers, tables, slices, dense, listing, decomposing and vivification borrow all threads
//     and divide their work. A table of conditions does so only in a large join with few
//     distinct conditions, since the diagrams serve one thread at a time. Tables that make
//     nodes keep to one thread.
//   - During other simplification and other joins, the search goes on with the remaining threads.
//
// # Adding a method
//
// A method is a package that declares a method.Kind, and one entry in kinds, in policy.go. It
// runs for the ticks that it is given, emits products and sums into the job's algebra, and
// reports its outlook. It may import no other method, which internal/layout_test.go checks.

package schedule

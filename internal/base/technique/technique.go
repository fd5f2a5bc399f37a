// Package technique names the optimisations that can be switched off. Each package
// declares its own, beside the code that they guard.
package technique

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// Set holds techniques, a bit for each. Unite two with |.
type Set uint64

// byName is complete once the packages have been initialised. It starts with the names
// of techniques that are gone, which scripts may still switch off.
var byName = map[string]Set{"separators": 0}

// New declares a technique. It is for initialising package variables.
func New(name string) Set {
	if _, taken := byName[name]; taken || len(byName) == 64 {
		panic("technique " + name + " is declared twice, or is one too many")
	}
	byName[name] = 1 << len(byName)
	return byName[name]
}

// Has reports whether the set holds any of these techniques.
func (s Set) Has(some Set) bool { return s&some != 0 }

// Names returns every name that Parse takes, sorted.
func Names() []string { return slices.Sorted(maps.Keys(byName)) }

// Parse returns the set of the named techniques.
func Parse(names ...string) (set Set, err error) {
	for _, name := range names {
		one, known := byName[name]
		if !known {
			return 0, fmt.Errorf("no technique is called %q; they are %s", name, strings.Join(Names(), ", "))
		}
		set |= one
	}
	return set, nil
}

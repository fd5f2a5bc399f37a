package boxfile

import (
	"fmt"
	"slices"
)

// Order returns the positions of the named attributes, or nil for no names.
func (f *File) Order(names []string) ([]int, error) {
	if names == nil {
		return nil, nil
	}
	if !slices.Equal(slices.Sorted(slices.Values(names)), slices.Sorted(slices.Values(f.Names))) {
		return nil, fmt.Errorf("must name each of the attributes %q once", f.Names)
	}
	order := make([]int, len(names))
	for i, name := range names {
		order[i] = slices.Index(f.Names, name)
	}
	return order, nil
}

// Package unionfind keeps a partition of the numbers from 0.
package unionfind

// Sets holds by member another of its set, or itself for the least.
type Sets []int32

// New returns n sets of one member each.
func New(n int) Sets {
	s := make(Sets, n)
	for i := range s {
		s[i] = int32(i)
	}
	return s
}

func (s Sets) least(i int) int {
	for int(s[i]) != i {
		s[i] = s[s[i]]
		i = int(s[i])
	}
	return i
}

// Join merges the sets of a and b, and reports whether they were two.
func (s Sets) Join(a, b int) bool {
	a, b = s.least(a), s.least(b)
	s[max(a, b)] = int32(min(a, b))
	return a != b
}

// Labels numbers the n sets by their least members, and returns each member's number.
func (s Sets) Labels() (labels []int32, n int) {
	labels = make([]int32, len(s))
	for i, earlier := range s {
		if labels[i] = labels[earlier]; int(earlier) == i {
			labels[i] = int32(n)
			n++
		}
	}
	return labels, n
}

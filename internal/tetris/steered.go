package tetris

import (
	"context"

	"github.com/geosat-solver/geosat/internal/base/bignum"
)

// Steer returns a search on one thread whose caller chooses the targets.
func Steer(ctx context.Context, start func(*Search) Knowledge) *Search {
	c := &crew{ctx: ctx, searches: make([]*Search, 1)}
	c.Start = func(s *Search) (Knowledge, []*Step) { return start(s), nil }
	return c.search(0)
}

// Count returns the count of the target at which the knowledge base's path reaches a step.
func (s *Search) Count(st *Step) (n bignum.Nat) {
	if count := s.skeleton(st); count != nil {
		n = count.Nat()
		s.Pool.Put(count)
	}
	return n
}

// Err returns what ended the search, or nil.
func (s *Search) Err() error { return s.err }

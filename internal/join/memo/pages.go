package memo

import "sync/atomic"

const pageLen = 256

// Pages is an array by code that takes memory only where it is used, so that a
// small query on a large database stays small. At is safe for concurrent use.
type Pages[T any] []atomic.Pointer[[pageLen]T]

// NewPages returns zeros for the codes below domain.
func NewPages[T any](domain int) Pages[T] { return make(Pages[T], domain/pageLen+1) }

// At returns the place of a code.
func (p Pages[T]) At(code uint32) *T {
	page := p[code/pageLen].Load()
	if page == nil {
		page = p.add(code)
	}
	return &page[code%pageLen]
}

func (p Pages[T]) add(code uint32) *[pageLen]T {
	p[code/pageLen].CompareAndSwap(nil, new([pageLen]T))
	return p[code/pageLen].Load()
}

package fold

import (
	"context"
	"errors"
	"slices"
)

var errDone = errors.New("the caller wants no more rows")

// batchRows is the most groups that pass between threads at once.
const batchRows = 256

// part is a subtree that leads to the head. If its top is in the head, its values are
// streamed. Otherwise it has a table, since several values of the top may share a group.
type part[T any] struct {
	v     int
	table table[T]
}

// batch is some finished groups.
type batch struct {
	values []uint32 // by group, and then by variable
	cells  [][]string
}

// Groups yields each group whose total is not zero, with the semiring's cells,
// until yield returns false. The values are by variable, and mean something only at
// the head's. The order does not depend on the threads.
func Groups[T any](ctx context.Context, p Problem, s Sum[T], yield func(values []uint32, cells []string) bool) error {
	if p.Join.Contradicted {
		return nil
	}
	c := newCrew(ctx, p.Threads, newPlan(p, s).newFolder)
	defer c.stop(nil)
	f := c.workers[0]()
	if product, parts := f.roots(c); !f.ring.IsZero(product) {
		f.streamAll(c, product, parts, func(b batch) bool {
			for i, cells := range b.cells {
				if !yield(b.values[i*p.Join.Vars:][:p.Join.Vars], cells) {
					return false
				}
			}
			return true
		})
	}
	return cause(c.ctx)
}

func cause(ctx context.Context) error {
	if err := context.Cause(ctx); !errors.Is(err, errDone) {
		return err
	}
	return nil
}

// roots returns the product of the trees that have none of the head's variables, and the others.
func (f *folder[T]) roots(c *crew[*folder[T]]) (product T, parts []part[T]) {
	product = f.Factor
	if slices.ContainsFunc(f.Roots, func(v int) bool { return len(f.Roots) > 1 && !f.walker.Extends(v) }) {
		return f.zero, nil
	}
	for _, v := range f.Roots {
		switch {
		case f.Head.Has(v):
			parts = append(parts, part[T]{v: v})
		case f.plain.Has(v) && (len(f.Children[v]) == 0 || f.Idempotent):
			product = f.ring.Mul(product, f.scalar(v))
		default:
			t := f.rootTable(c, v)
			if len(t.totals) == 0 {
				return f.zero, nil
			} else if f.Leading.Has(v) {
				parts = append(parts, part[T]{v, t})
			} else {
				product = f.ring.Mul(product, t.totals[0])
			}
		}
	}
	return product, parts
}

// rootTable shares a root's values among the threads. A total without a group is a row without a key.
func (f *folder[T]) rootTable(c *crew[*folder[T]], v int) (all table[T]) {
	codes := slices.Clone(f.walker.Candidates(v))
	// As in a binary counter, sums[i] is of about twice as many chunks as sums[i+1].
	var sums []table[T]
	chunks, ring := 0, f.Semiring() // The folder's own is at work on another thread.
	inOrder(c, len(codes), func(w *folder[T], from, to int, send func(table[T])) {
		if w.Leading.Has(v) {
			send(w.tableOver(v, codes[from:to]))
		} else if total := w.sum(v, codes[from:to]); !w.ring.IsZero(total) {
			send(table[T]{totals: []T{total}})
		}
	}, func(t table[T]) bool {
		chunks++
		for carry := chunks; carry%2 == 0; carry /= 2 {
			t, sums = merge(ring, sums[len(sums)-1], t), sums[:len(sums)-1]
		}
		sums = append(sums, t)
		return true
	})
	for _, t := range slices.Backward(sums) {
		all = merge(ring, t, all)
	}
	return all
}

// streamAll shares the first part's values or rows among the threads.
func (f *folder[T]) streamAll(c *crew[*folder[T]], product T, parts []part[T], consume func(batch) bool) {
	n := 1
	var codes []uint32
	if len(parts) > 0 {
		if n = len(parts[0].table.totals); f.Head.Has(parts[0].v) {
			codes = slices.Clone(f.walker.Candidates(parts[0].v))
			n = len(codes)
		}
	}
	inOrder(c, n, func(w *folder[T], from, to int, send func(batch)) {
		s := streamer[T]{folder: w, fail: c.stop, send: send}
		switch {
		case len(parts) == 0:
			s.finish(product)
		case codes != nil:
			s.values(parts[0].v, codes[from:to], parts[1:], product)
		default:
			s.rows(parts[0], from, to, parts[1:], product)
		}
		s.flush()
	}, consume)
}

// streamer lists groups. Each method takes the parts that are yet to be given
// values, and the product of all else.
type streamer[T any] struct {
	*folder[T]
	batch batch
	fail  func(error)
	send  func(batch)
	ended bool
}

func (s *streamer[T]) stream(parts []part[T], product T) {
	switch {
	case s.ring.IsZero(product):
	case len(parts) == 0:
		s.finish(product)
	case s.Head.Has(parts[0].v):
		s.values(parts[0].v, s.walker.Candidates(parts[0].v), parts[1:], product)
	default:
		s.rows(parts[0], 0, len(parts[0].table.totals), parts[1:], product)
	}
}

func (s *streamer[T]) values(v int, codes []uint32, rest []part[T], product T) {
values:
	for i := 0; i < len(codes) && !s.ended; i++ {
		own, leading := s.enter(v, codes[i])
		parts := s.pending[v][:0]
		for k, child := range leading {
			p := part[T]{v: child}
			if !s.Head.Has(child) {
				if p.table = s.table(child); len(p.table.totals) == 0 {
					continue values
				}
			} else if k > 0 && !s.walker.Extends(child) {
				continue values // Otherwise it would fail again for each group of the earlier ones.
			}
			parts = append(parts, p)
		}
		s.pending[v] = append(parts, rest...)
		s.stream(s.pending[v], s.ring.Mul(product, own))
	}
}

func (s *streamer[T]) rows(p part[T], from, to int, rest []part[T], product T) {
	for row := from; row < to && !s.ended; row++ {
		for i, code := range p.table.key(row) {
			s.path.Values[s.keys[p.v][i]] = code
		}
		s.stream(rest, s.ring.Mul(product, p.table.totals[row]))
	}
}

func (s *streamer[T]) finish(total T) {
	cells, err := s.ring.Cells(s.ctx, total)
	if err != nil {
		s.fail(err)
		s.ended = true
	} else if cells != nil {
		s.batch = batch{append(s.batch.values, s.path.Values...), append(s.batch.cells, cells)}
	}
	if len(s.batch.cells) == batchRows {
		s.flush()
	}
}

func (s *streamer[T]) flush() {
	if len(s.batch.cells) > 0 {
		s.send(s.batch)
	}
	s.batch, s.ended = batch{}, s.ctx.Err() != nil
}

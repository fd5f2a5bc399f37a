package fold

import "slices"

// table has the totals of a subtree by the values of the head's variables in it.
// It is immutable, its keys ascend, and no total is zero.
type table[T any] struct {
	keys   []uint32 // row by row
	totals []T
}

func (t table[T]) key(row int) []uint32 {
	width := len(t.keys) / len(t.totals)
	return t.keys[row*width : (row+1)*width]
}

// table returns the totals of a subtree that leads to the head.
func (f *folder[T]) table(v int) table[T] {
	if !f.cached.Has(v) {
		return f.tableOver(v, f.walker.Candidates(v))
	}
	t, found := f.tables[v].Get(&f.path)
	if !found {
		t = f.tableOver(v, f.walker.Candidates(v))
		if f.tableRows += 1 + len(t.totals); f.tableRows > maxTableRows {
			for u := range f.tables {
				f.tables[u].Clear()
			}
			f.tableRows = len(t.totals)
		}
		f.tables[v].Put(&f.path, t)
	}
	return t
}

// tableOver is table for some of a variable's candidates.
func (f *folder[T]) tableOver(v int, codes []uint32) (t table[T]) {
	if half := len(codes) / 2; half > 0 && !f.Head.Has(v) {
		return merge(f.ring, f.tableOver(v, codes[:half]), f.tableOver(v, codes[half:]))
	}
	if len(f.Children[v]) == 0 {
		t = table[T]{make([]uint32, 0, len(codes)), make([]T, 0, len(codes))}
	}
	for i, code := range codes {
		product, leading := f.enter(v, code)
		if f.ring.IsZero(product) {
			continue
		}
		var (
			room  [4]table[T]
			key   []uint32
			parts = room[:0]
		)
		for _, child := range leading {
			parts = append(parts, f.table(child))
		}
		if f.Head.Has(v) {
			key = codes[i : i+1 : i+1]
		}
		if !slices.ContainsFunc(parts, func(p table[T]) bool { return len(p.totals) == 0 }) {
			f.appendProduct(&t, key, product, parts)
		}
	}
	return t
}

// appendProduct appends a row for each choice of a row from each part.
func (f *folder[T]) appendProduct(t *table[T], key []uint32, product T, parts []table[T]) {
	if len(parts) == 0 {
		t.keys, t.totals = append(t.keys, key...), append(t.totals, product)
		return
	}
	first := parts[0]
	t.keys, t.totals = slices.Grow(t.keys, len(first.keys)), slices.Grow(t.totals, len(first.totals))
	longer := slices.Clone(key)
	for row, total := range first.totals {
		if total = f.ring.Mul(product, total); !f.ring.IsZero(total) && (len(parts) == 1 || f.ctx.Err() == nil) {
			longer = append(longer[:len(key)], first.key(row)...)
			f.appendProduct(t, longer, total, parts[1:])
		}
	}
}

// merge adds two tables.
func merge[T any](ring Semiring[T], a, b table[T]) table[T] {
	if len(a.totals) == 0 {
		return b
	} else if len(b.totals) == 0 {
		return a
	}
	width := len(a.keys) / len(a.totals)
	t := table[T]{make([]uint32, 0, len(a.keys)+len(b.keys)), make([]T, 0, len(a.totals)+len(b.totals))}
	for len(a.totals) > 0 && len(b.totals) > 0 {
		order := slices.Compare(a.keys[:width], b.keys[:width])
		key, total := a.keys[:width], a.totals[0]
		if order > 0 {
			key, total = b.keys[:width], b.totals[0]
		} else if order == 0 {
			total = ring.Add(total, b.totals[0])
		}
		t.keys, t.totals = append(t.keys, key...), append(t.totals, total)
		if order <= 0 {
			a = table[T]{a.keys[width:], a.totals[1:]}
		}
		if order >= 0 {
			b = table[T]{b.keys[width:], b.totals[1:]}
		}
	}
	return table[T]{append(append(t.keys, a.keys...), b.keys...), append(append(t.totals, a.totals...), b.totals...)}
}

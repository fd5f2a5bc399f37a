// Package queue is a priority queue of small integers whose keys can change.
package queue

// Queue is a binary heap with the least key first.
type Queue struct {
	items []int32
	keys  []float64 // by item
	place []int32   // by item: one more than its index in items, or 0
}

// New returns an empty queue for the items below n.
func New(n int) Queue {
	return Queue{keys: make([]float64, n), place: make([]int32, n)}
}

// Items returns what is queued, in no order. The slice is read-only.
func (q *Queue) Items() []int32 { return q.items }

// Len returns the number of items.
func (q *Queue) Len() int { return len(q.items) }

// Set adds v or changes its key.
func (q *Queue) Set(v int32, key float64) {
	if q.keys[v] = key; q.place[v] == 0 {
		q.items = append(q.items, v)
		q.place[v] = int32(len(q.items))
	}
	q.settle(int(q.place[v]-1), v)
}

// Pop removes the item with the least key.
func (q *Queue) Pop() int32 {
	top, last := q.items[0], q.items[len(q.items)-1]
	if q.items = q.items[:len(q.items)-1]; len(q.items) > 0 {
		q.settle(0, last)
	}
	q.place[top] = 0
	return top
}

// settle moves v from index i to where its key belongs.
func (q *Queue) settle(i int, v int32) {
	move := func(from int) {
		q.items[i], q.place[q.items[from]] = q.items[from], int32(i+1)
		i = from
	}
	for i > 0 && q.keys[v] < q.keys[q.items[(i-1)/2]] {
		move((i - 1) / 2)
	}
	for child := 2*i + 1; child < len(q.items); child = 2*i + 1 {
		if child+1 < len(q.items) && q.keys[q.items[child+1]] < q.keys[q.items[child]] {
			child++
		}
		if q.keys[v] <= q.keys[q.items[child]] {
			break
		}
		move(child)
	}
	q.items[i], q.place[v] = v, int32(i+1)
}

// Package minheap is a priority queue of small integers whose keys can change.
package minheap

// Queue is a binary heap with the least key first.
type Queue struct {
	heap  []entry
	place []int32 // by item: one more than its index in heap, or 0
}

type entry struct {
	key  float64
	item int32
}

// New returns an empty queue for the items below n.
func New(n int) Queue { return Queue{place: make([]int32, n)} }

// All yields what is queued, in no order.
func (q *Queue) All(yield func(int32) bool) {
	for _, e := range q.heap {
		if !yield(e.item) {
			return
		}
	}
}

// Len returns the number of items.
func (q *Queue) Len() int { return len(q.heap) }

// Set adds an item or changes its key.
func (q *Queue) Set(item int32, key float64) {
	if q.place[item] == 0 {
		q.heap = append(q.heap, entry{})
		q.place[item] = int32(len(q.heap))
	}
	q.settle(int(q.place[item]-1), entry{key, item})
}

// Pop removes the item with the least key.
func (q *Queue) Pop() int32 {
	top, last := q.heap[0].item, q.heap[len(q.heap)-1]
	if q.heap = q.heap[:len(q.heap)-1]; len(q.heap) > 0 {
		q.settle(0, last)
	}
	q.place[top] = 0
	return top
}

// settle moves e from index i to where its key belongs.
func (q *Queue) settle(i int, e entry) {
	heap := q.heap
	move := func(from int) {
		heap[i], q.place[heap[from].item] = heap[from], int32(i+1)
		i = from
	}
	for i > 0 && e.key < heap[(i-1)/2].key {
		move((i - 1) / 2)
	}
	for child := 2*i + 1; child < len(heap); child = 2*i + 1 {
		if child+1 < len(heap) && heap[child+1].key < heap[child].key {
			child++
		}
		if e.key <= heap[child].key {
			break
		}
		move(child)
	}
	heap[i], q.place[e.item] = e, int32(i+1)
}

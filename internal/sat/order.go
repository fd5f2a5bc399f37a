package sat

// varOrder ranks variables by their part in recent conflicts (VSIDS). The heap
// is filled only while a search from scratch runs.
type varOrder struct {
	activity []float32
	bump     float32
	heap     []Var
	place    []int32 // by variable: one more than its index in heap, or 0
}

func (o *varOrder) raise(v Var) {
	if o.activity[v] += o.bump; o.place[v] != 0 {
		o.up(int(o.place[v]-1), v)
	}
}

func (o *varOrder) decay() {
	if o.bump /= 0.95; o.bump < 1e30 {
		return
	}
	o.bump *= 1e-30
	for v, a := range o.activity {
		if o.activity[v] = 0; a > 1 { // Denormal numbers are slow.
			o.activity[v] = a * 1e-30
		}
	}
}

func (o *varOrder) push(v Var) {
	if o.place[v] == 0 {
		o.heap = append(o.heap, v)
		o.up(len(o.heap)-1, v)
	}
}

func (o *varOrder) put(i int, v Var) { o.heap[i], o.place[v] = v, int32(i+1) }

func (o *varOrder) up(i int, v Var) {
	for ; i > 0 && o.activity[o.heap[(i-1)/2]] < o.activity[v]; i = (i - 1) / 2 {
		o.put(i, o.heap[(i-1)/2])
	}
	o.put(i, v)
}

func (o *varOrder) down(i int, v Var) {
	for n, child := len(o.heap), 2*i+1; child < n; child = 2*i + 1 {
		if child+1 < n && o.activity[o.heap[child+1]] > o.activity[o.heap[child]] {
			child++
		}
		if o.activity[o.heap[child]] <= o.activity[v] {
			break
		}
		o.put(i, o.heap[child])
		i = child
	}
	o.put(i, v)
}

func (o *varOrder) pop() Var {
	n := len(o.heap) - 1
	top, last := o.heap[0], o.heap[n]
	if o.heap = o.heap[:n]; n > 0 {
		o.down(0, last)
	}
	o.place[top] = 0
	return top
}

// keepUnset drops the variables that have a value.
func (o *varOrder) keepUnset(value []Value) {
	n := 0
	for _, v := range o.heap {
		unset := int(value[Pos(v)] & Unset)
		o.heap[n], o.place[v] = v, int32(unset*(n+1))
		n += unset
	}
	o.heap = o.heap[:n]
	for i := n/2 - 1; i >= 0; i-- {
		o.down(i, o.heap[i])
	}
}

func (o *varOrder) clear() {
	for _, v := range o.heap {
		o.place[v] = 0
	}
	o.heap = o.heap[:0]
}

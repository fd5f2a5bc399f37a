package memory

import "runtime/metrics"

// arena is the step in which the Go runtime takes address space.
const arena = 64 * MiB

// growth foresees how much address space the heap may ask for next. A growing
// slice needs it in one piece, which its earlier, smaller copies cannot supply
// however much of them has been collected, and the runtime never unmaps them.
type growth struct {
	allocated       Size // in all, at the last look
	largest, second Size // the most allocated between two looks, and the record before it
}

// next takes the bytes allocated so far and returns the room to keep. A record
// that follows one of like size is a slice that grows, and may double; a single
// large allocation, such as a file read whole, foretells nothing.
func (g *growth) next(allocated Size) Size {
	if step := allocated - g.allocated; step > g.largest {
		g.largest, g.second = step, g.largest
	}
	g.allocated = allocated
	if g.largest > 4*g.second {
		return arena
	}
	return arena + 2*g.largest
}

// allocated returns the bytes that the heap has ever handed out.
func allocated() Size { return metric("/gc/heap/allocs:bytes") }

// live returns the bytes that the last collection kept.
func live() Size { return metric("/gc/heap/live:bytes") }

func metric(name string) Size {
	samples := []metrics.Sample{{Name: name}}
	metrics.Read(samples)
	return Size(samples[0].Value.Uint64())
}

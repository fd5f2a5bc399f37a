package schedule

// memory returns the bytes of a method: its part, or for the lead all that the others leave.
func (r *Run) memory(s *slot) int64 {
	if s != r.lead {
		return r.opts.Memory / 8 * s.Eighths
	}
	left := r.opts.Memory
	for i := range r.slots {
		if other := &r.slots[i]; other != s && other.Method != nil {
			left -= r.memory(other)
		}
	}
	return left
}

// lease gives a method's algebra its part of the bytes, and returns the method's own.
func (s *slot) lease(bytes int64) int64 {
	if s.algebra.Traits().Stores {
		bytes /= 2
		s.algebra.Lease(bytes)
	}
	return bytes
}

func (r *Run) leaseToLead() {
	if lead := r.leader(); lead != nil {
		lead.Lease(r.lead.lease(r.memory(r.lead)))
	}
}

// retire ends a method's work, and takes its memory back.
func (r *Run) retire(s *slot) {
	*s = slot{Kind: s.Kind, retired: true}
	r.leaseToLead()
}

// rest is retire until the next stage.
func (r *Run) rest(s *slot) {
	*s = slot{Kind: s.Kind, asked: r.stage + 1}
	r.leaseToLead()
}

// borrow runs a step with all threads, while the lead pauses.
func (r *Run) borrow(step func(threads int)) {
	if r.leading {
		defer r.leader().Pause()()
	}
	step(r.opts.Threads)
}

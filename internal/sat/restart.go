package sat

// restartPolicy restarts when recent clauses are worse than the long-run average
// (Biere and Fröhlich, POS 2015). Such eager restarts suit refutations, so a
// long search alternates with calm stretches, which suit finding a model.
type restartPolicy struct {
	fast, slow float32 // moving averages of glue
	since      int     // conflicts since the last restart
	conflicts  int     // in this stretch
	stretch    int
	calm       bool
}

func (r *restartPolicy) begin() { r.since, r.conflicts, r.stretch, r.calm = 0, 0, 2000, false }

func (r *restartPolicy) record(glue int) {
	if r.slow == 0 {
		r.fast, r.slow = float32(glue), float32(glue)
	}
	r.fast += (float32(glue) - r.fast) / 32
	r.slow += (float32(glue) - r.slow) / 4096
	r.since++
	r.conflicts++
}

func (r *restartPolicy) due() bool {
	if r.conflicts > r.stretch {
		r.conflicts, r.stretch, r.calm = 0, r.stretch+r.stretch/2, !r.calm
	}
	if r.since < 500 && (r.calm || r.since < 20 || r.fast < 1.1*r.slow) {
		return false
	}
	r.since = 0
	return true
}

package main

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"text/tabwriter"

	"github.com/geosat-solver/geosat/benchmarks/internal/timed"
)

// reported returns the results on the files that the report is about.
func (r *results) reported() *results {
	part := *r
	part.instances, part.outcomes = nil, nil
	for i, in := range r.instances {
		if !r.heldOut || !in.even {
			part.instances, part.outcomes = append(part.instances, in), append(part.outcomes, r.outcomes[i])
		}
	}
	return &part
}

// odd returns the results on the files that nothing was tuned on.
func (r *results) odd() *results {
	part := *r
	part.heldOut = true
	return part.reported()
}

// lead is geosat's record on one set against whichever peer is quickest on each file.
type lead struct {
	anyPeer, onlyPeers int // files finished
	behind             int // files on which that peer is quicker
	ratios             timed.Ratios
}

func (r *results) lead(set string) (l lead) {
	for i, row := range r.outcomes {
		quickest := math.Inf(1)
		for k, p := range r.programs {
			if !p.ours && row[k].solved() {
				quickest = min(quickest, row[k].Seconds)
			}
		}
		if math.IsInf(quickest, 1) || set != "" && r.instances[i].set != set {
			continue
		}
		if l.anyPeer++; !row[0].solved() {
			l.onlyPeers++
		} else if l.ratios = append(l.ratios, quickest/row[0].Seconds); quickest < row[0].Seconds {
			l.behind++
		}
	}
	return l
}

func (r *results) summarizeLead(w io.Writer) error {
	if r.lead("").anyPeer == 0 {
		return nil
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "\nset\tany peer\tonly peers\tquickest peer ahead\tits time over geosat's")
	for _, set := range r.sets() {
		l := r.lead(set)
		fmt.Fprintf(table, "%s\t%d\t%d\t%d\t%s\n", cmp.Or(set, "all"), l.anyPeer, l.onlyPeers, l.behind, l.ratios)
	}
	for _, p := range r.programs {
		if p.published != nil {
			fmt.Fprintf(table, "\"any peer\" includes %s, whose times are from another machine.\n", p.name)
		}
	}
	return table.Flush()
}

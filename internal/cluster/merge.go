package cluster

import (
	"context"
	"fmt"
	"strings"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/cluster/jobdir"
)

// Sum is what the results of a job add up to.
type Sum struct {
	jobdir.Tally
	Task cnf.Task
	// Unfinished is nil if no part is missing. Otherwise it says how to count the rest.
	Unfinished error
}

// Merge adds up the results of the job in dir.
func Merge(ctx context.Context, dir string) (Sum, error) {
	j, err := jobdir.Open(ctx, dir)
	if err != nil {
		return Sum{}, err
	}
	tally, err := j.Tally(ctx)
	if err != nil {
		return Sum{}, err
	}
	sum := Sum{Tally: tally, Task: j.Task()}
	if len(tally.Missing) > 0 {
		sum.Unfinished = fmt.Errorf("%d of the parts are not counted; run: %s, or: geosat work %s",
			len(tally.Missing), strings.Join(j.Submissions(tally.Missing), "; "), jobdir.Quote(dir))
	}
	return sum, nil
}

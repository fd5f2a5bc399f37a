package cluster

import (
	"context"
	"fmt"
	"math/big"
	"time"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/cluster/jobdir"
)

// Counter counts the models of a job's formula that agree with a cube.
type Counter func(ctx context.Context, cube []cnf.Lit) (satisfiable bool, value *big.Rat, err error)

// Work counts those of the parts that need it and stores their results. It tells
// report what became of each, in words that follow "part 3".
func Work(ctx context.Context, j *jobdir.Job, parts []int, count Counter, report func(part int, state string)) error {
	for _, i := range parts {
		state, err := countPart(ctx, j, i, count)
		if err != nil {
			return err
		}
		report(i, state)
	}
	return nil
}

// countPart counts a part unless that is needless, and says what became of it.
func countPart(ctx context.Context, j *jobdir.Job, i int, count Counter) (string, error) {
	if _, err := j.Result(ctx, i); err == nil {
		return "was already counted", nil
	}
	if into := j.Into(i); len(into) > 0 {
		return "was split into " + jobdir.Ranges(into), nil
	}
	cube, ok := j.Cube(i)
	if !ok {
		return "is empty", j.Record(i, false, new(big.Rat), 0)
	}
	start := time.Now()
	satisfiable, value, err := count(ctx, cube)
	if err != nil {
		return "", err
	}
	elapsed := time.Since(start).Round(time.Millisecond)
	return fmt.Sprint("counted in ", elapsed), j.Record(i, satisfiable, value, elapsed.Seconds())
}

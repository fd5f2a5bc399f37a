package cluster

import (
	"context"
	"fmt"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/cluster/cubes"
	"github.com/geosat-solver/geosat/internal/cluster/jobdir"
)

// Cut says what a split has made. The new parts are the job's last.
type Cut struct {
	Job   *jobdir.Job
	Parts int
	Empty int // parts for which too little was left to cut
	// Overhead estimates the work of the new parts, as a multiple of that of what was cut.
	Overhead float64
}

// Split simplifies f under the assumptions, and writes a job of so many parts into dir.
func Split(ctx context.Context, dir string, f *cnf.Formula, assume []cnf.Lit, parts int) (Cut, error) {
	f, err := cubes.Simplify(ctx, f, assume)
	if err != nil {
		return Cut{}, err
	}
	found, overhead, err := cubes.Cubes(ctx, f, nil, parts)
	if err != nil {
		return Cut{}, err
	}
	j, err := jobdir.Create(dir, f, found, parts)
	return Cut{j, parts, parts - len(found), overhead}, err
}

// SplitPart cuts one part of a job into so many new ones.
func SplitPart(ctx context.Context, j *jobdir.Job, part, parts int) (Cut, error) {
	f, err := j.Formula(ctx)
	if err != nil {
		return Cut{}, err
	}
	cube, ok := j.Cube(part)
	if !ok {
		return Cut{}, fmt.Errorf("part %d is empty, so there is nothing to split", part)
	}
	found, overhead, err := cubes.Cubes(ctx, f, cube, parts)
	if err != nil {
		return Cut{}, err
	}
	return Cut{j, parts, parts - len(found), overhead}, j.Split(ctx, part, found, parts)
}

// Range returns the numbers of the first and the last new part.
func (c Cut) Range() (first, last int) {
	return c.Job.Parts() - c.Parts, c.Job.Parts() - 1
}

// Submissions returns the sbatch commands for the new parts, or nil if the whole
// job fits one Slurm array.
func (c Cut) Submissions() []string {
	if c.Job.Parts() <= jobdir.ArraySize {
		return nil
	}
	first, _ := c.Range()
	parts := make([]int, c.Parts)
	for i := range parts {
		parts[i] = first + i
	}
	return c.Job.Submissions(parts)
}

package jobdir

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math/big"
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

// Result is one part's count, before the job's multiplier.
type Result struct {
	Key         string   `json:"key"`
	Satisfiable bool     `json:"satisfiable"`
	Count       fraction `json:"count"`
	Seconds     float64  `json:"seconds"`
}

func (Result) format() string { return "geosat-result" }

// key ties a result to the problem and to the part.
func (j *Job) key(i int) string {
	m := &j.manifest
	if j.identity == "" {
		j.identity = checksum(fmt.Appendln(nil, m.Task, m.FormulaSHA256, m.Multiplier.RatString()))
	}
	return checksum(fmt.Appendln(nil, j.identity, i, m.Parts[i].Cube, m.Parts[i].Empty))
}

func (j *Job) resultPath(i int) string {
	return filepath.Join(j.dir, resultsName, strconv.Itoa(i)+".json")
}

// Record stores part i's count.
func (j *Job) Record(i int, satisfiable bool, count *big.Rat, seconds float64) error {
	if err := os.MkdirAll(j.path(resultsName), 0o777); err != nil { // Copying can drop an empty folder.
		return err
	}
	return writeRecord(j.resultPath(i), Result{j.key(i), satisfiable, fraction{count}, seconds})
}

// Result returns part i's stored count. An error that is fs.ErrNotExist means
// that there is none; any other says what is wrong with it.
func (j *Job) Result(ctx context.Context, i int) (Result, error) {
	r, err := readRecord[Result](ctx, j.resultPath(i))
	if err == nil && r.Key != j.key(i) {
		err = fmt.Errorf("%s: it is the result of another formula or another part", j.resultPath(i))
	}
	return r, err
}

// Tally is the state of a job.
type Tally struct {
	// Total is the count if no part is missing. Otherwise it is a lower bound on
	// that, or nil where negative weights leave none.
	Total       *big.Rat
	Satisfiable bool
	// Missing lists the parts that are still to be counted, and Faults says what
	// is wrong with those of them that have a result file.
	Missing []int
	Faults  []error
	// Seconds and Longest are the time of all counted parts, and of the slowest.
	Seconds, Longest float64
}

// Tally adds up the results. A part that was split counts by its own result if
// it has one, and otherwise by those of its parts.
func (j *Job) Tally(ctx context.Context) (Tally, error) {
	t := Tally{Total: new(big.Rat)}
	covered := make([]bool, j.Parts())
	for i, p := range j.manifest.Parts {
		if !covered[i] {
			r, err := j.Result(ctx, i)
			switch covered[i] = err == nil; {
			case covered[i]:
				t.Total.Add(t.Total, r.Count.Rat)
				t.Satisfiable = t.Satisfiable || r.Satisfiable
				t.Seconds, t.Longest = t.Seconds+r.Seconds, max(t.Longest, r.Seconds)
			case ctx.Err() != nil:
				return t, context.Cause(ctx)
			case len(p.Into) == 0:
				if t.Missing = append(t.Missing, i); !errors.Is(err, fs.ErrNotExist) {
					t.Faults = append(t.Faults, err)
				}
			}
		}
		for _, child := range p.Into {
			covered[child] = covered[i]
		}
	}
	if t.Total.Mul(t.Total, j.manifest.Multiplier.Rat); len(t.Missing) > 0 && !j.manifest.Monotone {
		t.Total = nil
	}
	return t, nil
}

// Ranges spells ascending numbers as sbatch --array takes them: 0,2-5.
func Ranges(numbers []int) string {
	var ranges []string
	for len(numbers) > 0 {
		run := 1
		for run < len(numbers) && numbers[run] == numbers[0]+run {
			run++
		}
		text := strconv.Itoa(numbers[0])
		if run > 1 {
			text += "-" + strconv.Itoa(numbers[run-1])
		}
		ranges, numbers = append(ranges, text), numbers[run:]
	}
	return strings.Join(ranges, ",")
}

// Package jobdir keeps a split count in a folder: the simplified formula, a
// manifest of its parts, a result for each finished part, and a Slurm script.
//
// Nothing is locked and nothing is changed in place. A file appears whole under
// its name or not at all, and a result names the formula and the cube that it
// counts, so workers can be repeated, raced and killed without harm.
package jobdir

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/atomicfile"
)

// MaxParts bounds the parts of a job, those of later splits included.
const MaxParts = 1 << 16

// The entries of a job folder.
const (
	manifestName = "manifest.json"
	formulaName  = "formula.cnf"
	scriptName   = "job.sbatch"
	resultsName  = "results"
)

type manifest struct {
	Task          string   `json:"task"`
	FormulaSHA256 string   `json:"formula_sha256"`
	Multiplier    fraction `json:"multiplier"` // of the sum of the parts
	// Monotone says that no part can lower the total.
	Monotone bool   `json:"monotone"`
	Parts    []part `json:"parts"`
}

func (manifest) format() string { return "geosat-job" }

type part struct {
	Cube []cnf.Lit `json:"cube"`
	// Empty marks a part without models, which only makes up the number asked for.
	Empty bool `json:"empty,omitempty"`
	// Into lists the later parts that this one has been split into.
	Into []int `json:"into,omitempty"`
}

// Job is an open job folder.
type Job struct {
	dir      string
	manifest manifest
	task     cnf.Task
	identity string // a checksum of the problem, once it is needed
}

// CheckUnused reports a folder that Create would refuse.
func CheckUnused(dir string) error {
	entries, err := os.ReadDir(dir)
	if len(entries) > 0 {
		return fmt.Errorf("%s is not empty; a job needs a folder of its own", dir)
	}
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return err
}

// Create writes a job of n parts for a formula of plain clauses with a
// multiplier. The manifest comes last, so a folder that has one is complete.
func Create(dir string, f *cnf.Formula, cubes [][]cnf.Lit, n int) (j *Job, err error) {
	if err := CheckUnused(dir); err != nil {
		return nil, err
	}
	j = &Job{dir: dir, task: f.Task, manifest: manifest{Task: f.Task.String(), Multiplier: fraction{f.Multiplier}, Monotone: f.Multiplier.Sign() >= 0}}
	for _, w := range f.Weights {
		j.manifest.Monotone = j.manifest.Monotone && w.Pos.Sign() >= 0 && w.Neg.Sign() >= 0
	}
	j.add(cubes, n)
	defer atomicfile.Unfinished(j.path(manifestName), j.path(formulaName), j.path(scriptName), j.path(resultsName))()
	if err = os.MkdirAll(j.path(resultsName), 0o777); err == nil {
		err = j.writeFormula(*f)
	}
	if err == nil {
		err = j.save()
	}
	if err != nil {
		for _, name := range []string{formulaName, scriptName, resultsName} {
			_ = os.Remove(j.path(name)) // This only spares a retry the refusal above.
		}
		return nil, err
	}
	return j, nil
}

func (j *Job) writeFormula(f cnf.Formula) error {
	f.Multiplier = nil
	hash := sha256.New()
	err := atomicfile.Write(j.path(formulaName), func(w io.Writer) error { return cnf.Write(io.MultiWriter(w, hash), &f) })
	j.manifest.FormulaSHA256 = hex.EncodeToString(hash.Sum(nil))
	return err
}

// add appends n parts, the cubes and then empty ones, and returns their numbers.
func (j *Job) add(cubes [][]cnf.Lit, n int) (added []int) {
	for i := range n {
		p := part{Cube: []cnf.Lit{}, Empty: i >= len(cubes)}
		if !p.Empty {
			p.Cube = append(p.Cube, cubes[i]...)
		}
		added, j.manifest.Parts = append(added, j.Parts()), append(j.manifest.Parts, p)
	}
	return added
}

func (j *Job) save() error {
	if err := j.writeScript(); err != nil {
		return err
	}
	return writeRecord(j.path(manifestName), j.manifest)
}

func (j *Job) path(name string) string { return filepath.Join(j.dir, name) }

// Open reads and checks a job's manifest.
func Open(ctx context.Context, dir string) (*Job, error) {
	j := &Job{dir: dir}
	var err error
	if j.manifest, err = readRecord[manifest](ctx, j.path(manifestName)); errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s is not a job folder: it has no %s", dir, manifestName)
	} else if err != nil {
		return nil, err
	}
	if err := j.validate(); err != nil {
		return nil, fmt.Errorf("%s: %w", j.path(manifestName), err)
	}
	return j, nil
}

func (j *Job) validate() (err error) {
	m := &j.manifest
	if m.Multiplier.Rat == nil || len(m.Parts) == 0 || len(m.Parts) > MaxParts {
		return fmt.Errorf("want a multiplier and 1 to %d parts", MaxParts)
	}
	claimed := make([]bool, len(m.Parts))
	for i, p := range m.Parts {
		for _, child := range p.Into {
			if child <= i || child >= len(m.Parts) || claimed[child] {
				return fmt.Errorf("part %d cannot have been split into part %d", i, child)
			}
			claimed[child] = true
		}
	}
	j.task, err = cnf.ParseTask(m.Task)
	return err
}

// Task returns what the job counts.
func (j *Job) Task() cnf.Task { return j.task }

// Parts returns the number of parts, those that have been split again included.
func (j *Job) Parts() int { return len(j.manifest.Parts) }

// Into returns the parts that part i has been split into.
func (j *Job) Into(i int) []int { return j.manifest.Parts[i].Into }

// Cube returns the literals that part i assumes, or false for an empty part.
func (j *Job) Cube(i int) ([]cnf.Lit, bool) {
	return j.manifest.Parts[i].Cube, !j.manifest.Parts[i].Empty
}

// Formula reads the formula that all parts share, and checks it against the manifest.
func (j *Job) Formula(ctx context.Context) (*cnf.Formula, error) {
	path := j.path(formulaName)
	in, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer in.Close()
	hash := sha256.New()
	f, err := cnf.Read(ctx, io.TeeReader(in, hash), cnf.ReadOptions{Name: path})
	if err != nil {
		return nil, err
	}
	if hex.EncodeToString(hash.Sum(nil)) != j.manifest.FormulaSHA256 {
		return nil, fmt.Errorf("%s: damaged or from another job: its checksum is not the manifest's", path)
	}
	for i, p := range j.manifest.Parts {
		if slices.ContainsFunc(p.Cube, func(l cnf.Lit) bool { return l == 0 || l.Var() > f.Vars }) {
			return nil, fmt.Errorf("%s: part %d has a literal that the formula lacks", j.path(manifestName), i)
		}
	}
	return f, nil
}

// Split replaces part i by n new parts, made of cubes that divide its own.
// They come last; the other parts keep their numbers and their results.
func (j *Job) Split(ctx context.Context, i int, cubes [][]cnf.Lit, n int) error {
	// Cutting takes a while, and meanwhile another part may have been split.
	latest, err := Open(ctx, j.dir)
	switch {
	case err != nil:
		return err
	case i >= latest.Parts() || latest.key(i) != j.key(i):
		return fmt.Errorf("%s changed while part %d was being split", j.dir, i)
	case len(latest.Into(i)) > 0:
		return fmt.Errorf("part %d is already split, into %s", i, Ranges(latest.Into(i)))
	case latest.Parts()+n > MaxParts:
		return fmt.Errorf("a job can have at most %d parts", MaxParts)
	}
	*j = *latest
	added := j.add(cubes, n)
	j.manifest.Parts[i].Into = added
	return j.save()
}

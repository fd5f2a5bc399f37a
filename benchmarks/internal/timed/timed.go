// Package timed runs a program for a benchmark.
package timed

import (
	"context"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/geosat-solver/geosat/internal/base/process"
	"github.com/geosat-solver/geosat/internal/base/textio"
)

// Usage is what a run took.
type Usage struct {
	Seconds  float64
	CPU      float64 // seconds of all its threads, in the program and in the system
	PeakMiB  float64 // 0 where the system does not say
	TimedOut bool
	Failed   bool // its exit status was not 0
}

// Run runs a command for at most limit. Solvers use exit statuses for answers,
// so only a program that cannot start is an error.
func Run(ctx context.Context, limit time.Duration, stdout io.Writer, argv []string) (Usage, error) {
	return RunIn(ctx, "", limit, stdout, argv)
}

// RunIn is Run in a working directory.
func RunIn(ctx context.Context, dir string, limit time.Duration, stdout io.Writer, argv []string) (Usage, error) {
	limited, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	cmd := exec.CommandContext(limited, argv[0], argv[1:]...)
	cmd.Dir, cmd.Stdout, cmd.WaitDelay = dir, stdout, time.Second
	start := time.Now()
	if err := process.Run(cmd); cmd.ProcessState == nil {
		return Usage{}, err
	}
	cpu := cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()
	return Usage{time.Since(start).Seconds(), cpu.Seconds(), PeakMiB(cmd.ProcessState), limited.Err() != nil, !cmd.ProcessState.Success()}, ctx.Err()
}

// EachFile calls measure on some files at a time, with the plain text of each in a
// folder of its own, and prints the lines that it returns.
func EachFile(ctx context.Context, w io.Writer, scratch string, jobs int, paths []string, measure func(ctx context.Context, i int, plain string) (string, error)) error {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(max(jobs, 1))
	var printing sync.Mutex
	for i, path := range paths {
		group.Go(func() error {
			dir, err := os.MkdirTemp(scratch, "")
			if err != nil {
				return err
			}
			defer os.RemoveAll(dir)
			plain, err := Unpack(ctx, path, dir)
			if err != nil {
				return err
			}
			line, err := measure(ctx, i, plain)
			if err != nil {
				return fmt.Errorf("%s: %w", path, err)
			}
			printing.Lock()
			defer printing.Unlock()
			_, err = fmt.Fprintln(w, line)
			return err
		})
	}
	return group.Wait()
}

// Ratios are quotients of times or of sizes.
type Ratios []float64

// Mean returns the geometric mean.
func (r Ratios) Mean() float64 {
	sum := 0.0
	for _, ratio := range r {
		sum += math.Log(ratio)
	}
	return math.Exp(sum / float64(len(r)))
}

func (r Ratios) String() string {
	if len(r) == 0 {
		return "nothing to compare"
	}
	return fmt.Sprintf("%.2f in the geometric mean of %d, from %.2f to %.2f", r.Mean(), len(r), slices.Min(r), slices.Max(r))
}

// InScratch runs a benchmark with a temporary folder. If *geosat is empty it
// first builds the program there and sets the path.
func InScratch(ctx context.Context, geosat *string, benchmark func(dir string) error) error {
	dir, err := os.MkdirTemp("", "geosat-benchmark")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	if *geosat == "" {
		*geosat = filepath.Join(dir, "geosat.exe")
		if out, err := exec.CommandContext(ctx, "go", "build", "-o", *geosat, "github.com/geosat-solver/geosat/cmd/geosat").CombinedOutput(); err != nil {
			return fmt.Errorf("building geosat: %w\n%s", err, out)
		}
	}
	if strings.ContainsRune(*geosat, filepath.Separator) { // Some runs have another working directory.
		if *geosat, err = filepath.Abs(*geosat); err != nil {
			return err
		}
	}
	return benchmark(dir)
}

// Unpack writes a file's plain text into dir, so that no program is timed on
// decompression, and returns the path of the copy.
func Unpack(ctx context.Context, path, dir string) (string, error) {
	in, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer in.Close()
	text, err := textio.Open(ctx, in, textio.MaxBytes)
	if err != nil {
		return "", fmt.Errorf("%s: %w", path, err)
	}
	out, err := os.CreateTemp(dir, "*.cnf")
	if err != nil {
		return "", err
	}
	defer out.Close()
	if _, err := io.Copy(out, text); err != nil {
		return "", fmt.Errorf("%s: %w", path, err)
	}
	return out.Name(), out.Close()
}

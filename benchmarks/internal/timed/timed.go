// Package timed runs a program for a benchmark.
package timed

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"time"

	"github.com/geosat-solver/geosat/internal/base/process"
	"github.com/geosat-solver/geosat/internal/base/textio"
)

// Usage is what a run took.
type Usage struct {
	Seconds  float64
	PeakMiB  float64 // 0 where the system does not say
	TimedOut bool
}

// Run runs a command for at most limit. Solvers use exit statuses for answers,
// so only a program that cannot start is an error.
func Run(ctx context.Context, limit time.Duration, stdout io.Writer, argv []string) (Usage, error) {
	limited, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	cmd := exec.CommandContext(limited, argv[0], argv[1:]...)
	cmd.Stdout, cmd.WaitDelay = stdout, time.Second
	start := time.Now()
	if err := process.Run(cmd); cmd.ProcessState == nil {
		return Usage{}, err
	}
	return Usage{time.Since(start).Seconds(), PeakMiB(cmd.ProcessState), limited.Err() != nil}, ctx.Err()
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

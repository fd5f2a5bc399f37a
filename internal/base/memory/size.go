// Package memory reads memory sizes, finds how much the process may use, and
// watches how much it does use.
package memory

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Size is a number of bytes. It serves as a command-line flag.
type Size int64

// Binary units.
const (
	KiB Size = 1 << (10 * (iota + 1))
	MiB
	GiB
)

// smallest is the least that the Go runtime and a trivial formula fit in.
const smallest = 32 * MiB

// Type names the flag's kind in help.
func (s *Size) Type() string { return "size" }

func (s *Size) String() string {
	switch {
	case *s == 0:
		return "0"
	case *s >= GiB:
		return fmt.Sprintf("%.3gGiB", float64(*s)/float64(GiB))
	}
	return fmt.Sprintf("%.0fMiB", float64(*s)/float64(MiB))
}

// Set reads a size. KB, MB, GB and TB are decimal; KiB, MiB, GiB and TiB are
// binary, and so are Slurm's K, M, G and T.
func (s *Size) Set(text string) error {
	text = strings.ToLower(text)
	number := strings.TrimRight(text, "kmgtib")
	unit := map[string]float64{
		"": 1, "b": 1, "kb": 1e3, "mb": 1e6, "gb": 1e9, "tb": 1e12,
		"k": 1 << 10, "m": 1 << 20, "g": 1 << 30, "t": 1 << 40,
		"kib": 1 << 10, "mib": 1 << 20, "gib": 1 << 30, "tib": 1 << 40,
	}[text[len(number):]]
	value, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	if value *= unit; err != nil || unit == 0 || math.IsNaN(value) || value > 1<<62 {
		return errors.New("want a size such as 512MiB or 4GiB")
	}
	if value < float64(smallest) {
		return fmt.Errorf("want at least %dMiB", smallest/MiB)
	}
	*s = Size(value)
	return nil
}

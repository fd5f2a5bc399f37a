package main

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// file is a formula with what the corpus's table knows of it.
type file struct {
	name, path   string
	log10        float64 // of the count, or NaN
	ganakSeconds float64 // NaN for no answer
	ganakTimed   bool    // the table has times for its set
}

// files returns the sample that the flags describe.
func (c *config) files() ([]file, error) {
	if c.corpus == "" || c.every < 1 {
		return nil, errors.New("-corpus is needed, and -every must be at least 1")
	}
	table, err := os.ReadFile(filepath.Join(c.corpus, "expected.tsv"))
	if err != nil {
		return nil, err
	}
	lines := strings.Split(strings.TrimSpace(string(table)), "\n")
	header, sets, timed := strings.Split(lines[0], "\t"), map[string][]file{}, map[string]bool{}
	for _, line := range lines[1:] {
		fields := map[string]string{}
		for i, text := range strings.SplitN(line, "\t", len(header)) {
			fields[header[i]] = text
		}
		f := file{name: fields["file"], path: filepath.Join(c.corpus, fields["file"]), log10: number(fields["published_log10"]), ganakSeconds: number(fields["ganak_s"])}
		if log, ok := log10(fields["count"]); ok {
			f.log10 = log
		}
		if set := fields["set"]; !strings.Contains(fields["task"], "w") {
			sets[set], timed[set] = append(sets[set], f), timed[set] || !math.IsNaN(f.ganakSeconds)
		}
	}
	var sample []file
	for set := range strings.SplitSeq(c.sets, ",") {
		all, first := sets[set], 1
		if all == nil {
			return nil, fmt.Errorf("the set %q has no unweighted file", set)
		}
		if slices.SortFunc(all, func(a, b file) int { return strings.Compare(a.name, b.name) }); c.tuning {
			first = 0
		}
		for i := first; i < len(all); i += 2 * c.every {
			all[i].ganakTimed = timed[set]
			sample = append(sample, all[i])
		}
	}
	return sample, nil
}

func number(text string) float64 {
	if x, err := strconv.ParseFloat(text, 64); err == nil {
		return x
	}
	return math.NaN()
}

// log10 reads an integer and returns its logarithm.
func log10(text string) (float64, bool) {
	n, ok := new(big.Int).SetString(text, 10)
	if !ok {
		return 0, false
	}
	var mantissa big.Float
	exponent := new(big.Float).SetInt(n).MantExp(&mantissa)
	m, _ := mantissa.Float64()
	return math.Log10(m) + float64(exponent)*math.Log10(2), true
}

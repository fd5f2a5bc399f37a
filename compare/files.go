package compare

import (
	"encoding/csv"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"

	"github.com/geosat-solver/geosat/internal/base/atomicfile"
	"github.com/geosat-solver/geosat/internal/base/textio"
)

// WriteDir writes into dir, which it creates if need be: results.json,
// results.csv with a row for each run, each plot as SVG and as PDF, and index.html,
// a page that holds all of it and refers to no other file.
func (r *Report) WriteDir(dir string) error {
	sections, err := r.sections()
	if err != nil {
		return err
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	write := func(name string, fill func(io.Writer) error) {
		if err == nil {
			err = atomicfile.Write(filepath.Join(dir, name), fill)
		}
	}
	write("results.json", r.WriteJSON)
	write("results.csv", r.writeCSV)
	for _, s := range sections {
		for _, p := range s.Plots {
			write(p.stem+".svg", atomicfile.Bytes(p.svg))
			write(p.stem+".pdf", atomicfile.Bytes(p.pdf))
		}
	}
	write("index.html", func(w io.Writer) error { return r.writePage(w, sections) })
	return err
}

func (r *Report) writeCSV(w io.Writer) error {
	rows := [][]string{{
		"family", "n", "engine", "k", "boxes", "variables", "status", "answer", "count", "checked",
		"resolutions", "trimmed_resolutions", "conflicts", "seconds", "order", "note",
		"exponent", "conflict_exponent", "bound_kind", "bound_exponent", "verdict", "rough_fit",
	}}
	for _, s := range r.Series {
		var kind, bound string
		if s.Bound != nil {
			kind, bound = string(s.Bound.Kind), cell(&s.Bound.Exponent)
		}
		for _, p := range s.Points {
			rows = append(rows, []string{
				inert(s.Family), strconv.Itoa(s.N), inert(s.Engine), strconv.Itoa(p.K), strconv.Itoa(p.Boxes), strconv.Itoa(p.Variables),
				string(p.Status), p.Answer, p.Count, p.Checked,
				cell(p.Resolutions), cell(p.Trimmed), cell(p.Conflicts), cell(p.Seconds), spaced(p.Order), inert(p.Note),
				cell(s.Exponent), cell(s.ConflictExponent), kind, bound, s.Verdict, strconv.FormatBool(s.RoughFit),
			})
		}
	}
	return csv.NewWriter(w).WriteAll(rows)
}

func cell[T int64 | float64](x *T) string {
	if x == nil {
		return ""
	}
	return fmt.Sprint(*x)
}

// inert keeps a spreadsheet from running text as a formula.
func inert(text string) string {
	return textio.Inert(printable(text))
}

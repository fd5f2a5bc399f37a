package main

import (
	"io"
	"iter"

	"github.com/spf13/cobra"

	"github.com/geosat-solver/geosat/internal/rowfile"
)

// rowFlags say how answers are printed, for join and decode.
type rowFlags struct {
	format keyword
	raw    bool
}

func (r *rowFlags) register(cmd *cobra.Command) {
	r.format = keyword{"csv", []string{"csv", "jsonl"}}
	cmd.Flags().Var(&r.format, "format", "CSV with a header, or a JSON object a line")
	cmd.Flags().BoolVar(&r.raw, "raw", false, "in CSV, do not put ' before text that a spreadsheet would run as a formula")
}

func (r *rowFlags) write(w io.Writer, columns []string, rows iter.Seq2[[]string, error]) error {
	if r.format.value == "jsonl" {
		return rowfile.WriteJSONLines(w, columns, rows)
	}
	return rowfile.WriteCSV(w, columns, rows, !r.raw)
}

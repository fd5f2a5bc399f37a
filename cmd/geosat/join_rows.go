package main

import (
	"fmt"
	"io"
	"iter"

	"github.com/spf13/cobra"

	"github.com/geosat-solver/geosat/internal/join/rowfile"
)

// rowFlags say how answers are printed, for join and decode.
type rowFlags struct {
	format keyword
	raw    bool
	cmd    *cobra.Command // for warnings
}

func (r *rowFlags) register(cmd *cobra.Command) {
	r.cmd = cmd
	r.format = keyword{"csv", []string{"csv", "jsonl"}}
	cmd.Flags().Var(&r.format, "format", "CSV with a header, or a JSON object a line")
	cmd.Flags().BoolVar(&r.raw, "raw", false, "in CSV, do not put ' before text that a spreadsheet would run as a formula")
}

// AppendObject implements tables.RowFormat.
func (*rowFlags) AppendObject(line []byte, columns, asText, row []string) []byte {
	return rowfile.AppendObject(line, columns, asText, row)
}

// Write implements tables.RowFormat.
func (r *rowFlags) Write(w io.Writer, columns, asText []string, rows iter.Seq2[[]string, error]) error {
	if r.format.value == "jsonl" {
		return rowfile.WriteJSONLines(w, columns, asText, rows)
	}
	if r.raw {
		return rowfile.WriteCSV(w, columns, rows, nil)
	}
	warned := false
	return rowfile.WriteCSV(w, columns, rows, func(cell string) {
		if !warned {
			warned = true
			warn(r.cmd, fmt.Sprintf("put ' before %.40q and cells like it, so that no spreadsheet runs them; --raw writes them unchanged", cell))
		}
	})
}

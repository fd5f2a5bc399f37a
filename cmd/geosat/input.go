package main

import (
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/geosat-solver/geosat/internal/base/atomicfile"
)

// openInput opens a path, or standard input for "-", and returns the name that
// messages should use for it. No output file of the run can then replace it.
func openInput(cmd *cobra.Command, path string) (io.ReadCloser, string, error) {
	if path == "-" {
		if info, err := os.Stdin.Stat(); err == nil {
			atomicfile.Protect(info, "standard input")
		}
		return io.NopCloser(cmd.InOrStdin()), "standard input", nil
	}
	protect(path)
	f, err := os.Open(path)
	return f, path, err
}

func protect(path string) {
	if info, err := os.Stat(path); err == nil {
		atomicfile.Protect(info, path)
	}
}

// protectTables keeps outputs off the file of every --table, since those that
// the query leaves out are never opened.
func protectTables(cmd *cobra.Command) {
	tables, _ := cmd.Flags().GetStringArray("table") // Most commands have none.
	for _, table := range tables {
		_, path, _ := strings.Cut(table, "=")
		protect(path)
	}
}

// warn prints a warning on standard error.
func warn(cmd *cobra.Command, message string) {
	fmt.Fprintln(cmd.ErrOrStderr(), "geosat: warning:", message)
}

package main

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/compare"
	"github.com/geosat-solver/geosat/geores"
	"github.com/geosat-solver/geosat/internal/base/textio"
	"github.com/geosat-solver/geosat/internal/box/boxfile"
)

// readInstance reads a DIMACS file or a box file, telling which by its content.
func readInstance(ctx context.Context, cmd *cobra.Command, path string) (compare.Instance, error) {
	in, name, err := openInput(cmd, path)
	if err != nil {
		return compare.Instance{}, err
	}
	defer in.Close()
	const headSize = 1 << 20
	plain, err := textio.Open(ctx, in, textio.MaxBytes)
	if err != nil {
		return compare.Instance{}, fmt.Errorf("%s: %w", name, err)
	}
	text := bufio.NewReaderSize(plain, headSize)
	head, err := text.Peek(headSize)
	if err != nil && !errors.Is(err, io.EOF) {
		return compare.Instance{}, fmt.Errorf("%s: %w", name, err)
	}
	if opensBoxFile(head) {
		file, err := boxfile.Read(ctx, text, name)
		if err != nil {
			return compare.Instance{}, err
		}
		return compare.Instance{Name: name, Boxes: &geores.Problem{Space: file.Space, Boxes: file.Boxes}}, nil
	}
	f, err := cnf.Read(ctx, text, cnf.ReadOptions{Name: name, Warn: func(message string) { warn(cmd, message) }})
	if err == nil && (f.Task != cnf.MC || f.Multiplier != nil) {
		warn(cmd, name+": compare counts the models of the clauses, and ignores weights, projection and a multiplier")
	}
	return compare.Instance{Name: name, Formula: f}, err
}

// opensBoxFile reports whether the first line that is neither blank nor a box
// file's comment is a box file's version or attributes.
func opensBoxFile(head []byte) bool {
	for line := range bytes.FieldsFuncSeq(head, func(c rune) bool { return c == '\n' || c == '\r' }) {
		if line = bytes.ToLower(bytes.TrimSpace(line)); len(line) > 0 && line[0] != '#' {
			return bytes.HasPrefix(line, []byte("geosat")) || bytes.HasPrefix(line, []byte("attributes"))
		}
	}
	return false
}

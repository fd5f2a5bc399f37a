// Package opb reads pseudo-Boolean constraints in the format of the Pseudo-Boolean
// Competition, and in the dialects of the counters p2d and PBCount.
package opb

import (
	"bytes"
	"context"
	"io"
	"strings"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/productline/feature"
)

// Begins reports whether a text starts as an OPB file does: with the header, an
// objective or a constraint.
func Begins(head []byte) bool {
	for len(head) > 0 {
		head = bytes.TrimLeft(head, " \t\r\n")
		end := bytes.IndexAny(head, "\r\n")
		if end < 0 {
			end = len(head)
		}
		line := head[:end]
		switch head = head[end:]; {
		case bytes.HasPrefix(bytes.TrimLeft(line, "* \t"), []byte("#variable=")):
			return true
		case len(line) > 0 && line[0] != '*':
			return isStatement(string(line))
		}
	}
	return false
}

// isStatement tells a first line from those of DIMACS, where "c" begins a comment
// and "x1" an XOR row.
func isStatement(line string) bool {
	p := newParser(line, cnf.ReadOptions{})
	if line[0]|0x20 == 'c' && (!strings.HasSuffix(strings.TrimSpace(line), ";") || line[1] <= ' ') {
		return false
	}
	if p.objectiveWord() != "" {
		return true
	}
	terms, err := p.sum()
	if err != nil || len(terms) == 0 {
		return false
	}
	if p.relation() == "" { // The constraint may go on in the next line.
		return p.rest == "" && isNumbered(p.builder.Mentions()[0].Name) && !isLetter(line[0])
	}
	_, ok := p.integer()
	return ok
}

// Read returns the constraints in r and their formula, with the task that the file
// implies. Of the options it uses Name, Warn and Note.
func Read(ctx context.Context, r io.Reader, opts cnf.ReadOptions) (*feature.Model, *cnf.Formula, error) {
	source, err := feature.ReadText(r, opts.Name)
	if err != nil {
		return nil, nil, err
	}
	p := newParser(source, opts)
	for p.skipBlanks(); p.rest != "" && err == nil; p.skipBlanks() {
		if err = p.statement(); ctx.Err() != nil {
			err = context.Cause(ctx)
		}
	}
	if err == nil {
		err = p.readHeader()
	}
	if err == nil {
		err = p.number()
	}
	if err != nil {
		return nil, nil, err
	}
	m, f, err := p.builder.Finish(ctx)
	if err != nil {
		return nil, nil, err
	}
	for name, v := range p.variables.byName {
		f.Names[v] = name
	}
	return m, f, p.readTask(f)
}

// Package uvl reads the Boolean level of the Universal Variability Language, and
// refuses the other levels by name.
package uvl

import (
	"bytes"
	"context"
	"io"
	"strings"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/productline/feature"
)

// Begins reports whether a text starts as a UVL model does.
func Begins(head []byte) (begins bool) {
	if head = bytes.TrimSpace(head); len(head) == 0 || strings.IndexByte("/fin", head[0]) < 0 {
		return false
	}
	feature.Opening(head, func(start string) bool {
		l := newLexer("", strings.ReplaceAll(start, "\r", "\n"))
		begins = l.is("features") || l.is("namespace") || l.is("imports") || l.is("include")
		return l.kind == word && l.to < len(start)
	})
	return begins
}

// Read returns the model in r and its formula. If opts.Name is the path of a file,
// imports are looked for in its folder. Of the other options only Warn is used.
func Read(ctx context.Context, r io.Reader, opts cnf.ReadOptions) (*feature.Model, *cnf.Formula, error) {
	source, err := feature.ReadText(r, opts.Name)
	if err != nil {
		return nil, nil, err
	}
	all := &composition{ctx: ctx, warn: opts.Warn, main: opts.Name}
	defer all.close()
	p := &parser{lexer: newLexer(opts.Name, source), composition: all}
	if err := p.model(); err != nil {
		return nil, nil, err
	}
	if err := all.builder.Resolve(all.unknown); err != nil {
		return nil, nil, err
	}
	return all.builder.Finish(ctx)
}

// parser reads one file into the composition's builder.
type parser struct {
	*lexer
	*composition
	importer *parser // nil for the main file
	path     string  // within the main file's folder
	prefix   string  // of the names of this file's features
	parent   int     // of this file's root
	root     int
	depth    int // in the whole tree
	imports  map[string]*imported
	stack    []*feature.Expr // the operands of the open operators
	warned   bool            // of mixed indentation
}

// model reads the sections of a file.
func (p *parser) model() error {
	for p.kind != endOfFile {
		var err error
		switch outer := p.indent; {
		case p.take("namespace"):
			if _, _, err = p.reference("the name of the namespace"); err == nil {
				err = p.endLine()
			}
		case p.take("include"):
			err = p.block(outer, p.languageLevel)
		case p.take("imports"):
			err = p.block(outer, p.importLine)
		case p.take("features"):
			err = p.block(outer, p.rootFeature)
		case p.take("constraints"):
			err = p.block(outer, p.constraintLine)
		default:
			err = p.unexpected(`a section such as "features" or "constraints", or an indented line,`)
		}
		if err != nil {
			return err
		}
	}
	if p.root == 0 {
		return p.place().Errorf(`the model has no feature; one should be indented under "features"`)
	}
	p.warnOfUnusedImports()
	return nil
}

// block ends a line that is indented by outer, and reads each line directly under it.
func (p *parser) block(outer string, line func() error) error {
	if err := p.endLine(); err != nil {
		return err
	}
	inner := p.indent
	for p.kind != endOfFile && p.deeper(outer) > 0 {
		if p.kind == broken {
			return p.err
		}
		if p.deeper(inner) != 0 {
			return p.place().Errorf("the indentation of this line fits none of the lines above it")
		}
		if err := line(); err != nil {
			return err
		}
	}
	return context.Cause(p.ctx)
}

// deeper returns how many columns further than other the current line is indented.
func (p *parser) deeper(other string) int {
	if !p.warned && !strings.HasPrefix(p.indent, other) && !strings.HasPrefix(other, p.indent) {
		p.warned = true
		p.place().Tell(p.warn, "the indentation mixes tabs and spaces; a tab is taken to reach the next multiple of %d columns", tabWidth)
	}
	return columns(p.indent) - columns(other)
}

const tabWidth = 8

func columns(indent string) (n int) {
	for _, c := range []byte(indent) {
		if n++; c == '\t' {
			n = (n + tabWidth - 1) / tabWidth * tabWidth
		}
	}
	return n
}

// languageLevel passes a line such as "Boolean.group-cardinality". What counts is
// whether the model uses a level, not whether it announces one.
func (p *parser) languageLevel() error {
	if !p.take("Boolean") && !p.take("Arithmetic") && !p.take("Type") {
		return p.unexpected("the level Boolean, Arithmetic or Type")
	}
	for p.kind == word || p.is(".") || p.is("-") || p.is("*") {
		p.next()
	}
	return p.endLine()
}

// beyond refuses what is valid UVL above the Boolean level.
func beyond(at feature.Place, what string) error {
	return at.Errorf("%s, and geosat reads only the Boolean level of UVL", what)
}

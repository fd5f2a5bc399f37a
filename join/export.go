package join

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/encode"
	"github.com/geosat-solver/geosat/geores"
	"github.com/geosat-solver/geosat/internal/base/textio"
	"github.com/geosat-solver/geosat/internal/join/gapboxes"
	"github.com/geosat-solver/geosat/internal/join/legend"
	"github.com/geosat-solver/geosat/internal/join/relation"
)

// Encoding says what formula stands for a query.
type Encoding uint8

const (
	// GapCNF has a clause for each gap box. Its models are the answers.
	GapCNF Encoding = iota
	// TupleCNF has, for each atom, a gate for each row and a clause that one
	// holds. Its models are the answers, each with the gates' values.
	TupleCNF
	// GapDNF has a term for each gap box. Its models are the points that do not
	// satisfy the query's body.
	GapDNF
)

// ExportOptions choose the formula.
type ExportOptions struct {
	Encoding Encoding
	// Merge shortens each atom's and each comparison's part with [encode.Merge].
	Merge bool
}

// Formula returns the query as a formula. The first variables are the bits of the
// query's, in the plan's order. If the head leaves one out, a CNF is projected.
func (p *Plan) Formula(ctx context.Context, o ExportOptions) (*cnf.Formula, error) {
	if o.Encoding > GapDNF {
		return nil, errors.New("unknown encoding")
	}
	if err := p.agreeOnRows(ctx); err != nil {
		return nil, err
	}
	p, err := p.inMemory(ctx)
	if err != nil {
		return nil, err
	}
	e := exporter{Plan: p, ExportOptions: o, space: gapboxes.Space(p.problem.Join, p.problem.Join.Vars)}
	e.formula = &cnf.Formula{Vars: e.space.Bits(), DNF: o.Encoding == GapDNF}
	for i, atom := range p.problem.Join.Atoms {
		if err := e.addAtom(ctx, atom, p.problem.Layouts[i]); err != nil {
			return nil, err
		}
	}
	for _, source := range gapboxes.Conditions(p.problem.Join) {
		if err := e.forbid(ctx, source); err != nil {
			return nil, err
		}
	}
	if p.problem.Join.Projects() && !e.formula.DNF {
		e.formula.Task = cnf.PMC
		for v := range p.problem.Join.Head.All() {
			for field, i := p.field(v), 0; i < field.Bits; i++ {
				e.formula.Shown = append(e.formula.Shown, field.First+i)
			}
		}
		slices.Sort(e.formula.Shown)
	}
	return e.formula, nil
}

// Export writes [Plan.Formula] as DIMACS, after comments that [ReadDecoder] reads.
func (p *Plan) Export(ctx context.Context, w io.Writer, o ExportOptions) error {
	p, err := p.inMemory(ctx)
	if err != nil {
		return err
	}
	f, err := p.Formula(ctx, o)
	if err != nil {
		return err
	}
	legend := legend.Legend{DNF: f.DNF, Query: p.query.syntax.Text, Values: p.legend.Values}
	for _, column := range p.legend.Columns {
		field := p.field(p.query.vars.number[column.Name])
		field.Name, field.Spellings = column.Name, column.Spellings
		legend.Columns = append(legend.Columns, field)
	}
	for _, v := range p.problem.Order {
		if !p.problem.Join.Head.Has(v) {
			legend.Hidden = append(legend.Hidden, p.field(v))
		}
	}
	w = textio.Until(ctx, w)
	if err := legend.Write(w); err != nil {
		return err
	}
	return cnf.Write(w, f)
}

// field returns the bits of a variable.
func (p *Plan) field(v int) legend.Field {
	width := p.problem.Join.Width()
	return legend.Field{Name: p.query.vars.names[v], First: 1 + width*slices.Index(p.problem.Order, v), Bits: width}
}

type exporter struct {
	*Plan
	ExportOptions
	space   geores.Space // the variables in the plan's order
	formula *cnf.Formula
}

func (e *exporter) addAtom(ctx context.Context, atom relation.Atom, layouts []relation.Layout) error {
	if e.Encoding == TupleCNF && !atom.Negated {
		// An atom's rows are the gaps of its negation.
		atom.Negated = true
		terms, err := e.rowsOf(ctx, gapboxes.OfAtom(e.problem.Join, atom, layouts[0]), encode.AppendTerm)
		if err != nil {
			return err
		}
		return encode.Require(e.formula, terms)
	}
	for _, layout := range layouts {
		if err := e.forbid(ctx, gapboxes.OfAtom(e.problem.Join, atom, layout)); err != nil {
			return err
		}
	}
	return nil
}

// forbid adds a source's gaps to the formula.
func (e *exporter) forbid(ctx context.Context, source gapboxes.Source) error {
	form := encode.AppendClause
	if e.formula.DNF {
		form = encode.AppendTerm
	}
	rows, err := e.rowsOf(ctx, source, form)
	if err != nil {
		return err
	}
	for row := range rows.All() {
		e.formula.Clauses.Add(row...)
	}
	return nil
}

// rowsOf returns a clause or a term for each box of a source.
func (e *exporter) rowsOf(ctx context.Context, source gapboxes.Source, form func([]cnf.Lit, geores.Space, geores.Box) []cnf.Lit) (*cnf.Rows, error) {
	source.Vars = slices.Clone(source.Vars)
	for i, v := range source.Vars {
		source.Vars[i] = slices.Index(e.problem.Order, v)
	}
	rows, lifted := new(cnf.Rows), make(geores.Box, len(e.space))
	var lits []cnf.Lit
	for gap := range source.All {
		if rows.Len()%4096 == 0 && ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		lits = form(lits[:0], e.space, source.Lift(gap, lifted))
		rows.Add(lits...)
		if all := &e.formula.Clauses; all.Len()+rows.Len() > cnf.MaxClauses || all.Literals()+rows.Literals() > cnf.MaxLiterals {
			return nil, fmt.Errorf("the formula would pass the limit of %d clauses or %d literals", cnf.MaxClauses, cnf.MaxLiterals)
		}
	}
	if e.Merge {
		return encode.Merge(ctx, rows)
	}
	return rows, nil
}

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
	"github.com/geosat-solver/geosat/internal/join/dbfile"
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
	// UsedGapCNF is GapCNF with only the gaps that Tetris uses to answer the query's
	// body. It has the same answers, and takes that search to make.
	UsedGapCNF
	// UsedGapDNF is GapDNF with only those gaps.
	UsedGapDNF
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
	e, err := p.export(ctx, o)
	if err != nil {
		return nil, err
	}
	return e.formula, nil
}

// Export writes [Plan.Formula] as DIMACS, after comments that [ReadDecoder] reads.
func (p *Plan) Export(ctx context.Context, w io.Writer, o ExportOptions) error {
	e, err := p.export(ctx, o)
	if err != nil {
		return err
	}
	comments := legend.Legend{DNF: e.formula.DNF, Query: e.query.syntax.Text, Values: e.values.Values, Some: e.values.Some}
	for _, column := range e.values.Columns {
		field := e.field(e.query.vars.number[column.Name])
		field.Name, field.Spellings = column.Name, column.Spellings
		comments.Columns = append(comments.Columns, field)
	}
	for _, v := range e.problem.Order {
		if !e.problem.Join.Head.Has(v) {
			comments.Hidden = append(comments.Hidden, e.field(v))
		}
	}
	w = textio.Until(ctx, w)
	if err := comments.Write(w); err != nil {
		return err
	}
	return cnf.Write(w, e.formula)
}

func (p *Plan) export(ctx context.Context, o ExportOptions) (_ *exporter, err error) {
	if o.Encoding > UsedGapDNF {
		return nil, errors.New("unknown encoding")
	}
	if err := p.agreeOnRows(ctx); err != nil {
		return nil, err
	}
	add := (*exporter).addUsed
	if o.Encoding < UsedGapCNF {
		if p, err = p.inMemory(ctx); err != nil {
			return nil, err
		}
		add = (*exporter).addAll
	}
	j := p.problem.Join
	e := &exporter{Plan: p, ExportOptions: o, space: gapboxes.Space(j, j.Vars), form: encode.AppendClause}
	e.formula = &cnf.Formula{Vars: e.space.Bits(), DNF: o.Encoding == GapDNF || o.Encoding == UsedGapDNF}
	if e.formula.DNF {
		e.form = encode.AppendTerm
	} else if j.Projects() {
		e.formula.Task = cnf.PMC
		for v := range j.Head.All() {
			for field, i := p.field(v), 0; i < field.Bits; i++ {
				e.formula.Shown = append(e.formula.Shown, field.First+i)
			}
		}
		slices.Sort(e.formula.Shown)
	}
	return e, dbfile.Guard(p.files, func() error { return add(e, ctx) })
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
	form    rowForm       // of the formula's rows
	values  legend.Legend // that spell the answers
}

// rowForm appends a box as a clause or as a term.
type rowForm func([]cnf.Lit, geores.Space, geores.Box) []cnf.Lit

// addAll adds every atom and comparison. The rows are in memory.
func (e *exporter) addAll(ctx context.Context) error {
	e.values = e.legend
	for i, atom := range e.problem.Join.Atoms {
		if err := e.addAtom(ctx, atom, e.problem.Layouts[i]); err != nil {
			return err
		}
	}
	for _, source := range gapboxes.Conditions(e.problem.Join) {
		if err := e.forbid(ctx, source); err != nil {
			return err
		}
	}
	return nil
}

// addUsed runs Tetris, and adds the gaps that it uses and the values that it reaches.
func (e *exporter) addUsed(ctx context.Context) error {
	if err := e.query.requirePlain(); err != nil {
		return err
	}
	search, err := e.NewSearch(ctx, Variant{Fast: true})
	if err != nil {
		return err
	}
	rows, ordered := &e.formula.Clauses, make(geores.Box, len(e.space))
	var lits []cnf.Lit
	reached, err := search.run.certify(ctx, func(gap geores.Box) error {
		lits = e.form(lits[:0], e.space, e.inOrder(gap, ordered))
		rows.Add(lits...)
		return checkSize(rows.Len(), rows.Literals())
	})
	if err == nil && e.Merge {
		if rows, err = encode.Merge(ctx, rows); err == nil {
			e.formula.Clauses = *rows
		}
	}
	if err != nil {
		return err
	}
	e.values.Some = map[uint32]string{}
	for _, name := range e.query.vars.columns {
		e.values.Columns = append(e.values.Columns, legend.Field{Name: name, Spellings: map[uint32]string{}})
	}
	for code := range markedCodes(reached, e.problem.Join.Domain) {
		plain := e.text(anyColumn, code)
		e.values.Some[code] = plain
		for i, column := range e.values.Columns {
			if own := e.text(i, code); own != plain {
				column.Spellings[code] = own
			}
		}
	}
	return nil
}

func checkSize(clauses, literals int) error {
	if clauses > cnf.MaxClauses || literals > cnf.MaxLiterals {
		return fmt.Errorf("the formula would pass the limit of %d clauses or %d literals", cnf.MaxClauses, cnf.MaxLiterals)
	}
	return nil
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
	rows, err := e.rowsOf(ctx, source, e.form)
	if err != nil {
		return err
	}
	for row := range rows.All() {
		e.formula.Clauses.Add(row...)
	}
	return nil
}

// rowsOf returns a clause or a term for each box of a source.
func (e *exporter) rowsOf(ctx context.Context, source gapboxes.Source, form rowForm) (*cnf.Rows, error) {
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
		if err := checkSize(e.formula.Clauses.Len()+rows.Len(), e.formula.Clauses.Literals()+rows.Literals()); err != nil {
			return nil, err
		}
	}
	if e.Merge {
		return encode.Merge(ctx, rows)
	}
	return rows, nil
}

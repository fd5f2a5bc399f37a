package join

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math/big"

	"github.com/geosat-solver/geosat/internal/join/dbfile"
	"github.com/geosat-solver/geosat/internal/join/query"
	"github.com/geosat-solver/geosat/internal/join/relation"
	"github.com/geosat-solver/geosat/internal/proof/boxcheck"
)

// The ways in which a box file numbers values, as its comment "# numbering" names them.
const (
	bySelection = "selection" // those of the rows that the query's atoms select
	byDatabase  = "database"  // all that a database holds
)

// ErrRejected marks a certificate that does not prove the query's answers.
var ErrRejected = errors.New("the certificate is rejected")

type rejection struct{ error }

func (rejection) Is(target error) bool { return target == ErrRejected }

// Verdict is what a valid certificate proves.
type Verdict struct {
	Count    *big.Int // of the query's answers
	Boxes    int
	Warnings []string // as [Plan.Warnings]
	Notes    []string
}

// CheckCertificate verifies what [Search.WriteCertificate] or [Plan.ExportBoxes] wrote:
// each box is a gap of the query's tables or comparisons, and each point that the boxes leave
// is a solution. It neither plans nor searches, and of a database it reads only what the boxes
// and solutions touch. An invalid certificate is an [ErrRejected]. name is for messages.
func CheckCertificate(ctx context.Context, q *Query, tables map[string]*Table, certificate io.Reader, name string) (Verdict, error) {
	v, err := checkCertificate(ctx, q, tables, certificate, name)
	if _, rejected := errors.AsType[*boxcheck.Error](err); rejected {
		err = rejection{err}
	}
	return v, err
}

func checkCertificate(ctx context.Context, q *Query, tables map[string]*Table, certificate io.Reader, name string) (v Verdict, err error) {
	if err := q.requirePlain(); err != nil {
		return Verdict{}, err
	}
	boxes, err := boxcheck.Read(ctx, certificate, name)
	if err != nil {
		return Verdict{}, err
	}
	if tables, err = withHeaders(q, tables); err != nil {
		return Verdict{}, err
	}
	var c *compiler
	err = dbfile.Guard(databasesOf(q, tables), func() (err error) {
		if c, err = compile(ctx, q, tables, trial{}); err == nil {
			v, err = c.check(ctx, boxes)
		}
		return err
	})
	if err == nil && len(c.doubts) > 0 {
		// The boxes speak of one order of day and month, and only a search can answer for the others.
		var p *Plan
		if p, err = Prepare(ctx, q, tables, Options{}); err == nil {
			_, err = p.agreed(ctx, v.Count, nil)
		}
	}
	if err != nil {
		return Verdict{}, err
	}
	return v, nil
}

// check tries the numberings that the boxes may be in. Any under which they pass proves the count.
func (c *compiler) check(ctx context.Context, boxes *boxcheck.Certificate) (v Verdict, err error) {
	v = Verdict{Boxes: boxes.Boxes(), Warnings: c.warnings, Notes: c.notes}
	rejected := func() bool { _, ok := errors.AsType[*boxcheck.Error](err); return ok }
	switch {
	case c.stored == nil:
		v.Count, err = boxcheck.Check(ctx, c.claim(&c.join, func(code uint32) string { return c.legend.Values[code] }), boxes)
	case boxes.Numbering != bySelection:
		if v.Count, err = boxcheck.Check(ctx, c.claim(&c.join, c.preferredText), boxes); !rejected() || boxes.Numbering == byDatabase {
			break
		}
		fallthrough
	default:
		j, legend, failed := c.extract(ctx)
		if failed != nil {
			return v, failed
		}
		v.Notes = append(v.Notes, "read the atoms' rows whole, as the certificate does not use the database's codes; join --db writes one that does")
		count, failed := boxcheck.Check(ctx, c.claim(j, func(code uint32) string { return legend.Values[code] }), boxes)
		if v.Count = count; failed == nil || err == nil || ctx.Err() != nil {
			err = failed
		}
	}
	switch {
	case !rejected():
	case boxes.Query != "" && boxes.Query != c.syntax.Text:
		err = fmt.Errorf("%w; it was written for the query %.200q", err, boxes.Query)
	case boxes.Numbering == byDatabase && c.stored == nil:
		err = fmt.Errorf("%w; it uses the codes of a database, so give that with --db", err)
	}
	return v, err
}

// claim states a join in the checker's terms.
func (c *compiler) claim(j *relation.Join, value func(code uint32) string) *boxcheck.Query {
	q := &boxcheck.Query{Names: c.vars.names, Head: uint64(j.Head), Contradicted: j.Contradicted, Domain: j.Domain, Width: j.Width(), Value: value}
	for i, atom := range j.Atoms {
		q.Atoms = append(q.Atoms, boxcheck.Atom{Table: c.origins[i].Table, Vars: atom.Vars, Rows: checkedRows{atom.Rows}, Negated: atom.Negated})
	}
	compare := func(left int, op query.Op, right int, code uint32) {
		q.Comparisons = append(q.Comparisons, boxcheck.Comparison{Left: left, Right: right, Code: code, Less: op.Holds(-1), Equal: op.Holds(0), Greater: op.Holds(1)})
	}
	for _, comparison := range j.Comparisons {
		compare(comparison.Left, comparison.Op, comparison.Right, 0)
	}
	for _, f := range j.Filters {
		compare(f.Var, f.Op, boxcheck.Constant, f.Code)
	}
	return q
}

// checkedRows hands the checker the bare arrays of an atom's indexes.
type checkedRows struct{ relation.Rows }

func (r checkedRows) Stored(quadtree bool, columns []int) bool {
	return r.Rows.Stored(relation.Layout{Quadtree: quadtree, Columns: columns})
}

func (r checkedRows) Quadtree(columns []int) boxcheck.Array {
	return bareArray(*r.Rows.Quadtree(columns))
}

func (r checkedRows) Trie(columns []int) boxcheck.Trie {
	trie := r.Rows.Trie(columns)
	bare := boxcheck.Trie{From: trie.From, To: trie.To}
	for level, values := range trie.Values {
		if bare.Values = append(bare.Values, bareArray(values)); level < len(trie.Starts) {
			bare.Starts = append(bare.Starts, bareArray(trie.Starts[level]))
		}
	}
	return bare
}

func bareArray(a relation.Array) boxcheck.Array {
	return boxcheck.Array{Cells: a.Cells, Verify: a.Verify}
}

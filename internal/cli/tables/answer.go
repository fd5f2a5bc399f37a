package tables

import (
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"math/big"
	"time"

	"github.com/geosat-solver/geosat/internal/base/atomicfile"
	"github.com/geosat-solver/geosat/internal/cli/output"
	"github.com/geosat-solver/geosat/join"
)

// statsProbes bounds the search that statistics add, unless they are wanted whole.
const statsProbes = 200_000

// Request says what to do with a plan.
type Request struct {
	Count, JSON bool
	Limit       uint64 // on the rows; 0 is none
	// Samples, unless 0, is how many answers to draw with Seed, in place of listing them.
	Samples, Seed uint64
	Output        string // a path, or "-"
	Rows          RowFormat
	// Variant gives the boxes and resolutions. The reference gives the answers too.
	// The fast search would be slowed by counting, so it is run again for that.
	Variant           join.Variant
	Certificate       string // a path, or ""
	Stats, WholeStats bool
}

// RowFormat spells rows. Both methods take the columns' names, and those of the ones in which a numeral is text.
type RowFormat interface {
	Write(w io.Writer, columns, asText []string, rows iter.Seq2[[]string, error]) error
	// AppendObject appends one row as JSON.
	AppendObject(line []byte, columns, asText, row []string) []byte
}

// evaluator is a plan or its search.
type evaluator interface {
	Count(context.Context) (*big.Int, error)
	Rows(context.Context) iter.Seq2[[]string, error]
}

// sampler is a plan whose rows are draws.
type sampler struct {
	*join.Plan
	n, seed uint64
}

func (s sampler) Rows(ctx context.Context) iter.Seq2[[]string, error] {
	return s.Sample(ctx, s.n, s.seed)
}

// Answer writes the answers, the certificate and the statistics. The meter has run
// since the tables were opened.
func (r Request) Answer(ctx context.Context, plan *join.Plan, stdout, stderr io.Writer, meter *output.Progress) error {
	if r.Variant.Fast && r.Certificate == "" && (!r.WholeStats || r.Limit > 0) {
		r.Variant.MaxProbes = statsProbes
	}
	search, err := plan.NewSearch(ctx, r.Variant)
	if err != nil {
		return err
	}
	var answers evaluator = plan
	if !r.Variant.Fast {
		answers = search
	} else if r.Samples > 0 {
		answers = sampler{plan, r.Samples, r.Seed}
	}
	loaded := meter.Elapsed()
	if r.Certificate != "" {
		// It comes first so that a reader who takes only some rows does not cut it off.
		meter.Set("certifying", "")
		if err := atomicfile.Write(r.Certificate, func(w io.Writer) error { return search.WriteCertificate(ctx, w) }); err != nil {
			return err
		}
	}
	meter.Set("searching", plan.Engine().String())
	start := time.Now()
	if err := output.Write(r.Output, stdout, func(w io.Writer) error { return r.write(ctx, w, plan, answers, meter) }); err != nil || !r.Stats {
		return err
	}
	searched, qualifier := time.Since(start), ""
	if r.Variant.Fast && r.Certificate == "" {
		meter.Set("counting boxes", "")
		if _, err := search.Count(ctx); errors.Is(err, join.ErrProbeLimit) {
			qualifier = "at least "
		} else if err != nil {
			return err
		}
	}
	meter.Stop()
	if output.PrintSearchStats(stderr, search.Stats(), qualifier); qualifier != "" {
		fmt.Fprintf(stderr, "Tetris was stopped after %d probes; --engine tetris runs it to the end.\n", statsProbes)
	}
	fmt.Fprintf(stderr, "answered by: %v\nloading seconds: %.6f\nsearch seconds: %.6f\n", plan.Engine(), loaded.Seconds(), searched.Seconds())
	return nil
}

func (r Request) write(ctx context.Context, w io.Writer, plan *join.Plan, e evaluator, meter *output.Progress) error {
	switch {
	case r.JSON:
		return r.writeJSON(ctx, w, plan, e, meter)
	case !r.Count:
		return r.Rows.Write(w, plan.Columns(), plan.TextColumns(), r.limited(e.Rows(ctx), meter))
	}
	count, err := e.Count(ctx)
	if err != nil {
		return err
	}
	meter.Stop()
	_, err = fmt.Fprintln(w, count)
	return err
}

// limited passes rows on up to the limit, and shows how many there have been.
func (r Request) limited(rows iter.Seq2[[]string, error], meter *output.Progress) iter.Seq2[[]string, error] {
	const reportEvery = 1 << 14
	return func(yield func([]string, error) bool) {
		var listed uint64
		for row, err := range rows {
			if listed++; !yield(row, err) || listed == r.Limit {
				return
			}
			if listed%reportEvery == 0 {
				meter.Set("listing", fmt.Sprintf("%d rows", listed))
			}
		}
	}
}

package join

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"iter"
	"math/bits"

	"github.com/geosat-solver/geosat/geores"
	"github.com/geosat-solver/geosat/internal/base/textio"
	"github.com/geosat-solver/geosat/internal/box/boxfile"
	"github.com/geosat-solver/geosat/internal/join/gapboxes"
)

// ExportBoxes writes every gap of the plan's indexes and comparisons as a box
// file. They leave uncovered exactly the solutions of the query's body, as codes;
// comments give the codes' values.
func (p *Plan) ExportBoxes(ctx context.Context, w io.Writer) error {
	p, err := p.inMemory(ctx)
	if err != nil {
		return err
	}
	return p.writeBoxes(ctx, w, func(gap func(geores.Box) error) ([]uint64, error) {
		lifted := make(geores.Box, p.problem.Join.Vars)
		for _, source := range gapboxes.Sources(p.problem.Join, p.problem.Layouts) {
			for b := range source.All {
				if err := gap(source.Lift(b, lifted)); err != nil {
					return nil, err
				}
			}
		}
		return nil, nil
	})
}

// writeBoxes writes a box file whose attributes are the variables in the plan's
// order. each gives the boxes, by variable, and returns a bitmap of the codes to
// explain, or nil for all.
func (p *Plan) writeBoxes(ctx context.Context, w io.Writer, each func(gap func(geores.Box) error) ([]uint64, error)) error {
	if err := p.agreeOnRows(ctx); err != nil {
		return err
	}
	j, out := p.problem.Join, bufio.NewWriterSize(textio.Until(ctx, w), 1<<16)
	file := &boxfile.File{Space: gapboxes.Space(j, j.Vars)}
	for _, v := range p.problem.Order {
		file.Names = append(file.Names, p.query.vars.names[v])
	}
	if j.Vars == 0 {
		file.Names, file.Space = []string{"_"}, geores.Space{0} // A file needs an attribute, and this is one point.
	}
	if err := boxfile.Write(out, file); err != nil {
		return err
	}
	numbering := bySelection
	if p.stored != nil {
		numbering = byDatabase
	}
	// Text is quoted in ASCII, so none can end its comment.
	fmt.Fprintf(out, "# query %+q\n# numbering %s\n", p.query.syntax.Text, numbering)
	ordered := make(geores.Box, len(file.Space))
	codes, err := each(func(b geores.Box) error {
		_, err := fmt.Fprintln(out, p.inOrder(b, ordered))
		return err
	})
	if err != nil {
		return err
	}
	for code := range markedCodes(codes, j.Domain) {
		fmt.Fprintf(out, "# value %d %+q\n", code, p.text(anyColumn, code))
	}
	return out.Flush()
}

// inOrder writes a box, which is by variable, into one that is in the plan's order.
func (p *Plan) inOrder(b, into geores.Box) geores.Box {
	for i, v := range p.problem.Order {
		into[i] = b[v]
	}
	return into
}

// markedCodes yields the codes below domain that a bitmap has, or all if it is nil.
func markedCodes(bitmap []uint64, domain int) iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		for word := range domain/64 + 1 {
			wanted := ^uint64(0)
			if bitmap != nil {
				wanted = bitmap[word]
			}
			for ; wanted != 0; wanted &= wanted - 1 {
				if code := 64*word + bits.TrailingZeros64(wanted); code >= domain || !yield(uint32(code)) {
					return
				}
			}
		}
	}
}

package boxplot

import (
	"context"
	"fmt"

	"github.com/geosat-solver/geosat/geores"
	"github.com/geosat-solver/geosat/internal/box/boxfile"
)

// MaxShapes is the most gaps, resolvents or outputs that a picture may hold.
const MaxShapes = 100_000

// Picture is a finished run of Tetris on two attributes.
type Picture struct {
	// Tetris holds the run's statistics and certificate.
	Tetris *geores.Tetris
	// Outputs are the uncovered points, in the order found.
	Outputs [][2]uint64

	names [2]string
	space geores.Space
	// shapes are indexed by their witnesses' IDs: first the gaps, then the resolvents.
	shapes []shape
	gaps   int
}

// shape is a gap or a resolvent.
type shape struct {
	box    [2]geores.Interval
	name   string
	colour string
	unused bool // a gap outside the certificate
	// A resolvent joins the shapes zero and one along the attribute attr.
	zero, one int64
	attr      int
}

// Record lists the points that a file of two attributes leaves uncovered, and
// keeps what there is to draw.
func Record(ctx context.Context, file *boxfile.File, options geores.Options) (*Picture, error) {
	if len(file.Space) != 2 {
		return nil, fmt.Errorf("a picture needs two attributes, and there are %d", len(file.Space))
	}
	if len(file.Boxes) > MaxShapes {
		return nil, tooMany("gaps")
	}
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	p := &Picture{names: [2]string{file.Name(0), file.Name(1)}, space: file.Space, gaps: len(file.Boxes)}
	options.Observe = func(r geores.Resolution) {
		if len(p.resolvents()) == MaxShapes {
			cancel(tooMany("resolvents"))
			return
		}
		p.shapes = append(p.shapes, shape{
			box: [2]geores.Interval(r.Resolvent.Box), name: fmt.Sprint("r", len(p.resolvents())+1), colour: colour(len(p.shapes)),
			zero: r.Zero.ID, one: r.One.ID, attr: r.Attr,
		})
	}
	var err error
	if p.Tetris, err = geores.New(geores.Problem{Space: file.Space, Boxes: file.Boxes}, options); err != nil {
		return nil, err
	}
	for i, b := range file.Boxes {
		p.shapes = append(p.shapes, shape{box: [2]geores.Interval(b), name: fmt.Sprint("g", i+1), colour: colour(i)})
	}
	for point, err := range p.Tetris.Points(ctx) {
		if err != nil {
			return nil, err
		}
		if len(p.Outputs) == MaxShapes {
			return nil, tooMany("outputs")
		}
		p.Outputs = append(p.Outputs, [2]uint64(point))
	}
	p.markUnused()
	return p, context.Cause(ctx)
}

func tooMany(what string) error {
	return fmt.Errorf("too many %s to draw: the limit is %d", what, MaxShapes)
}

func (p *Picture) resolvents() []shape { return p.shapes[p.gaps:] }

// markUnused greys the gaps outside the certificate. Of equal gaps, the search
// knows only the first.
func (p *Picture) markUnused() {
	used := map[[2]geores.Interval]bool{}
	for _, b := range p.Tetris.Certificate() {
		used[[2]geores.Interval(b)] = true
	}
	for i := range p.gaps {
		gap := &p.shapes[i]
		if !used[gap.box] {
			gap.unused, gap.colour = true, grey
		}
		delete(used, gap.box)
	}
}

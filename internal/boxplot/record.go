package boxplot

import (
	"context"
	"fmt"
	"slices"

	"github.com/geosat-solver/geosat/geores"
	"github.com/geosat-solver/geosat/internal/boxfile"
)

// Record runs Tetris on a file of two attributes and keeps what there is to draw.
func Record(ctx context.Context, file *boxfile.File, options geores.Options) (*Picture, error) {
	if len(file.Space) != 2 {
		return nil, fmt.Errorf("a picture needs two attributes, and there are %d", len(file.Space))
	}
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	p := &Picture{Names: [2]string{file.Name(0), file.Name(1)}, Space: file.Space}
	keep := func(shapes *[]geores.Box, what string, b geores.Box) {
		if len(*shapes) == MaxShapes {
			cancel(fmt.Errorf("too many %s to draw: the limit is %d", what, MaxShapes))
			return
		}
		*shapes = append(*shapes, slices.Clone(b))
	}
	for _, b := range file.Boxes[:min(len(file.Boxes), MaxShapes+1)] {
		keep(&p.Gaps, "gaps", b)
	}
	options.Observe = func(r geores.Resolution) { keep(&p.Resolvents, "resolvents", r.Resolvent.Box) }
	tetris, err := geores.New(geores.Problem{Space: file.Space, Boxes: file.Boxes}, options)
	if err != nil {
		return nil, err
	}
	for point, err := range tetris.Points(ctx) {
		if err != nil {
			return nil, err
		}
		keep(&p.Outputs, "outputs", geores.Box{{Bits: point[0], Len: file.Space[0]}, {Bits: point[1], Len: file.Space[1]}})
	}
	return p, context.Cause(ctx)
}

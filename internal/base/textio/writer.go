package textio

import (
	"context"
	"io"
)

// Until returns a writer that fails once ctx has ended, so that a stopped run
// leaves a long write, and removes its partial file.
func Until(ctx context.Context, w io.Writer) io.Writer { return stoppable{ctx, w} }

type stoppable struct {
	ctx context.Context
	w   io.Writer
}

func (s stoppable) Write(p []byte) (int, error) {
	if s.ctx.Err() != nil {
		return 0, context.Cause(s.ctx)
	}
	return s.w.Write(p)
}

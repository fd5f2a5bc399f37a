package output

import (
	"io"
	"sync"
	"time"
)

// LineWriter writes whole lines only: in large blocks when they come fast, and
// within a moment when they come slowly.
type LineWriter struct {
	mu      sync.Mutex
	w       io.Writer
	pending []byte
	timer   *time.Timer
	err     error
}

const (
	blockBytes = 256 << 10
	lineDelay  = 100 * time.Millisecond
)

// NewLineWriter returns a writer to w, which must be closed.
func NewLineWriter(w io.Writer) *LineWriter {
	out := &LineWriter{w: w}
	out.timer = time.AfterFunc(lineDelay, func() {
		out.mu.Lock()
		defer out.mu.Unlock()
		out.flush()
	})
	return out
}

// WriteLine takes a line with its line break, and returns the first error so far.
func (out *LineWriter) WriteLine(line []byte) error {
	out.mu.Lock()
	defer out.mu.Unlock()
	if len(out.pending) == 0 {
		out.timer.Reset(lineDelay)
	}
	if len(line) >= blockBytes && len(out.pending) == 0 && out.err == nil {
		_, out.err = out.w.Write(line)
	} else if out.pending = append(out.pending, line...); len(out.pending) >= blockBytes {
		out.flush()
	}
	return out.err
}

func (out *LineWriter) flush() {
	if out.err == nil && len(out.pending) > 0 {
		_, out.err = out.w.Write(out.pending)
	}
	out.pending = out.pending[:0]
}

// Close writes the lines that are pending.
func (out *LineWriter) Close() error {
	out.mu.Lock()
	defer out.mu.Unlock()
	out.timer.Stop()
	out.flush()
	return out.err
}

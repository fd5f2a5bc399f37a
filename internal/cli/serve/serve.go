// Package serve answers requests about one loaded model, a line of JSON for a line of
// JSON. docs/serve.md describes the protocol.
package serve

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"sync"
	"time"

	"github.com/geosat-solver/geosat/dpll"
	"github.com/geosat-solver/geosat/internal/base/memory"
	"github.com/geosat-solver/geosat/internal/cli/limits"
)

// Protocol is the version of the requests and replies.
const Protocol = 1

// mostWaiting is how many requests are read ahead of the one that is being answered.
const mostWaiting = 256

// Options hold what a server takes from the command line.
type Options struct {
	Version string // of the program
	// Read loads a model from a file.
	Read    func(context.Context, Source) (*Model, error)
	Threads int
	Disable []string
	Memory  memory.Size   // of the process; 0 is no limit
	Timeout time.Duration // of a request that has none; 0 is no limit
	// Attached makes the end of the input cancel what has not been answered.
	Attached bool
}

// Server holds a model and what it has learned about it. One goroutine at a time may use it.
type Server struct {
	Options
	loaded *loaded // nil before the first load

	mutex sync.Mutex
	open  []*job // read and not yet answered, the oldest first
}

// job is a request on its way.
type job struct {
	*request
	fault  error // unless nil, the request is malformed
	ctx    context.Context
	cancel context.CancelCauseFunc
}

// Serve answers the requests in the order in which they come, until the input or the context ends.
func (s *Server) Serve(ctx context.Context, in io.Reader, out io.Writer) error {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	defer s.unload()
	jobs := make(chan *job, mostWaiting)
	var readErr error
	go func() {
		defer close(jobs)
		readErr = eachLine(in, func(line []byte, fault error) bool {
			select {
			case jobs <- s.admit(ctx, line, fault):
			case <-ctx.Done():
			}
			return ctx.Err() == nil
		})
		if s.Attached {
			stop(errDetached)
		}
	}()
	var r reply
	for ctx.Err() == nil {
		select {
		case <-ctx.Done():
		case j, more := <-jobs:
			if !more {
				return readErr
			}
			s.answer(j, &r)
			if _, err := out.Write(r.line()); err != nil {
				return err
			}
		}
	}
	if err := context.Cause(ctx); !errors.Is(err, errDetached) {
		return err
	}
	return nil
}

var errDetached = &failure{cancelled, "the input has ended"}

// admit parses a request. If that is a cancel, it takes effect here, ahead of its turn.
func (s *Server) admit(ctx context.Context, line []byte, fault error) *job {
	j := &job{request: new(request), fault: fault}
	if fault == nil {
		j.fault = j.parse(line)
	}
	j.ctx, j.cancel = context.WithCancelCause(ctx)
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for i := 0; j.fault == nil && j.op == "cancel" && i < len(s.open); i++ {
		if other := s.open[i]; other.op != "cancel" && (j.target == nil || sameID(j.target, other.id)) {
			other.cancel(&failure{cancelled, "the request was cancelled"})
		}
	}
	s.open = append(s.open, j)
	return j
}

// answer fills in the reply to the oldest open job.
func (s *Server) answer(j *job, r *reply) {
	r.begin(j.id, true)
	err := j.fault
	if err == nil {
		err = s.limited(j, r)
	}
	if err != nil {
		r.fail(j.id, classify(err))
	}
	j.cancel(nil)
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.open = slices.Delete(s.open, 0, 1)
}

// limited runs a request within its time and the process's memory.
func (s *Server) limited(j *job, r *reply) (err error) {
	ctx, limit := j.ctx, s.Timeout
	if j.timeout != nil {
		limit = time.Duration(*j.timeout * float64(time.Second))
	}
	if limit > 0 || j.timeout != nil {
		var release context.CancelFunc
		ctx, release = context.WithTimeoutCause(ctx, limit, &failure{timedOut, fmt.Sprintf("no answer within the time limit of %v", limit)})
		defer release()
	}
	if s.Memory > 0 {
		// Most requests are over before a watch would take its first look.
		defer time.AfterFunc(5*time.Millisecond, func() {
			if memory.Watch(j.ctx, s.Memory) != memory.Enough {
				j.cancel(&failure{outOfMemory, fmt.Sprintf("this needs more than %v of memory; raise --memory", &s.Memory)})
			}
		}).Stop()
	}
	defer func() {
		if cause := recover(); cause != nil {
			err = &failure{internal, fmt.Sprint("geosat has a fault; please report it: ", cause)}
		}
		if err == nil || s.loaded == nil {
			return
		}
		if code := classify(err).code; code == outOfMemory || code == internal {
			s.loaded.forget()
		}
	}()
	if ctx.Err() == nil || j.op == "cancel" {
		err = operations[j.op].run(s, ctx, j.request, r)
	} else {
		err = ctx.Err()
	}
	if err != nil && ctx.Err() != nil {
		return context.Cause(ctx)
	}
	return err
}

// The codes of failures.
const (
	badRequest  = "request"
	badInput    = "input"
	impossible  = "impossible"
	timedOut    = "timeout"
	cancelled   = "cancelled"
	outOfMemory = "memory"
	internal    = "internal"
)

// failure is an error with the code that its reply gets.
type failure struct{ code, message string }

func (f *failure) Error() string { return f.message }

func classify(err error) *failure {
	code := badRequest
	if f, ok := errors.AsType[*failure](err); ok {
		code = f.code
	} else if _, ok := errors.AsType[memory.LimitError](err); ok || errors.Is(err, dpll.ErrTooLarge) {
		code = outOfMemory
	} else if errors.Is(err, dpll.ErrImpossible) {
		code = impossible
	} else if limits.Stopped(err) {
		code = cancelled
	}
	return &failure{code, err.Error()}
}

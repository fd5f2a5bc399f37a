// Package limits ends a run when its time or memory is spent or a signal arrives,
// even if the work never looks at its context.
package limits

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/geosat-solver/geosat/internal/base/memory"
)

// stopError is a limit or a signal that ended the run before its answer.
type stopError struct{ error }

func (e stopError) Unwrap() error { return e.error }

// Stop marks err as the reason why a limit ended the run.
func Stop(err error) error { return stopError{err} }

// Stopped reports whether a limit or a signal caused err.
func Stopped(err error) bool {
	_, ok := errors.AsType[stopError](err)
	return ok
}

// DefaultMemory is the limit for a run that is given none.
func DefaultMemory() memory.Size { return memory.Available() / 5 * 4 }

// Run calls work under the limits; a timeout of 0 is none. When one of them or a
// signal ends the run, it returns an error that is [Stopped] within a second,
// whatever work is doing. The timeout stays in force afterwards, for what the
// command has yet to print. The context must come from [Supervise].
func Run(ctx context.Context, timeout Duration, bytes memory.Size, work func(context.Context) error) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	stop := ctx.Value(stopKey{}).(context.CancelCauseFunc)
	if timeout > 0 {
		time.AfterFunc(time.Duration(timeout), func() {
			stop(stopError{fmt.Errorf("stopped by --timeout after %v", &timeout)})
		})
	}
	memory.Aim(bytes)
	full := make(chan struct{})
	go func() {
		switch memory.Watch(ctx, bytes) {
		case memory.Enough:
			return
		case memory.PastLimit:
			stop(outOfMemory(fmt.Errorf("this needs more than %v of memory", &bytes)))
		case memory.NoAddressSpace:
			stop(stopError{errors.New("stopped: this needs more memory than ulimit -v allows; raise that limit")})
		}
		close(full)
	}()

	done := make(chan error, 1)
	go func() { done <- work(ctx) }()
	var err error
	select {
	case err = <-done:
	case <-ctx.Done():
		select {
		case err = <-done:
		case <-full: // Waiting would let the work allocate more.
			err = ctx.Err()
		case <-time.After(grace):
			err = ctx.Err()
		}
	}
	if err != nil && ctx.Err() != nil {
		return context.Cause(ctx)
	}
	if refusal, ok := errors.AsType[memory.LimitError](err); ok {
		return outOfMemory(refusal)
	}
	return err
}

func outOfMemory(err error) error {
	return stopError{fmt.Errorf("stopped: %w; raise --memory", err)}
}

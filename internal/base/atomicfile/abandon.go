package atomicfile

import (
	"errors"
	"os"
	"sync"
)

var pending = struct {
	sync.Mutex
	paths     map[string]bool
	abandoned bool
}{paths: map[string]bool{}}

// Unfinished has [Abandon] remove files or folders, until release is called.
func Unfinished(paths ...string) (release func()) {
	pending.Lock()
	defer pending.Unlock()
	for _, path := range paths {
		pending.paths[path] = true
	}
	return func() {
		pending.Lock()
		defer pending.Unlock()
		for _, path := range paths {
			delete(pending.paths, path)
		}
	}
}

// Abandon removes all that is unfinished and makes every later [Write] of a file
// fail. It is for a process that is about to exit while its work still runs.
func Abandon() {
	pending.Lock()
	defer pending.Unlock()
	pending.abandoned = true
	for path := range pending.paths {
		_ = os.RemoveAll(path) // The reason for exiting is the error worth reporting.
	}
}

// unlessAbandoned runs a step that makes a name appear, before Abandon or never.
func unlessAbandoned(step func() error) error {
	pending.Lock()
	defer pending.Unlock()
	if pending.abandoned {
		return errors.New("the process is ending")
	}
	return step()
}

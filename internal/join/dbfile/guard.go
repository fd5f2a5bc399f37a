package dbfile

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/geosat-solver/geosat/internal/join/relation"
)

// Guard runs work that reads some files, as [relation.Guard] does. If one of them
// is cut or overwritten meanwhile, that is the error, however the work ends: the
// rest of a page that is cut reads as zeros, which can give a wrong answer or any
// panic without a fault.
func Guard(files []*File, work func() error) (err error) {
	defer func() {
		if i := slices.IndexFunc(files, (*File).changed); i >= 0 {
			_ = recover()
			err = fmt.Errorf("%s: %w", files[i].name, errCut)
		}
	}()
	return relation.Guard(work)
}

// changed reports that an open file no longer ends as it did.
func (f *File) changed() bool {
	return !f.closed.Load() && relation.Guard(func() error {
		if !bytes.Equal(f.trailer, f.trailerAtOpen[:]) {
			return errCut
		}
		return nil
	}) != nil
}

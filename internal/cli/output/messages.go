package output

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"syscall"
)

// Warn prints a warning on w, which stands for standard error.
func Warn(w io.Writer, message string) {
	fmt.Fprintln(w, "geosat: warning:", message)
}

// Note prints a remark that calls for no mending, such as a guess about a file.
func Note(w io.Writer, message string) {
	fmt.Fprintln(w, "geosat: note:", message)
}

// OnlyClosedPipe reports that the reader went away and nothing else is wrong. A
// rejected proof or an unfinished job must fail although its report went unread.
func OnlyClosedPipe(err error) bool {
	if joined, ok := err.(interface{ Unwrap() []error }); ok {
		return !slices.ContainsFunc(joined.Unwrap(), func(err error) bool { return !OnlyClosedPipe(err) })
	}
	return errors.Is(err, syscall.EPIPE)
}

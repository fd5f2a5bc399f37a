package output

import (
	"io"

	"github.com/geosat-solver/geosat/internal/base/atomicfile"
)

// Write fills the file that a flag names, whole or not at all, or stdout for "-".
func Write(path string, stdout io.Writer, fill func(io.Writer) error) error {
	if path == "-" {
		return fill(stdout)
	}
	return atomicfile.Write(path, fill)
}

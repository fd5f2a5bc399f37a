package chart

import (
	"errors"
	"io"
	"os"

	"github.com/geosat-solver/geosat/internal/base/atomicfile"
)

// Save writes the chart as SVG. A chart without curves leaves no file, not even
// an earlier run's, which would pass for this one's.
func (c *Chart) Save(path string) error {
	if len(c.Curves) == 0 {
		if err := os.Remove(path); !errors.Is(err, os.ErrNotExist) {
			return err
		}
		return nil
	}
	svg, err := c.SVG()
	if err != nil {
		return err
	}
	return atomicfile.Write(path, func(w io.Writer) error {
		_, err := w.Write(svg)
		return err
	})
}

package chart

import (
	"errors"
	"os"
	"slices"

	"github.com/geosat-solver/geosat/internal/base/atomicfile"
)

// Save writes the curves that have points as SVG. Without any it leaves no file,
// not even an earlier run's, which would pass for this one's.
func (c *Chart) Save(path string) error {
	drawn := *c
	drawn.Curves = slices.DeleteFunc(slices.Clone(c.Curves), func(curve Curve) bool { return len(curve.Points) == 0 })
	if len(drawn.Curves) == 0 {
		if err := os.Remove(path); !errors.Is(err, os.ErrNotExist) {
			return err
		}
		return nil
	}
	svg, err := drawn.SVG()
	if err != nil {
		return err
	}
	return atomicfile.Write(path, atomicfile.Bytes(svg))
}

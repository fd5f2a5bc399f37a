package output

import (
	"bufio"
	"fmt"
	"io"
	"strconv"

	"github.com/geosat-solver/geosat/geores"
)

// PrintSearchStats puts qualifier, such as "at least ", before each number.
func PrintSearchStats(w io.Writer, s geores.Stats, qualifier string) {
	fmt.Fprintf(w, "resolutions: %[1]s%[2]d\ngap boxes loaded: %[1]s%[3]d\ncertificate size: %[1]s%[4]d\n",
		qualifier, s.Resolutions, s.Loaded, s.Certificate)
}

// PrintPoint writes a point as a line of decimal numbers.
func PrintPoint(out *bufio.Writer, point []uint64) error {
	line := out.AvailableBuffer()
	for _, x := range point {
		line = append(strconv.AppendUint(line, x, 10), ' ')
	}
	_, err := out.Write(append(line[:len(line)-1], '\n'))
	return err
}

package geores

import (
	"fmt"
	"math/bits"
	"strconv"
)

// MaxWidth is the most bits an attribute may have.
const MaxWidth = 64

// Interval is a dyadic interval: the values whose Len most significant bits
// spell Bits. The zero value is λ, the whole attribute.
type Interval struct {
	Bits uint64 // below 2^Len
	Len  int
}

// ParseInterval reads a string of 0s and 1s, or "*" or "λ" for the empty one.
func ParseInterval(text string) (Interval, error) {
	if text == "*" || text == "λ" {
		return Interval{}, nil
	}
	value, err := strconv.ParseUint(text, 2, 64)
	if err != nil || len(text) > MaxWidth {
		return Interval{}, fmt.Errorf("%.70q is not an interval: want * or up to %d binary digits", text, MaxWidth)
	}
	return Interval{value, len(text)}, nil
}

// String returns the interval's bits, or "*" for λ.
func (x Interval) String() string {
	if x.Len == 0 {
		return "*"
	}
	return fmt.Sprintf("%0*b", x.Len, x.Bits)
}

// Contains reports whether y lies within x, that is, whether x is a prefix of y.
func (x Interval) Contains(y Interval) bool {
	return x.Len <= y.Len && y.prefix(x.Len) == x
}

// Bounds returns the least and greatest value of x in an attribute of the given
// width, which must be at least x.Len.
func (x Interval) Bounds(width int) (low, high uint64) {
	free := width - x.Len
	return x.Bits << free, x.Bits<<free | (1<<free - 1)
}

func (x Interval) prefix(n int) Interval { return Interval{x.Bits >> (x.Len - n), n} }

func (x Interval) half(bit uint64) Interval { return Interval{x.Bits<<1 | bit, x.Len + 1} }

// bit returns the bit at position i, from 0 for the most significant.
func (x Interval) bit(i int) uint64 { return x.Bits >> (x.Len - 1 - i) & 1 }

// SplitRange returns, in order, the fewest dyadic intervals whose union is the
// values from low to high inclusive in an attribute of the given width. There
// are at most twice the width of them. Values past the attribute are left out.
func SplitRange(low, high uint64, width int) []Interval {
	if width < 0 || width > MaxWidth {
		return nil
	}
	high = min(high, 1<<width-1)
	var parts []Interval
	for low <= high {
		free := min(bits.TrailingZeros64(low), width)
		for 1<<free-1 > high-low {
			free--
		}
		parts = append(parts, Interval{low >> free, width - free})
		last := low | (1<<free - 1)
		if last == high {
			break
		}
		low = last + 1
	}
	return parts
}

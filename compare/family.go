package compare

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/geosat-solver/geosat/geores"
)

// Family is one of the paper's constructions. A member has a dimension n and k
// free leading bits (the paper's d′), and its boxes cover the whole space.
type Family string

// The families.
const (
	// ParityPath is a path of n attributes of equal parity whose ends must
	// differ. It is easy with caching and hard without.
	ParityPath Family = "parity-path"
	// OrderedHard has a hard part for whichever of its n attributes comes last.
	OrderedHard Family = "ordered-hard"
	// TreewidthHard has treewidth n and is hard for the orders of that width.
	TreewidthHard Family = "treewidth-hard"
	// PigeonClique puts n attributes into n−1 holes, told by their last bits. It
	// is hard for all geometric resolution and easy for general resolution.
	PigeonClique Family = "pigeon-clique"
	// Interleaving joins the even k-bit values with the odd ones. Its n is 1.
	Interleaving Family = "interleaving"
)

// Limits on one member of a family.
const (
	MaxBoxes     = 1 << 23
	MaxIntervals = 1 << 25 // boxes times attributes
)

// ErrTooLarge reports a member past these limits or those of package geores.
var ErrTooLarge = errors.New("too large")

// Generate returns a member. Each attribute is as wide as its longest prefix.
func (f Family) Generate(n, k int) (geores.Problem, error) {
	if err := f.validate(n, k); err != nil {
		return geores.Problem{}, err
	}
	b := &builder{space: make(geores.Space, f.attributes(n).Int64())}
	f.construction()(b, n, k)
	return geores.Problem{Space: b.space, Boxes: b.boxes}, nil
}

// construction returns nil for a name that is no family's.
func (f Family) construction() func(b *builder, n, k int) {
	switch f {
	case ParityPath:
		return parityPath
	case OrderedHard:
		return orderedHard
	case TreewidthHard:
		return treewidthHard
	case PigeonClique:
		return pigeonClique
	case Interleaving:
		return interleaving
	}
	return nil
}

// validate refuses a member that does not exist or is too large, without
// building it.
func (f Family) validate(n, k int) error {
	switch {
	case f.construction() == nil:
		return fmt.Errorf("no family is named %q: the families are %s, %s, %s, %s and %s",
			string(f), ParityPath, OrderedHard, TreewidthHard, PigeonClique, Interleaving)
	case f == Interleaving && n != 1:
		return fmt.Errorf("%s has one attribute, so n must be 1", f)
	case f != Interleaving && n < 2:
		return fmt.Errorf("%s needs n of at least 2", f)
	case k < 0:
		return fmt.Errorf("%s needs k of at least 0", f)
	}
	return f.checkSize(n, k)
}

func (f Family) checkSize(n, k int) error {
	member := fmt.Sprintf("%s with n=%d, k=%d", f, n, k)
	const exact = 64 // Past this k, the count is told by its order of magnitude.
	boxes, attributes := f.boxes(n, min(k, exact)), f.attributes(n)
	if k > exact {
		bits, perK := boxes.BitLen(), f.boxes(n, exact+1).BitLen()-boxes.BitLen()
		digits := (float64(bits) + float64(perK)*float64(k-exact)) * math.Log10(2)
		return fmt.Errorf("%w: %s has about 10^%.0f boxes; the limit is %d", ErrTooLarge, member, digits, MaxBoxes)
	}
	switch {
	case boxes.Cmp(big.NewInt(MaxBoxes)) > 0:
		return fmt.Errorf("%w: %s has %v boxes; the limit is %d", ErrTooLarge, member, boxes, MaxBoxes)
	case attributes.Cmp(big.NewInt(geores.MaxAttributes)) > 0:
		return fmt.Errorf("%w: %s has %v boxes in %v attributes; the limit is %d attributes", ErrTooLarge, member, boxes, attributes, geores.MaxAttributes)
	case boxes.Int64()*attributes.Int64() > MaxIntervals:
		return fmt.Errorf("%w: %s has %v boxes; the limit for %v attributes is %d", ErrTooLarge, member, boxes, attributes, MaxIntervals/attributes.Int64())
	}
	if widths := f.widths(n, k); slices.Max(widths) > geores.MaxWidth || widths.Bits() > geores.MaxBits {
		return fmt.Errorf("%w: %s has %v boxes over %d bits, %d in its widest attribute; the limits are %d and %d",
			ErrTooLarge, member, boxes, widths.Bits(), slices.Max(widths), geores.MaxBits, geores.MaxWidth)
	}
	return nil
}

// boxes returns the size of a member.
func (f Family) boxes(n, k int) *big.Int {
	count := big.NewInt(1)
	switch f {
	case ParityPath:
		count.Add(count, product(n, k, -1))
		return count.Lsh(count, uint(k+1))
	case OrderedHard:
		return product(n, k, 0, -1)
	case TreewidthHard:
		return product(n, k, 0, 0, 1)
	case PigeonClique:
		return count.Rsh(product(n, 2*k, 0, -1, -1), 1)
	}
	return product(n, k)
}

// product returns 2^shift times n+d for each d in offsets.
func product(n, shift int, offsets ...int64) *big.Int {
	p := big.NewInt(1)
	for _, d := range offsets {
		p.Mul(p, new(big.Int).Add(big.NewInt(int64(n)), big.NewInt(d)))
	}
	return p.Lsh(p, uint(shift))
}

func (f Family) attributes(n int) *big.Int {
	if f != TreewidthHard {
		return big.NewInt(int64(n))
	}
	secondary := product(n, 0, 0, 0, 1)
	return secondary.Add(secondary.Rsh(secondary, 1), product(n, 0, 1))
}

// widths foretells the space of a member whose attributes are within the limit.
func (f Family) widths(n, k int) geores.Space {
	switch f {
	case ParityPath:
		return slices.Repeat(geores.Space{k + 1}, n)
	case OrderedHard:
		return append(geores.Space{n - 1 + k}, slices.Repeat(geores.Space{max(k, n-2)}, n-1)...)
	case TreewidthHard:
		return append(slices.Repeat(geores.Space{k + n - 1}, n+1), slices.Repeat(geores.Space{1}, n*n*(n+1)/2)...)
	case PigeonClique:
		return slices.Repeat(geores.Space{k + n - 2}, n)
	}
	return geores.Space{k}
}

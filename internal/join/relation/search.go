package relation

import "math"

// A long stored list is searched as it lies, and only the entries on which the result
// rests are verified. In these methods a part is a slice of the array's cells, and an
// array that is nil or has no Verify stands for one that needs no verifying.

// Unverified returns the part from one place up to another, having checked only that it exists.
func (a *Array) Unverified(from, to uint32) []uint32 {
	if a.Verify != nil {
		a.Verify(max(from, to), to)
	}
	return a.Cells[from:to]
}

// VerifyPart readies a part to be read.
func (a *Array) VerifyPart(part []uint32) {
	if a != nil && a.Verify != nil {
		from := uint32(cap(a.Cells) - cap(part))
		a.Verify(from, from+uint32(len(part)))
	}
}

// Rank returns how many in a sorted part are below code. The values on either side
// of that place may be read afterwards.
func (a *Array) Rank(part []uint32, code uint32) int {
	at := lowerBound(part, code)
	if a != nil && a.Verify != nil {
		// The part was sorted when it was written. So if two intact neighbours enclose
		// the code, no damage elsewhere has misled the search.
		a.VerifyPart(part[max(at-1, 0):min(at+1, len(part))])
		if at > 0 && part[at-1] >= code || at < len(part) && part[at] < code {
			a.VerifyPart(part)
		}
	}
	return at
}

// Clip returns the values of a sorted part from low up to high, which are not verified.
func (a *Array) Clip(part []uint32, low, high uint32) []uint32 {
	if low > 0 {
		part = part[a.Rank(part, low):]
	}
	if high < math.MaxUint32 {
		part = part[:a.Rank(part, high)]
	}
	return part
}

// lowerBound returns how many of the sorted values are below code. The loop has
// no branch that depends on them.
func lowerBound(values []uint32, code uint32) int {
	base, n := 0, len(values)
	for ; n > 1; n -= n / 2 {
		base += n / 2 & int((int64(values[base+n/2-1])-int64(code))>>63)
	}
	if n == 1 && values[base] < code {
		base++
	}
	return base
}

package pogcheck

import (
	"math"
	"math/bits"
)

// ranks is a set of variables, by rank: the words of a bit set, in runs of equal ones.
// Ranks that occur together are close, so the sets of a chain of n nodes do not take n² bits.
type ranks []run

// run is a word, repeated from the end of the run before. The last run ends at endless.
type run struct {
	end  int32
	word uint64
}

const endless = math.MaxInt32

func appendRank(to ranks, rank int32) ranks {
	if rank >= 64 {
		to = append(to, run{rank / 64, 0})
	}
	return append(to, run{rank/64 + 1, 1 << (rank % 64)}, run{endless, 0})
}

// appendMerged appends the union of two sets, or else the ranks that only one of them
// has. It also returns a rank that both have, or 0.
func appendMerged(to, a, b ranks, union bool) (_ ranks, common int32) {
	for from, at := len(to), int32(0); at < endless; {
		next, both := run{min(a[0].end, b[0].end), a[0].word ^ b[0].word}, a[0].word&b[0].word
		if both != 0 {
			common = 64*at + int32(bits.TrailingZeros64(both))
		}
		if union {
			next.word |= both
		}
		if last := len(to) - 1; last >= from && to[last].word == next.word {
			to = to[:last]
		}
		if to, at = append(to, next), next.end; a[0].end == at {
			a = a[1:]
		}
		if b[0].end == at {
			b = b[1:]
		}
	}
	return to, common
}

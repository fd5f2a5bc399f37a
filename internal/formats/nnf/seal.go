package nnf

import "github.com/geosat-solver/geosat/cnf"

// Neither format has comments, a checksum or a place for a projection, and d4's has
// none for the number of variables. So a file of ours states these by a seal: a chain
// of nodes above the circuit proper, each equal to the one below. It means nothing to
// other readers, and no compiler has a reason to write one.
//
// Version 1 is the top of the chain: ANDs of one child, whose number has a meaning.
// In c2d's format, a circuit that is not projected has none. In d4's, a last variable that
// is free gets a decision of its own, so that the file has it.
const (
	sealWhole     = 2 // the largest variable in the file is the last; d4's format only
	sealProjected = 3 // the variables in the file are the shown ones
)

// Version 2 has links below those, which spell these fields from the top down, a bit
// each. A 0 is an AND of one child. A 1 is an OR of one child in d4's format, and an
// AND with true as its second child in c2d's. The links are the last nodes declared,
// but for c2d's top ANDs, and one wrong bit cannot change the shape of a node that
// still parses. So a damaged file is still known for ours.
//
// There are 86 links, and each field has its highest bit first: the mark, the version, the
// flags, a hash of the formula's rows whatever their order, and a checksum. That covers the
// other fields and the words of all other lines, but for the count of edges in c2d's header.
// A reader of version 1 takes the links for part of the circuit. A later version is refused.
const (
	markBits, versionBits, flagBits, hashBits = 16, 4, 2, 32 // two hashes: the fingerprint, then the checksum

	sealMark    = 0xB38D // Its first bit ends the ANDs of version 1.
	sealVersion = 2

	flagCompiled, flagAssumed = 1, 2
)

// Source is what a circuit was made of. The zero Source knows nothing.
type Source struct {
	compiled    bool // by us, from rows with this fingerprint
	fingerprint uint32
	assumed     bool
}

// SourceOf returns the source of a circuit of f. It depends on the rows alone, and
// not on their order or that of their literals.
func SourceOf(f *cnf.Formula) Source {
	var sum uint64
	if f.DNF {
		sum++
	}
	for kind, rows := range []*cnf.Rows{&f.Clauses, &f.XORs} {
		for row := range rows.All() {
			own := uint64(kind)
			for _, l := range row {
				own += mix(uint64(l))
			}
			sum += mix(own)
		}
	}
	return Source{compiled: true, fingerprint: uint32(mix(sum))}
}

// Assuming returns the source of the circuit that keeps only the models with some literals.
func (s Source) Assuming(lits []cnf.Lit) Source {
	s.assumed = s.assumed || len(lits) > 0
	return s
}

// mix is SplitMix64's step. Stored files depend on it.
func mix(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// hashLine returns a line's share of the checksum, which is a sum of these. It goes by
// the words, so spacing, letter case and line ends can change. node is the number of a
// node in c2d's format, and otherwise 0.
func hashLine(node int32, word string, numbers ...[]int32) uint32 {
	h := uint64(node) << 8
	if word != "" {
		h |= uint64(word[0] | ' ')
	}
	for _, list := range numbers {
		for _, n := range list {
			h = mix(h) + uint64(n)
		}
	}
	return uint32(mix(h))
}

func (s Source) flags() (flags uint32) {
	if s.compiled {
		flags |= flagCompiled
	}
	if s.assumed {
		flags |= flagAssumed
	}
	return flags
}

// checksum covers all that a file says. lines is the sum of the hashes of all lines
// but the links', and body the id of the node below those.
func (s Source) checksum(lines uint32, body int32) uint32 {
	return lines + hashLine(0, "", []int32{body, int32(s.flags()), int32(s.fingerprint)})
}

// links returns the bits of a seal, from the bottom up.
func (s Source) links(checksum uint32) (links []bool) {
	for _, field := range [][2]uint32{{checksum, hashBits}, {s.fingerprint, hashBits}, {s.flags(), flagBits}, {sealVersion, versionBits}, {sealMark, markBits}} {
		for i := range field[1] {
			links = append(links, field[0]>>i&1 == 1)
		}
	}
	return links
}

// topANDs returns the number of ANDs in a row, from the root down, that have one
// child and no literal. In d4's format an OR comes before them.
func (p *parser) topANDs() (length int) {
	only := func(at int32, kind byte) (child int32, ok bool) {
		g := p.gates[at]
		if g.kind != kind || g.first < 0 {
			return 0, false
		}
		w := p.wires[g.first]
		return w.to, w.next < 0 && w.from == w.until
	}
	at, ok := p.root, true
	if p.format == D4 {
		at, ok = only(at, or)
	}
	for ; ok && length <= sealProjected; length++ {
		if at, ok = only(at, and); !ok {
			break
		}
	}
	return length
}

// chain reads gates as links, downwards from the gate next.
type chain struct {
	*parser
	next   int32
	below  int32  // the child of the last link read
	sum    uint32 // of the links' lines
	broken int    // how many are no link, or do not hang from the one before
}

func (c *chain) read(bits int) (field uint32) {
	for ; bits > 0; bits, c.next = bits-1, c.next-1 {
		if field <<= 1; c.next < 0 || c.gates[c.next].first < 0 {
			c.broken++
			continue
		}
		g := c.gates[c.next]
		w, last := c.wires[g.first], c.wires[g.last]
		plain := w.next < 0
		if c.format == C2D && w.next >= 0 {
			field |= 1
			plain = w.next == g.last && c.gates[last.to].conjoins() && c.gates[last.to].first < 0
		} else if g.kind == or {
			field |= 1
		}
		if !plain || w.from != w.until || c.below != c.next || c.format == C2D && g.kind != and {
			c.broken++
		}
		c.below, c.sum = w.to, c.sum+g.sum
	}
	return field
}

// unseal verifies a seal of version 2, and returns its source. Without one it reports false.
func (p *parser) unseal() (s Source, found bool, err error) {
	for _, above := range []int{0, sealProjected} {
		top := int32(len(p.gates) - 1 - above)
		c := chain{parser: p, next: top, below: top}
		if c.read(markBits) != sealMark || c.broken > markBits/4 {
			continue
		}
		if version := c.read(versionBits); version != sealVersion && c.broken == 0 {
			return s, true, p.errorAt(p.line, "the circuit's seal has version %d, and this geosat reads up to %d", version, sealVersion)
		}
		flags := c.read(flagBits)
		s = Source{flags&flagCompiled != 0, c.read(hashBits), flags&flagAssumed != 0}
		checksum := c.read(hashBits)
		if c.broken > 0 || checksum != s.checksum(p.sum-c.sum, p.gates[c.below].id) {
			err = p.errorAt(p.line, "the file is damaged: geosat wrote it, and it no longer matches its checksum")
		}
		return s, true, err
	}
	return s, false, nil
}

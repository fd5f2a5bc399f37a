package cnf

import (
	"encoding/binary"
	"fmt"
	"math/bits"
	"strconv"
	"strings"

	"github.com/geosat-solver/geosat/internal/base/ratio"
)

// plainLiterals is the reader's fast path. It consumes literals of up to seven
// digits that are in range and end at a space or a line end, for as long as the
// buffer and the storage last. Anything else, errors included, is left
// at pos for the word-by-word path.
func (p *parser) plainLiterals() {
	if p.rows != &p.f.Clauses || p.opts.OnRow != nil || p.rowCount() >= MaxClauses-len(p.buf) {
		return
	}
	buf, i := p.buf, p.pos
	lits, ends := p.rows.lits, p.rows.ends
	line, rowLine, maxVar := p.line, p.rowLine, uint64(p.maxVar)
	for i+10 <= len(buf) && len(lits) < cap(lits) && len(ends) < cap(ends) {
		var minus int
		if buf[i] == '-' {
			minus = 1
		}
		// Subtracting '0' leaves 0..9 in digit bytes; adding 0x76 then sets the
		// top bit of the first byte that is anything else.
		word := binary.LittleEndian.Uint64(buf[i+minus:]) ^ 0x3030303030303030
		digits := bits.TrailingZeros64((word|(word+0x7676767676767676))&0x8080808080808080) >> 3
		if digits == 0 {
			if c := buf[i]; c == '\n' {
				line++
			} else if c != ' ' && c != '\t' && (c != '\r' || buf[i+1] != '\n') {
				break
			}
			i++
			continue
		}
		next := i + minus + digits
		v := word << ((64 - 8*digits) & 63)
		v = (v*10 + v>>8) & 0x00ff00ff00ff00ff
		v = (v*100 + v>>16) & 0x0000ffff0000ffff
		v = (v*10000 + v>>32) & 0xffffffff
		if c := buf[next]; c == ' ' {
			next++
		} else if c != '\t' && !isLineEnd(c) {
			break
		}
		if v > maxVar || v < uint64(minus) {
			break
		}
		if v == 0 {
			ends = append(ends, uint32(len(lits)))
		} else {
			lits = append(lits, (Lit(v)^-Lit(minus))+Lit(minus))
		}
		i, rowLine = next, line
	}
	p.pos, p.line, p.rowLine = i, line, rowLine
	p.rows.lits, p.rows.ends = lits, ends
}

// literal adds one word to the current row.
func (p *parser) literal(word string) error {
	if (word == "c" || word == "C") && !p.rowOpen() {
		return p.comment()
	}
	if !ratio.IsInteger(word) || word[0] == '-' && strings.Trim(word[1:], "0") == "" {
		return p.fail(fmt.Errorf("%s is not a literal", quote(word)))
	}
	n, err := strconv.ParseInt(word, 10, 32)
	if err != nil || max(n, -n) > int64(p.maxVar) {
		switch {
		case p.mayBeMaxSAT() && !p.rowOpen() && n > 0:
			return p.fail(errMaxSAT)
		case p.header.line == 0:
			return p.fail(fmt.Errorf("literal %s is past the limit of %d variables", clip(word), MaxVars))
		}
		return p.fail(fmt.Errorf("literal %s is out of range: the header declares %d variables", clip(word), p.maxVar))
	}
	if p.opts.OnRow != nil && !p.rowOpen() {
		p.opts.OnRow(false, p.line)
	}
	p.rowLine = p.line
	if n != 0 {
		return p.push(Lit(n))
	}
	return p.endRow()
}

func (p *parser) endRow() (err error) {
	if p.rowCount() >= MaxClauses {
		return p.fail(fmt.Errorf("more than %d clauses, which is the limit", MaxClauses))
	}
	if p.rows.ends, err = withRoom(p.rows.ends); err != nil {
		return p.fail(err)
	}
	p.rows.Add()
	p.rows = &p.f.Clauses
	return nil
}

// push appends a literal. Storage grows towards the size that the header and
// the rows so far predict, but never more than twofold on the header's word.
func (p *parser) push(l Lit) (err error) {
	r, room := p.rows, MaxLiterals-p.f.Clauses.Literals()-p.f.XORs.Literals()
	if room <= 0 {
		return p.fail(fmt.Errorf("more than %d literals, which is the limit", MaxLiterals))
	}
	if n := float64(len(r.lits)); len(r.lits) == cap(r.lits) {
		predicted := 1.05 * n / float64(r.Len()+1) * float64(p.header.clauses)
		size := int(min(max(min(predicted, 2*n), 1.5*n, 256), n+float64(room)))
		if r.lits, err = resized(r.lits, size); err != nil {
			return p.fail(err)
		}
	}
	r.lits = append(r.lits, l)
	return nil
}

func (p *parser) rowCount() int { return p.f.Clauses.Len() + p.f.XORs.Len() }

// rowOpen reports a row that has begun and not yet met its 0.
func (p *parser) rowOpen() bool {
	r := p.rows
	if r == &p.f.XORs {
		return true
	}
	return len(r.lits) > 0 && (len(r.ends) == 0 || int(r.ends[len(r.ends)-1]) < len(r.lits))
}

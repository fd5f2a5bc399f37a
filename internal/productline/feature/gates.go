package feature

import (
	"context"
	"encoding/binary"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
)

// maxLiterals bounds the clauses of a model, well within the limits of a formula.
const maxLiterals = 1 << 27

// encoder writes expressions into a formula. Each helper variable is the output of a
// gate, and equal gates are made once.
type encoder struct {
	ctx     context.Context
	formula *cnf.Formula
	gates   map[string]cnf.Lit
	defined map[*Expr]cnf.Lit
	truth   cnf.Lit // a helper that is always true, or 0 until one is needed
	spare   int     // what is left of spareLiterals
	key     []byte
}

func newEncoder(ctx context.Context, f *cnf.Formula) *encoder {
	return &encoder{ctx: ctx, formula: f, gates: map[string]cnf.Lit{}, defined: map[*Expr]cnf.Lit{}}
}

func (enc *encoder) emit(lits ...cnf.Lit) { enc.formula.Clauses.Add(lits...) }

func (enc *encoder) full() bool {
	return enc.formula.Clauses.Literals() > maxLiterals || enc.formula.Vars > cnf.MaxVars
}

// stopped reports that the clauses will be thrown away, so that any result will do.
func (enc *encoder) stopped() bool { return enc.full() || enc.ctx.Err() != nil }

// failure says why the encoder has stopped, or returns nil.
func (enc *encoder) failure(at Place) error {
	if enc.full() {
		return at.Errorf("as clauses the model passes the limit of %d literals or %d variables", maxLiterals, cnf.MaxVars)
	}
	return context.Cause(enc.ctx)
}

// define returns a literal that equals e.
func (enc *encoder) define(e *Expr) cnf.Lit {
	switch e.Op {
	case Literal:
		return e.Lit
	case Not:
		return -enc.define(e.Args[0])
	}
	l, known := enc.defined[e]
	switch {
	case known:
	case e.Op == Sum:
		l = enc.sumGate(enc.inequalityOf(e, true))
	case e.Op == Iff:
		l = -enc.xor(enc.define(e.Args[0]), enc.define(e.Args[1]))
	default: // A conjunction is the negation of a disjunction.
		var inputs []cnf.Lit
		for _, p := range flatten(nil, part{e, e.Op == Or}, true) {
			inputs = append(inputs, signed(enc.define(p.expr), p.value))
		}
		l = signed(enc.or(inputs), e.Op == Or)
	}
	enc.defined[e] = l
	return l
}

// gate returns the output of a kind of gate, and whether it still needs its clauses.
func (enc *encoder) gate(kind byte, inputs ...cnf.Lit) (out cnf.Lit, fresh bool) {
	enc.key = append(enc.key[:0], kind)
	for _, l := range inputs {
		enc.key = binary.AppendVarint(enc.key, int64(l))
	}
	if out, known := enc.gates[string(enc.key)]; known {
		return out, false
	}
	enc.formula.Vars++
	out = cnf.Lit(enc.formula.Vars)
	enc.gates[string(enc.key)] = out
	return out, true
}

func (enc *encoder) constant(value bool) cnf.Lit {
	if enc.truth == 0 {
		enc.truth, _ = enc.gate('1')
		enc.emit(enc.truth)
	}
	return signed(enc.truth, value)
}

// or may reorder its inputs.
func (enc *encoder) or(inputs []cnf.Lit) cnf.Lit {
	c, ok := normal(slices.DeleteFunc(inputs, func(l cnf.Lit) bool { return l == -enc.truth }))
	switch {
	case !ok || slices.Contains(c, enc.truth):
		return enc.constant(true)
	case len(c) == 0:
		return enc.constant(false)
	case len(c) == 1:
		return c[0]
	}
	out, fresh := enc.gate('|', c...)
	if fresh {
		for _, l := range c {
			enc.emit(-l, out)
		}
		enc.emit(append(slices.Clip(c), -out)...)
	}
	return out
}

func (enc *encoder) and(a, b cnf.Lit) cnf.Lit { return -enc.or([]cnf.Lit{-a, -b}) }

func (enc *encoder) xor(a, b cnf.Lit) cnf.Lit {
	switch {
	case a.Var() == b.Var():
		return enc.constant(a != b)
	case a.Var() == enc.truth.Var():
		return signed(b, a < 0)
	case b.Var() == enc.truth.Var():
		return signed(a, b < 0)
	}
	out, fresh := enc.gate('^', min(a, b), max(a, b))
	if fresh {
		enc.emit(a, b, -out)
		enc.emit(-a, -b, -out)
		enc.emit(a, -b, out)
		enc.emit(-a, b, out)
	}
	return out
}

// step is high if l is true and else low, where low implies high.
func (enc *encoder) step(l, high, low cnf.Lit) cnf.Lit {
	out, fresh := enc.gate('s', l, high, low)
	if fresh {
		enc.emit(-low, out)
		enc.emit(-l, -high, out)
		enc.emit(high, -out)
		enc.emit(l, low, -out)
	}
	return out
}

package reduce

import (
	"context"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/count/ddnnf"
)

// Restore turns the circuit of the survivors into one of all the shown variables, for
// a chain whose need is Circuit or Proof. It returns nil if the context ends or the nodes
// pass maxBytes.
//
// A variable that is shown only because the shown ones define it drops out. The
// sums that decided it stay disjoint, though they are decisions no more.
func (c Chain) Restore(ctx context.Context, survivors *ddnnf.Circuit, maxBytes int64) *ddnnf.Circuit {
	t := translation{builder: ddnnf.NewBuilder(), classes: make([]*class, c.Given.Vars+1)}
	for v := 1; v <= c.Problem.Vars; v++ {
		t.classes[c.Origin[v]] = &class{}
	}
	var fixed []int32
	for v := 1; v <= c.Given.Vars; v++ {
		l, image := cnf.Lit(v), c.Image(cnf.Lit(v))
		if image < 0 {
			l, image = -l, -image
		}
		switch {
		case !c.Given.Shown(v):
		case int(image) > c.Problem.Vars:
			fixed = append(fixed, int32(l))
		default:
			class := t.classes[c.Origin[image]]
			class.lits = append(class.lits, int32(l))
		}
	}
	products, stopped := 0, false
	root := t.builder.Copy(survivors, func(set, free []int32, children []ddnnf.Node) ddnnf.Node {
		products++
		if stopped = stopped || products%lookEvery == 0 && ctx.Err() != nil || t.builder.Bytes() > min(maxBytes, ddnnf.MaxBytes); stopped {
			return ddnnf.None
		}
		return t.translate(set, free, children)
	})
	if stopped {
		return nil
	}
	if root == ddnnf.None || t.builder.IsSum(root) {
		return t.builder.Finish(t.builder.Product(fixed, nil, []ddnnf.Node{root}))
	}
	set, free, children := t.builder.Parts(root)
	return t.builder.Finish(t.builder.Product(slices.Concat(set, fixed), free, children))
}

// lookEvery is how many products are translated between looks at the context.
const lookEvery = 1024

// class is the original literals that one variable stands for.
type class struct {
	lits   []int32
	others [2]ddnnf.Node // all but the first, false and true; None until needed
	either ddnnf.Node
}

// minSharedClass is the size from which a class's literals get a node of their own.
const minSharedClass = 12

type translation struct {
	builder             *ddnnf.Builder
	classes             []*class // by survivor; nil for one that was set aside
	set, free, children []int32
}

// translate makes a product in the original's terms.
func (t *translation) translate(set, free []int32, children []ddnnf.Node) ddnnf.Node {
	t.set, t.free, t.children = t.set[:0], t.free[:0], append(t.children[:0], children...)
	for _, l := range set {
		class, sign := t.classes[max(l, -l)], l>>31|1
		if class == nil {
			t.set = append(t.set, l)
			continue
		}
		if len(class.lits) < minSharedClass {
			t.set = appendSigned(t.set, class.lits, sign)
			continue
		}
		others := &class.others[(sign+1)/2]
		if *others == ddnnf.None {
			*others = t.builder.Product(appendSigned(nil, class.lits[1:], sign), nil, nil)
		}
		t.set, t.children = append(t.set, sign*class.lits[0]), append(t.children, *others)
	}
	for _, v := range free {
		class := t.classes[v]
		if class != nil && len(class.lits) == 1 {
			v, class = max(class.lits[0], -class.lits[0]), nil
		}
		if class == nil {
			t.free = append(t.free, v)
			continue
		}
		if class.either == ddnnf.None {
			class.either = t.builder.Sum(t.builder.Product(class.lits, nil, nil), t.builder.Product(appendSigned(nil, class.lits, -1), nil, nil))
		}
		t.children = append(t.children, class.either)
	}
	return t.builder.Product(t.set, t.free, t.children)
}

func appendSigned(to, lits []int32, sign int32) []int32 {
	for _, l := range lits {
		to = append(to, sign*l)
	}
	return to
}

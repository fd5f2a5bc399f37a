package simplify

import (
	"context"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/count/ddnnf"
	"github.com/geosat-solver/geosat/internal/count/problem"
)

// Restore turns a circuit of r.Problem into one of the original problem, which
// must have been simplified with KeepShown and KeepFree. It returns nil if the
// context ends or the nodes pass maxBytes.
//
// A variable that is shown only because the shown ones define it drops out. The
// sums that decided it stay disjoint, though they are decisions no more.
func (r Result) Restore(ctx context.Context, original *problem.Problem, c *ddnnf.Circuit, maxBytes int64) *ddnnf.Circuit {
	t := translation{builder: ddnnf.NewBuilder(), classes: make([]class, r.Problem.Vars+1)}
	var fixed []int32
	for v := 1; v <= original.Vars; v++ {
		if !original.Shown(v) {
			continue
		}
		l, image := cnf.Lit(v), r.image[v]
		if image < 0 {
			l, image = -l, -image
		}
		if image == alwaysTrue {
			fixed = append(fixed, int32(l))
		} else {
			t.classes[image].lits = append(t.classes[image].lits, int32(l))
		}
	}
	t.nodes = make([]ddnnf.Node, c.Len())
	for n := ddnnf.None + 1; n <= c.Root(); n++ {
		if n%lookEvery == 0 && ctx.Err() != nil || t.builder.Bytes() > min(maxBytes, ddnnf.MaxBytes) {
			return nil
		}
		t.nodes[n] = t.translate(c, n)
	}
	root := c.Root()
	if root == ddnnf.None || c.IsSum(root) {
		return t.builder.Finish(t.builder.Product(fixed, nil, t.nodes[root:]))
	}
	t.gather(c, root)
	return t.builder.Finish(t.builder.Product(append(t.set, fixed...), t.free, t.children))
}

// lookEvery is how many nodes are translated between looks at the context.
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
	classes             []class      // by simplified variable
	nodes               []ddnnf.Node // by simplified node
	set, free, children []int32
}

func (t *translation) translate(c *ddnnf.Circuit, n ddnnf.Node) ddnnf.Node {
	if t.gather(c, n); c.IsSum(n) {
		return t.builder.Sum(t.children...)
	}
	return t.builder.Product(t.set, t.free, t.children)
}

// gather lists a node's parts in the original's terms.
func (t *translation) gather(c *ddnnf.Circuit, n ddnnf.Node) {
	set, free, children := c.Parts(n)
	t.set, t.free, t.children = t.set[:0], t.free[:0], t.children[:0]
	for _, child := range children {
		t.children = append(t.children, t.nodes[child])
	}
	for _, l := range set {
		class, sign := &t.classes[max(l, -l)], l>>31|1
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
		class := &t.classes[v]
		if len(class.lits) == 1 {
			t.free = append(t.free, max(class.lits[0], -class.lits[0]))
			continue
		}
		if class.either == ddnnf.None {
			class.either = t.builder.Sum(t.builder.Product(class.lits, nil, nil), t.builder.Product(appendSigned(nil, class.lits, -1), nil, nil))
		}
		t.children = append(t.children, class.either)
	}
}

func appendSigned(to, lits []int32, sign int32) []int32 {
	for _, l := range lits {
		to = append(to, sign*l)
	}
	return to
}

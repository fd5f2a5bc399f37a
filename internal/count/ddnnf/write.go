package ddnnf

import (
	"bufio"
	"fmt"
	"io"
	"strconv"

	"github.com/geosat-solver/geosat/internal/base/bignum"
)

// Write writes a file that [Read] gives back. The root's scope must be all the
// variables, unless the file is projected.
func (f File) Write(w io.Writer, format Format) error {
	out := lineWriter{bufio.NewWriterSize(w, 1<<16)}
	switch format {
	case D4:
		writeD4(out, f)
	case C2D:
		writeC2D(out, f)
	default:
		return fmt.Errorf("no format for circuits is called %q; they are %s and %s", format, D4, C2D)
	}
	return out.Flush()
}

// lineWriter leaves its errors to Flush.
type lineWriter struct{ *bufio.Writer }

// line writes a first word, which may be empty, and numbers.
func (w lineWriter) line(word string, numbers ...[]int32) {
	text := append(w.AvailableBuffer(), word...)
	for _, list := range numbers {
		for _, n := range list {
			if len(text) > 0 {
				text = append(text, ' ')
			}
			text = strconv.AppendInt(text, int64(n), 10)
		}
	}
	_, _ = w.Write(append(text, '\n'))
}

// c2dWriter numbers the nodes of a smooth circuit. Without an output it only
// counts them, for the header.
type c2dWriter struct {
	out          lineWriter
	nodes, edges int64
	literals     [][3]int32 // by variable, then by state: the node's number plus 1
}

func writeC2D(out lineWriter, f File) {
	var counted c2dWriter
	counted.write(f)
	fmt.Fprintf(out, "nnf %d %d %d\n", counted.nodes, counted.edges, f.Vars)
	(&c2dWriter{out: out}).write(f)
}

func (w *c2dWriter) write(f File) {
	c := f.Circuit
	w.literals = make([][3]int32, f.Vars+1)
	var decider decider
	var parts []int32
	ids := make([]int32, c.Len())
	if c.Root() == None {
		w.node("O", nil, 0, 0)
	}
	for n := None + 1; n <= c.Root(); n++ {
		set, free, children := c.Parts(n)
		parts = parts[:0]
		for _, l := range set {
			parts = append(parts, w.literal(l))
		}
		for _, v := range free {
			parts = append(parts, w.free(v))
		}
		for _, child := range children {
			parts = append(parts, ids[child])
		}
		switch {
		case c.IsSum(n):
			ids[n] = w.node("O", parts, decider.variable(&c.store, children), int32(len(parts)))
		case len(parts) == 1 && n != c.Root():
			ids[n] = parts[0]
		default:
			ids[n] = w.node("A", parts, int32(len(parts)))
		}
	}
	if top := ids[c.Root()]; f.Projected {
		length := sealProjected
		if !c.IsSum(c.Root()) && len(parts) == 1 {
			length-- // The root is a link already.
		}
		for range length {
			top = w.node("A", []int32{top}, 1)
		}
	}
}

func (w *c2dWriter) node(kind string, children []int32, head ...int32) int32 {
	if w.out.Writer != nil {
		w.out.line(kind, head, children)
	}
	w.nodes, w.edges = w.nodes+1, w.edges+int64(len(children))
	return int32(w.nodes - 1)
}

func (w *c2dWriter) literal(l int32) int32 {
	id := &w.literals[variable(l)][stateOf(l)]
	if *id == 0 {
		*id = w.node("L", nil, l) + 1
	}
	return *id - 1
}

func (w *c2dWriter) free(v int32) int32 {
	id := &w.literals[v][bignum.IfFree]
	if *id == 0 {
		*id = w.node("O", []int32{w.literal(v), w.literal(-v)}, v, 2) + 1
	}
	return *id - 1
}

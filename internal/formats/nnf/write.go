package nnf

import (
	"bufio"
	"fmt"
	"io"
	"math/bits"
	"strconv"

	"github.com/geosat-solver/geosat/internal/count/ddnnf"
)

// Write writes a file that [Read] gives back. The root's scope must be all the
// variables, unless the file is projected.
func (f File) Write(w io.Writer, format Format) error {
	// A dry run finds the checksum, and the sizes for c2d's header.
	dry, out := &lineWriter{}, &lineWriter{to: bufio.NewWriterSize(w, 1<<16)}
	switch format {
	case D4:
		body := writeD4(dry, f, 0)
		writeD4(out, f, f.Source.checksum(dry.sum, body))
	case C2D:
		counted := c2dWriter{out: dry}
		body := counted.write(f, 0)
		dry.line(0, "nnf", []int32{counted.nodes, 0, int32(f.Vars)})
		checksum := f.Source.checksum(dry.sum, body)
		counted.edges += int64(bits.OnesCount32(checksum)) // Its ones are edges to true.
		fmt.Fprintf(out.to, "nnf %d %d %d\n", counted.nodes, counted.edges, f.Vars)
		(&c2dWriter{out: out}).write(f, checksum)
	default:
		return fmt.Errorf("no format for circuits is called %q; they are %s and %s", format, D4, C2D)
	}
	return out.to.Flush()
}

// lineWriter leaves its errors to Flush. Without an output it sums the lines' hashes.
type lineWriter struct {
	to  *bufio.Writer
	sum uint32
}

// line writes a first word, which may be empty, and numbers. node is as for hashLine.
func (w *lineWriter) line(node int32, word string, numbers ...[]int32) {
	if w.to == nil {
		w.sum += hashLine(node, word, numbers...)
		return
	}
	text := append(w.to.AvailableBuffer(), word...)
	for _, list := range numbers {
		for _, n := range list {
			if len(text) > 0 {
				text = append(text, ' ')
			}
			text = strconv.AppendInt(text, int64(n), 10)
		}
	}
	_, _ = w.to.Write(append(text, '\n'))
}

// links writes the links of a seal, which the sum leaves out, and returns the top one.
func (w *lineWriter) links(spelled []bool, top int32, link func(bit bool, below int32) int32) int32 {
	sum := w.sum
	for _, bit := range spelled {
		top = link(bit, top)
	}
	w.sum = sum
	return top
}

// c2dWriter numbers the nodes of a smooth circuit.
type c2dWriter struct {
	out   *lineWriter
	nodes int32
	edges int64
	// leaves has by variable the nodes of its negation, of its being free and of itself, plus 1.
	leaves [][3]int32
}

// write writes the nodes, and returns the one below the seal.
func (w *c2dWriter) write(f File, checksum uint32) (body int32) {
	c := f.Circuit
	w.leaves = make([][3]int32, f.Vars+1)
	var decider decider
	var parts []int32
	ids := make([]int32, c.Len())
	if c.Root() == ddnnf.None {
		w.node("O", nil, 0, 0)
	}
	for n := ddnnf.None + 1; n <= c.Root(); n++ {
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
			ids[n] = w.node("O", parts, decider.variable(c, children), int32(len(parts)))
		case len(parts) == 1:
			ids[n] = parts[0]
		default:
			ids[n] = w.and(parts...)
		}
	}
	body, truth := ids[c.Root()], w.and()
	top := w.out.links(f.Source.links(checksum), body, func(bit bool, below int32) int32 {
		if bit {
			return w.and(below, truth)
		}
		return w.and(below)
	})
	if f.Projected {
		for range sealProjected {
			top = w.and(top)
		}
	}
	return body
}

func (w *c2dWriter) and(children ...int32) int32 { return w.node("A", children, int32(len(children))) }

func (w *c2dWriter) node(kind string, children []int32, head ...int32) int32 {
	w.out.line(w.nodes, kind, head, children)
	w.nodes, w.edges = w.nodes+1, w.edges+int64(len(children))
	return w.nodes - 1
}

func (w *c2dWriter) literal(l int32) int32 {
	id := &w.leaves[variable(l)][1+l/variable(l)]
	if *id == 0 {
		*id = w.node("L", nil, l) + 1
	}
	return *id - 1
}

func (w *c2dWriter) free(v int32) int32 {
	id := &w.leaves[v][1]
	if *id == 0 {
		*id = w.node("O", []int32{w.literal(v), w.literal(-v)}, v, 2) + 1
	}
	return *id - 1
}

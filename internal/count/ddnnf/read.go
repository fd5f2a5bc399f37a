package ddnnf

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/textio"
)

// Reading is a file that has been read.
type Reading struct {
	File
	Format Format
	// Sealed says that the file is one of ours, and so certain about its variables.
	Sealed bool
	// Absent is how many of the variables the file never mentions.
	Absent int
	// Trusted is the line of the first OR that is not plainly a decision, or 0.
	// Nothing has checked that its children have no model in common.
	Trusted int
}

// Read parses a d-DNNF in either format, perhaps compressed, and makes it smooth.
// A file that is cut, cyclic or not decomposable gives a [cnf.ParseError].
func Read(ctx context.Context, r io.Reader, name string) (*Reading, error) {
	text, err := textio.Open(ctx, r, textio.MaxBytes)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	p, end := &parser{graph: graph{name: name}}, &lastByte{Reader: text}
	var fault error
	err = textio.EachLine(ctx, end, name, func(line string) error {
		p.line++
		if fault = p.parse(strings.Fields(line)); fault != nil {
			return textio.Stop
		}
		return nil
	})
	switch {
	case err != nil:
		return nil, err
	case fault != nil:
		return nil, p.errorAt(p.line, "%w", fault)
	case p.format == D4:
		err = p.endD4()
	case p.format == C2D:
		err = p.endC2D(end.last > ' ')
	default:
		err = p.errorAt(max(p.line, 1), "there is no circuit in the file")
	}
	if err != nil {
		return nil, err
	}
	return p.reading(ctx)
}

// lastByte remembers how a text ends.
type lastByte struct {
	io.Reader
	last byte
}

func (r *lastByte) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	if n > 0 {
		r.last = p[n-1]
	}
	return n, err
}

// parser turns lines into a graph.
type parser struct {
	graph
	format  Format
	line    int
	numbers []int32 // of the current line

	ids   map[int32]int32 // d4: from the file's ids to gates
	nodes int             // c2d: as the header says
	vars  int             // likewise
}

func (p *parser) parse(words []string) error {
	if len(words) == 0 || words[0][0]|' ' == 'c' {
		return nil
	}
	if p.line == math.MaxInt32 || len(p.lits)+len(p.wires)+len(words) > math.MaxInt32/2 {
		return errors.New("the circuit is too large")
	}
	key := ""
	if first := words[0][0]; first > '9' {
		key, words = strings.ToLower(words[0]), words[1:]
	}
	if p.format == "" {
		if p.format = formatOf(key); p.format == "" {
			return errors.New(`a circuit begins with "nnf NODES EDGES VARS" (c2d's format) or a node such as "o 1 0" (d4's)`)
		}
		p.ids, p.nodes = map[int32]int32{}, -1
	}
	p.numbers = p.numbers[:0]
	for _, word := range words {
		n, err := strconv.ParseInt(word, 10, 32)
		if err != nil || n == math.MinInt32 {
			return fmt.Errorf("%.40q is not a whole number of at most 31 bits", word)
		}
		p.numbers = append(p.numbers, int32(n))
	}
	if p.format == D4 {
		return p.parseD4(key, p.numbers)
	}
	return p.parseC2D(key, p.numbers)
}

func (p *parser) reading(ctx context.Context) (*Reading, error) {
	r := &Reading{Format: p.format}
	seal := p.seal()
	r.Projected = seal == sealProjected
	r.Sealed = r.Projected || seal == sealWhole && p.format == D4
	for _, l := range p.lits {
		p.vars = max(p.vars, int(variable(l)))
	}
	r.Vars, r.Absent = p.vars, p.vars
	mentioned := make([]bool, p.vars+1)
	for _, l := range p.lits {
		if v := variable(l); !mentioned[v] {
			mentioned[v] = true
			r.Absent--
		}
	}
	var err error
	if r.Circuit, r.Trusted, err = p.smooth(ctx, p.vars); err != nil {
		return nil, err
	}
	return r, nil
}

// seal returns the number of ANDs in a row, from the root down, that have one
// child and no literal. In d4's format an OR comes before them.
func (p *parser) seal() (length int) {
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

func checkLiteral(l int32, vars int) error {
	if l == 0 || int(variable(l)) > vars {
		return fmt.Errorf("the literal %d is not of a variable from 1 to %d", l, vars)
	}
	return nil
}

// graph is a circuit as a file has it: unchecked, and perhaps not smooth.
type graph struct {
	name  string
	gates []gate
	wires []wire
	lits  []int32
	root  int32
}

// The kinds of gate. A constant is an AND or an OR that can have no wires.
const (
	and, or = 'a', 'o'
	yes, no = 't', 'f'
)

type gate struct {
	kind        byte
	id, line    int32 // in the file
	first, last int32 // of its wires, or −1
	users       int32
}

// wire is one child of a gate, together with some literals.
type wire struct {
	to          int32 // a gate, or −1 for none
	from, until int32 // in lits
	next, line  int32
}

func (g *graph) addGate(kind byte, id int32, line int) int32 {
	g.gates = append(g.gates, gate{kind: kind, id: id, line: int32(line), first: -1, last: -1})
	return int32(len(g.gates) - 1)
}

func (g *graph) addWire(parent, child int32, lits []int32, line int) {
	at, p := int32(len(g.wires)), &g.gates[parent]
	g.wires = append(g.wires, wire{child, int32(len(g.lits)), int32(len(g.lits) + len(lits)), -1, int32(line)})
	if g.lits = append(g.lits, lits...); p.first < 0 {
		p.first = at
	} else {
		g.wires[p.last].next = at
	}
	if p.last = at; child >= 0 {
		g.gates[child].users++
	}
}

func (g *graph) errorAt(line int, format string, args ...any) error {
	return &cnf.ParseError{Name: g.name, Line: line, Err: fmt.Errorf(format, args...)}
}

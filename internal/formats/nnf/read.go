package nnf

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/geosat-solver/geosat/internal/base/textio"
	"github.com/geosat-solver/geosat/internal/count/ddnnf"
)

// Reading is a file that has been read.
type Reading struct {
	File
	Format Format
	// Sealed says that the file is one of ours, and so certain about its variables.
	Sealed bool
	// Absent is how many of the variables the file never mentions.
	Absent int
	// Doubts holds warnings, each led by the file's name and a line.
	Doubts []string

	mayBeOurs bool // and so made under assumptions
}

// Read parses a d-DNNF in either format, perhaps compressed, and makes it smooth.
// A file that is cut, damaged, cyclic or not decomposable gives a [cnf.ParseError].
// Unless it is nil, root is the id of the root in d4's format.
func Read(ctx context.Context, r io.Reader, name string, root *int) (*Reading, error) {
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
		err = p.endD4(root != nil)
	case p.format == C2D:
		err = p.endC2D(end.last > ' ')
	default:
		err = p.errorAt(max(p.line, 1), "there is no circuit in the file")
	}
	if err != nil {
		return nil, err
	}
	return p.reading(ctx, root)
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
	line    int32
	numbers []int32 // of the current line
	sum     uint32  // of the hashes of the lines
	doubts  []string

	ids   map[int32]int32 // d4: the gates that are out of order, by id
	nodes int             // c2d: as the header says
	vars  int             // likewise
}

func (p *parser) parse(words []string) error {
	if len(words) == 0 || words[0][0]|' ' == 'c' {
		return nil
	}
	if p.line == math.MaxInt32 || p.full(len(words)) {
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
	parse, node := p.parseC2D, int32(len(p.gates))
	if p.format == D4 {
		parse, node = p.parseD4, 0
	}
	about, err := parse(key, p.numbers)
	hash := hashLine(node, key, p.numbers)
	if p.sum += hash; err == nil && about >= 0 {
		p.gates[about].sum += hash
	}
	return err
}

func (p *parser) reading(ctx context.Context, root *int) (r *Reading, err error) {
	r = &Reading{Format: p.format}
	if r.Source, r.Sealed, err = p.unseal(); err != nil {
		return nil, err
	}
	if root != nil {
		at, ok := p.find(int32(*root))
		if !ok || *root != int(int32(*root)) || r.Sealed || p.format != D4 {
			return nil, fmt.Errorf("%s: node %d cannot be the root: it must be declared, in a file in d4's format from another compiler", p.name, *root)
		}
		p.root, p.doubts = at, nil
	}
	ands := p.topANDs()
	r.Projected = ands == sealProjected
	r.Sealed = r.Sealed || r.Projected || ands == sealWhole && p.format == D4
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
	s := newSmoother(ctx, &p.graph, p.vars)
	if r.Circuit, err = s.smooth(); err != nil {
		return nil, err
	}
	// Before version 2, our files in c2d's format had no seal unless they were projected.
	r.mayBeOurs = r.Sealed || p.format == C2D && !s.padded && (r.Absent == 0 || len(p.gates) == 1 && r.Circuit.Root() == ddnnf.None)
	if s.trusted != 0 && !r.Source.compiled && (!r.mayBeOurs || !provedDeterministic(ctx, r.Circuit, r.Vars)) {
		p.doubt(int32(s.trusted), "this OR does not plainly decide a variable; the answers are right only if no OR has two children with a model in common")
	}
	r.Doubts = p.doubts
	return r, nil
}

func (p *parser) doubt(line int32, format string, args ...any) {
	p.doubts = append(p.doubts, p.errorAt(line, format, args...).Error())
}

func checkLiteral(l int32, vars int) error {
	if l == 0 || int(variable(l)) > vars {
		return fmt.Errorf("the literal %d is not of a variable from 1 to %d", l, vars)
	}
	return nil
}

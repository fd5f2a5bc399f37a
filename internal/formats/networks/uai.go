package networks

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/textio"
)

// BeginsUAI reports whether a file's start is that of a network in UAI's format.
func BeginsUAI(head []byte) bool {
	word := firstWord(head, false)
	return word == "bayes" || word == "markov"
}

// ReadUAI reads a network whose variables and states are called by their numbers, from 0.
func ReadUAI(ctx context.Context, r io.Reader, opts cnf.ReadOptions) (*cnf.Network, error) {
	b := &builder{scanner: newScanner(ctx, r, opts, false)}
	kind, n := strings.ToUpper(b.next()), &b.network
	if kind != "BAYES" && kind != "MARKOV" {
		b.unexpected(kind, "BAYES or MARKOV")
	}
	var numbers []string
	for vars := b.integer("the number of variables", 0, cnf.MaxAllStates); len(n.Variables) < vars && b.err == nil; {
		states := b.integer("a variable's number of states", 1, cnf.MaxStates)
		for len(numbers) < states {
			numbers = append(numbers, strconv.Itoa(len(numbers)))
		}
		b.addVariable(b.start, strconv.Itoa(len(n.Variables)), numbers[:states:states])
	}
	var sizes []int
	for tables := b.integer("the number of tables", 0, cnf.MaxEntries); len(n.Tables) < tables && b.err == nil; {
		arity, at := b.integer("a table's number of variables", 0, len(n.Variables)), b.start
		var scope []int
		for len(scope) < arity && b.err == nil {
			scope = append(scope, b.integer("a table's variable", 0, len(n.Variables)-1))
		}
		n.Tables, b.begun, sizes = append(n.Tables, cnf.Table{Scope: scope}), append(b.begun, at), append(sizes, b.size(at, scope))
	}
	for i := 0; i < len(sizes) && b.err == nil; i++ {
		b.readEntries(i, sizes[i])
	}
	if word := b.next(); word != "" {
		b.fail("%s follows the last table, so a table has too many entries or the number of tables is wrong", quote(word))
	}
	if kind == "BAYES" {
		b.checkBayesian()
	}
	return b.result()
}

func (b *builder) readEntries(i, size int) {
	t, word := &b.network.Tables[i], b.next()
	if stated, err := strconv.Atoi(word); word == "" {
		b.unexpected(word, "table "+strconv.Itoa(i))
	} else if err != nil || stated != size {
		b.fail("table %d, whose variables are on line %d, needs %d entries, but its length is given as %s; or a table before it has the wrong length",
			i, b.line(b.begun[i]), size, quote(word))
	} else if size > len(b.text)-b.pos {
		b.fail("the file is cut short: it ends before the %d entries of table %d", size, i)
	} else {
		t.Entries = make([]float64, size)
	}
	for at := 0; at < len(t.Entries) && b.err == nil; at++ {
		var plain bool
		if t.Entries[at], plain = b.plainNumber(); !plain {
			b.entry(t, at, b.next())
		}
	}
}

// IsEvidence reports whether a whole text has the shape of a file of evidence.
func IsEvidence(text []byte) bool {
	const longest = 1 << 19
	if len(text) > longest || len(bytes.TrimLeft(text, "0123456789 \t\r\n")) > 0 {
		return false
	}
	words := strings.Fields(string(text))
	if len(words)%2 == 0 && len(words) > 0 && words[0] == "1" {
		words = words[1:]
	}
	return len(words)%2 == 1 && words[0] == strconv.Itoa(len(words)/2)
}

// ReadEvidence returns the states that a file observes. It has their number and then a
// variable and a state for each, all counted from 0. An older form begins with a number of
// samples, which must be 1.
func ReadEvidence(ctx context.Context, r io.Reader, name string, n *cnf.Network) ([]cnf.Lit, error) {
	text, err := textio.Open(ctx, r, textio.MaxBytes)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	s := newScanner(ctx, text, cnf.ReadOptions{Name: name}, false)
	words, ahead := 0, *s
	for ahead.next() != "" {
		words++
	}
	if words == 0 {
		return nil, s.err
	}
	stated := s.integer("the number of observed variables", 0, cnf.MaxAllStates)
	if stated == 1 && words%2 == 0 {
		stated, words = s.integer("the number of observed variables", 0, cnf.MaxAllStates), words-1
	}
	if words != 1+2*stated {
		s.fail("%d observations are announced, which take %d numbers, but %d follow; a file may hold only one sample", stated, 2*stated, words-1)
	}
	var observed []cnf.Lit
	for first := n.FirstStates(); len(observed) < stated && s.err == nil; {
		if v := s.integer("the observed variable", 0, len(n.Variables)-1); s.err == nil {
			state := s.integer("the state of variable "+strconv.Itoa(v), 0, len(n.Variables[v].States)-1)
			observed = append(observed, first[v]+cnf.Lit(state))
		}
	}
	if s.err != nil {
		return nil, s.err
	}
	return observed, nil
}

package networks

import (
	"context"
	"io"
	"math/big"
	"slices"
	"strings"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/memory"
)

// BeginsBIF reports whether a file's start is that of a network in BIF.
func BeginsBIF(head []byte) bool {
	word := firstWord(head, true)
	return word == "network" || word == "variable"
}

type bifReader struct {
	builder
	variables map[string]int
	states    []map[string]int // by variable
	words     []string         // scratch space for list
}

// ReadBIF reads a Bayesian network of discrete variables. Each is declared before a table uses it.
func ReadBIF(ctx context.Context, text io.Reader, opts cnf.ReadOptions) (*cnf.Network, error) {
	r := &bifReader{builder: builder{scanner: newScanner(ctx, text, opts, true)}, variables: map[string]int{}}
	for word := r.next(); word != ""; word = r.next() {
		switch strings.ToLower(word) {
		case "network":
			r.list("{", 1)
			for word := r.statement(); word != "}"; word = r.statement() {
				r.unexpected(word, `"property" or "}"`)
			}
		case "variable":
			r.readVariable()
		case "probability":
			r.readTable()
		default:
			r.unexpected(word, `"variable" or "probability"`)
		}
	}
	if len(r.variables) == 0 {
		r.fail("the network has no variable")
	}
	r.checkBayesian()
	return r.result()
}

func (r *bifReader) expect(want string) {
	if word := r.next(); !strings.EqualFold(word, want) {
		r.unexpected(word, quote(want))
	}
}

// statement returns the first word, in lower case, of a block's next statement that is no
// property. At the block's end, and after an error, it returns "}".
func (r *bifReader) statement() string {
	for {
		switch word := strings.ToLower(r.next()); word {
		case ";":
		case "property":
			for quoted := false; r.pos < len(r.text) && (r.text[r.pos] != ';' || quoted); r.pos++ {
				quoted = quoted != (r.text[r.pos] == '"') && r.text[r.pos] != '\n' && r.text[r.pos] != '\r'
			}
		case "":
			r.unexpected(word, `"}"`)
			return "}"
		default:
			return word
		}
	}
}

// list reads names up to one of some marks, and is valid until the next call. Commas stand
// between the names, which may then hold blanks. If there is no comma and several names
// are wanted, each word is one.
func (r *bifReader) list(ends string, wanted int) []string {
	names, commas, joining := r.words[:0], false, false
	var words []string // of the first name
	for {
		switch word := r.next(); {
		case word == "," && joining:
			commas, joining = true, false
		case len(word) == 1 && strings.Contains(ends, word):
			if r.words = names; !commas && wanted != 1 && words != nil {
				return words
			}
			return names
		case word == "" || isMark(word[0]):
			r.unexpected(word, "a name or "+quote(ends[:1]))
			return nil
		case joining:
			if words == nil {
				words = []string{names[0]}
			}
			if words = append(words, strings.Trim(word, `"`)); len(words) > cnf.MaxStates {
				r.fail("the list has more than %d words, which is the limit", cnf.MaxStates)
			} else if len(names[len(names)-1]) < maxName {
				names[len(names)-1] += " " + words[len(words)-1]
			} else if commas || wanted == 1 {
				r.fail("a name of several words is longer than the limit of %d bytes", maxName)
			}
		default:
			names, joining = append(names, strings.Trim(word, `"`)), true
		}
	}
}

// maxName bounds a name of several words.
const maxName = 1024

func (r *bifReader) readVariable() {
	at, names := r.start, r.list("{", 1)
	if len(names) != 1 {
		r.failAt(at, "a variable needs one name")
		return
	}
	name, places := strings.Clone(names[0]), map[string]int{}
	if earlier, taken := r.variables[name]; taken {
		r.failAt(at, "variable %s is declared on line %d already", quote(name), r.line(r.declared[earlier]))
	}
	var states []string
	for word := r.statement(); word != "}"; word = r.statement() {
		if word != "type" || states != nil {
			r.unexpected(word, `one "type", "property" or "}"`)
		} else if kind := r.next(); !strings.EqualFold(kind, "discrete") {
			r.unexpected(kind, `"discrete", the only type of variable that is supported`)
		}
		r.expect("[")
		stated := r.integer("the number of states", 1, cnf.MaxStates)
		r.expect("]")
		r.expect("{")
		for _, state := range r.list("}", stated) {
			if _, taken := places[state]; taken {
				r.fail("variable %s has the state %s twice", quote(name), quote(state))
			}
			places[state], states = len(states), append(states, strings.Clone(state))
		}
		if len(states) != stated {
			r.fail("variable %s is said to have %d states, but %d are listed", quote(name), stated, len(states))
		}
	}
	if states == nil {
		r.failAt(at, "variable %s has no type", quote(name))
	}
	r.variables[name], r.states = len(r.states), append(r.states, places)
	r.addVariable(at, name, states)
}

// readScope reads "( CHILD | PARENT, … )", where the bar and the commas may be left out, and puts the child last.
func (r *bifReader) readScope() (scope []int) {
	r.expect("(")
	for ends := ")|"; r.err == nil; ends = ")" {
		names := r.list(ends, 0)
		if _, known := r.variables[strings.Join(names, " ")]; known {
			names = []string{strings.Join(names, " ")}
		}
		for _, name := range names {
			v, known := r.variables[name]
			if scope = append(scope, v); !known {
				r.fail("no variable %s has been declared", quote(name))
			}
		}
		if len(scope) == 0 || r.text[r.start] == '|' && len(scope) > 1 {
			r.fail("a table gives the probabilities of one variable")
		} else if r.text[r.start] == ')' && r.err == nil {
			return append(scope[1:], scope[0])
		}
	}
	return nil
}

func (r *bifReader) readTable() {
	at, t := r.start, cnf.Table{Scope: r.readScope()}
	size := r.size(at, t.Scope)
	if r.expect("{"); r.err == nil {
		r.err = memory.Reserve(8 * memory.Size(size))
	}
	if r.err != nil {
		return
	}
	parents, child := t.Scope[:len(t.Scope)-1], t.Scope[len(t.Scope)-1]
	states := len(r.states[child])
	given, fallback := make([]bool, size/states), cnf.Table{}
	t.Entries = make([]float64, size)
	for word := r.statement(); word != "}"; word = r.statement() {
		switch {
		case word == "(":
			row := r.readRow(parents)
			if given[row] {
				r.fail("the row is given twice")
			}
			given[row] = true
			r.readNumbers(&t, child, states, func(i int) int { return row*states + i })
		case word == "table" && !slices.Contains(given, true): // Here the child changes slowest.
			rows := len(given)
			given = slices.Repeat([]bool{true}, rows)
			r.readNumbers(&t, child, size, func(i int) int { return i%rows*states + i/rows })
		case word == "default" && fallback.Entries == nil:
			fallback.Entries = make([]float64, states)
			r.readNumbers(&fallback, child, states, func(i int) int { return i })
		case word == "table" || word == "default":
			r.fail("these probabilities of %s are given twice", r.name(child))
		default:
			r.unexpected(word, `a row in brackets, "table", "default" or "}"`)
		}
	}
	if row := slices.Index(given, false); row >= 0 && fallback.Entries == nil {
		r.failAt(at, "the table of %s lacks the row (%s)", r.name(child), r.spellRow(parents, row))
	} else if r.err == nil {
		fill(&t, given, fallback)
	}
	r.network.Tables, r.begun = append(r.network.Tables, t), append(r.begun, at)
}

// fill puts one row in the place of each that is not given.
func fill(t *cnf.Table, given []bool, with cnf.Table) {
	if t.Exact == nil && with.Exact != nil {
		t.Exact = map[int]*big.Rat{}
	}
	for row, done := range given {
		if at := row * len(with.Entries); !done {
			copy(t.Entries[at:], with.Entries)
			for i, exact := range with.Exact {
				t.Exact[at+i] = exact
			}
		}
	}
}

// readRow reads the parents' states, and returns the row that they pick.
func (r *bifReader) readRow(parents []int) (row int) {
	names := r.list(")", len(parents))
	if len(names) != len(parents) {
		r.fail("the row names %d states, but there are %d parents", len(names), len(parents))
		return 0
	}
	for i, v := range parents {
		state, known := r.states[v][names[i]]
		if row = row*len(r.states[v]) + state; !known {
			r.fail("variable %s has no state %s", r.name(v), quote(names[i]))
		}
	}
	return row
}

func (r *bifReader) spellRow(parents []int, row int) string {
	names := make([]string, len(parents))
	for i, v := range slices.Backward(parents) {
		states := r.network.Variables[v].States
		names[i], row = quote(states[row%len(states)]), row/len(states)
	}
	return strings.Join(names, ", ")
}

// readNumbers reads so many up to a semicolon, each into its place.
func (r *bifReader) readNumbers(t *cnf.Table, child, wanted int, place func(i int) int) {
	at, found := r.start, 0
	for r.err == nil {
		x, plain := r.plainNumber()
		word := ""
		if !plain {
			word = r.next()
		}
		if word == ";" {
			break
		}
		switch {
		case word == ",":
			continue
		case !plain && (word == "" || isMark(word[0])):
			r.unexpected(word, `a number or ";"`)
		case found >= wanted:
		case plain:
			t.Entries[place(found)] = x
		default:
			r.entry(t, place(found), word)
		}
		found++
	}
	if found != wanted {
		r.failAt(at, "the table of %s needs %d numbers here, but has %d", r.name(child), wanted, found)
	}
}

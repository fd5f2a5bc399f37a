package serve

import (
	"encoding/json"
	"errors"
	"fmt"
	"math/big"
	"strconv"
	"unicode/utf8"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/ratio"
	"github.com/geosat-solver/geosat/internal/cli/names"
)

// vocabulary turns the names and numbers of a request into literals, and variables into names.
type vocabulary struct {
	table   *names.Table
	spelled map[int][]byte // each name as JSON
}

func newVocabulary(f *cnf.Formula, n *cnf.Network) vocabulary {
	w := vocabulary{names.For(f, n), make(map[int][]byte, len(f.Names))}
	for v := range f.Names {
		if name, named := w.table.Name(v); named && utf8.ValidString(name) {
			w.spelled[v], _ = json.Marshal(name) // A string always encodes.
		}
	}
	return w
}

// quoted returns a variable's name as JSON, or nil if it has none of its own that JSON can hold.
func (w vocabulary) quoted(v int) []byte { return w.spelled[v] }

// asWord spells an item as the command line would. In quotes, a string is first of all a
// name, whatever it holds; failing that it is a name with a sign, or a number.
func asWord(item json.RawMessage) (string, error) {
	var name string
	if item[0] == '"' && decode(item, &name) {
		return strconv.Quote(name), nil
	}
	if _, err := strconv.Atoi(string(item)); err != nil {
		return "", fmt.Errorf("%.60s is neither a name nor a literal", item)
	}
	return string(item), nil
}

func (w vocabulary) literal(word string) (cnf.Lit, error) {
	lits, err := w.table.Literals(word, func(string) {})
	if err == nil && len(lits) != 1 {
		err = fmt.Errorf("%.60s is not one literal", word)
	}
	if err != nil {
		return 0, err
	}
	return lits[0], nil
}

func (w vocabulary) literals(items []json.RawMessage) ([]cnf.Lit, error) {
	lits := make([]cnf.Lit, len(items))
	for i, item := range items {
		word, err := asWord(item)
		if err == nil {
			lits[i], err = w.literal(word)
		}
		if err != nil {
			return nil, err
		}
	}
	return lits, nil
}

// variables reads a field that lists variables. It returns nil only for nil.
func (w vocabulary) variables(field string, items []json.RawMessage) ([]int, error) {
	if items == nil {
		return nil, nil
	}
	lits, err := w.literals(items)
	if err != nil {
		return nil, fmt.Errorf("%q: %w", field, err)
	}
	vars := make([]int, len(lits))
	for i, l := range lits {
		if vars[i] = l.Var(); l < 0 {
			return nil, fmt.Errorf("%q lists variables, and %.60s is a negation", field, items[i])
		}
	}
	return vars, nil
}

// choices reads a list of literals, in which an item may also be a pair of a literal and true or false.
func (w vocabulary) choices(text json.RawMessage) ([]cnf.Lit, error) {
	var items []json.RawMessage
	if text != nil && !decode(text, &items) {
		return nil, errors.New(`want a list, such as ["USB", "-WIFI", 3]`)
	}
	denied := make([]bool, len(items))
	for i, item := range items {
		var pair []json.RawMessage
		if item[0] == '[' && decode(item, &pair) && len(pair) == 2 && (string(pair[1]) == "true" || string(pair[1]) == "false") {
			items[i], denied[i] = pair[0], pair[1][0] == 'f'
		}
	}
	lits, err := w.literals(items)
	for i := range lits {
		if denied[i] {
			lits[i] = -lits[i]
		}
	}
	return lits, err
}

// numbers reads an object, or a list of pairs, that gives literals numbers. Those may be in strings, and are read exactly.
func (w vocabulary) numbers(text json.RawMessage) (map[cnf.Lit]*big.Rat, error) {
	var pairs [][]json.RawMessage
	if !decode(text, &pairs) {
		all, err := members(text)
		if err != nil {
			return nil, fmt.Errorf(`want an object such as {"USB": 2, "-3": "1/3"}, but %w`, err)
		}
		pairs = nil
		for _, m := range all {
			name, _ := json.Marshal(m.name) // A string always encodes.
			pairs = append(pairs, []json.RawMessage{name, m.value})
		}
	}
	numbers := map[cnf.Lit]*big.Rat{}
	for i, pair := range pairs {
		if len(pair) != 2 {
			return nil, fmt.Errorf("item %d is not a pair of a literal and a number", i+1)
		}
		lits, err := w.literals(pair[:1])
		if err != nil {
			return nil, err
		}
		if numbers[lits[0]] != nil {
			return nil, fmt.Errorf("%s has two numbers", w.table.Spell(lits[0]))
		}
		var word string
		if pair[1][0] != '"' || !decode(pair[1], &word) {
			word = string(pair[1])
		}
		if numbers[lits[0]], err = ratio.Parse(word); err != nil {
			return nil, fmt.Errorf("the number of %s: %w", w.table.Spell(lits[0]), err)
		}
	}
	return numbers, nil
}

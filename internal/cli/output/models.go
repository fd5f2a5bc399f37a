package output

import (
	"encoding/json"
	"slices"
	"strconv"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/cli/names"
)

// keptVars bounds the variables whose text is kept, since a header may declare
// millions that are never printed.
const keptVars = 1 << 20

// ModelFormat spells models. The text of a literal up to vars is made once.
type ModelFormat struct {
	names  *names.Table // nil unless names are wanted
	asJSON bool
	vars   int
	words  []string // by literal plus vars, each with its separator
	// previous is the last model, line its text, and ends[i] where its i-th word
	// ends. Neighbouring models share most literals, so most text is copied.
	previous    []cnf.Lit
	line, spare []byte
	ends        []int
	quoted      []string  // by variable: its name in JSON, if it has one
	states      []cnf.Lit // scratch space; nil unless the variables are states
}

// NewModelFormat returns the format for the models of f: "v" lines, or JSON objects.
func NewModelFormat(f *cnf.Formula, withNames, asJSON bool) *ModelFormat {
	vars := min(f.Vars, keptVars)
	m := &ModelFormat{asJSON: asJSON, vars: vars, words: make([]string, 2*vars+1)}
	if withNames {
		m.names, m.quoted = names.New(f), make([]string, vars+1)
	}
	return m
}

// NewStateFormat is [NewModelFormat] for a formula that was made of a network. It leaves out the false states.
func NewStateFormat(f *cnf.Formula, n *cnf.Network, withNames, asJSON bool) *ModelFormat {
	m := NewModelFormat(f, false, asJSON)
	if m.states = []cnf.Lit{}; withNames {
		m.names, m.quoted = names.For(f, n), make([]string, m.vars+1)
	}
	return m
}

// Spell returns a model's line, which is valid until the next call.
func (m *ModelFormat) Spell(model []cnf.Lit) []byte {
	if m.states != nil {
		m.states = slices.DeleteFunc(append(m.states[:0], model...), func(l cnf.Lit) bool { return l < 0 })
		model = m.states
	}
	line := append(m.spare[:0], "v "...)
	if m.asJSON {
		line = append(line[:0], `{"model":[`...)
	}
	line = m.appendWords(line, model)
	m.spare, m.line = m.line, m.finish(line, model)
	return m.line
}

func (m *ModelFormat) appendWords(line []byte, model []cnf.Lit) []byte {
	if len(model) != len(m.previous) {
		m.previous, m.ends = append(m.previous[:0], make([]cnf.Lit, len(model))...), append(m.ends[:0], make([]int, len(model))...)
	}
	previous, ends := m.previous[:len(model)], m.ends[:len(model)]
	if last := len(ends) - 1; m.asJSON && last >= 0 && ends[last] > 0 {
		m.line[ends[last]-1] = ',' // closeArray overwrote it.
	}
	// The old line's text from from to end is yet to be copied; shift moves it.
	from, end, shift := len(line), len(line), 0
	for i, l := range model {
		if l != previous[i] {
			if from < end {
				line = append(line, m.line[from:end]...)
			}
			if at := uint(int(l) + m.vars); at < uint(len(m.words)) {
				if m.words[at] == "" {
					m.words[at] = m.word(l)
				}
				line = append(line, m.words[at]...)
			} else {
				line = append(line, m.word(l)...)
			}
			previous[i], from, shift = l, ends[i], len(line)-ends[i]
		}
		end = ends[i]
		ends[i] += shift
	}
	if from < end {
		line = append(line, m.line[from:end]...)
	}
	return line
}

func (m *ModelFormat) finish(line []byte, model []cnf.Lit) []byte {
	if !m.asJSON {
		return append(line, "0\n"...)
	}
	line = closeArray(line)
	if m.quoted != nil {
		line = m.appendNames(append(line, `,"selected":[`...), model, true)
	}
	if m.quoted != nil && m.states == nil {
		line = m.appendNames(append(line, `,"deselected":[`...), model, false)
	}
	return append(line, "}\n"...)
}

// word returns a literal's text with its separator.
func (m *ModelFormat) word(l cnf.Lit) string {
	switch {
	case m.asJSON:
		return strconv.Itoa(int(l)) + ","
	case m.names == nil:
		return strconv.Itoa(int(l)) + " "
	}
	return m.names.Spell(l) + " "
}

func (m *ModelFormat) appendNames(line []byte, model []cnf.Lit, selected bool) []byte {
	for _, l := range model {
		switch v := l.Var(); {
		case l > 0 != selected:
		case v > m.vars:
			line = append(line, m.jsonName(v)...)
		default:
			if m.quoted[v] == "" {
				m.quoted[v] = m.jsonName(v)
			}
			line = append(line, m.quoted[v]...)
		}
	}
	return closeArray(line)
}

// jsonName returns v's name with its separator, or nothing if it has none of its own.
func (m *ModelFormat) jsonName(v int) string {
	name, named := m.names.Name(v)
	if !named {
		return ""
	}
	text, _ := json.Marshal(name) // A string always encodes.
	return string(text) + ","
}

func closeArray(line []byte) []byte {
	if last := len(line) - 1; line[last] == ',' {
		line = line[:last]
	}
	return append(line, ']')
}

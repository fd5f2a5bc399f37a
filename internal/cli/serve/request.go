package serve

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/memory"
	"github.com/geosat-solver/geosat/internal/base/textio"
)

// Limits on a request.
const (
	mostModels     = 1_000_000
	longestTimeout = 1e9 // seconds
	// bytesPerByte is about the most memory that parsing takes for each byte of a request.
	bytesPerByte = 8
)

// request holds the fields of every operation. Those that depend on the model's names are parsed later.
type request struct {
	id, target json.RawMessage
	op         string
	timeout    *float64

	Source
	clauses [][]cnf.Lit
	names   []string
	weights json.RawMessage
	show    []json.RawMessage
	compile *bool

	assume, minimize, maximize json.RawMessage
	only                       []json.RawMessage
	counts                     *bool
	n, top                     *int
	seed                       *uint64
}

// operation is a kind of request.
type operation struct {
	fields string // beside those that all have
	run    func(*Server, context.Context, *request, *reply) error
}

var operations = map[string]operation{
	"info":      {"", (*Server).info},
	"cancel":    {"target", func(*Server, context.Context, *request, *reply) error { return nil }},
	"load":      {"path clauses vars names weights show mode dialect numbers formula compile", (*Server).load},
	"count":     {"assume", asking((*loaded).answerCount)},
	"marginals": {"assume only counts", asking((*loaded).answerMarginals)},
	"sample":    {"assume n seed", asking((*loaded).answerSample)},
	"optimize":  {"assume minimize maximize top", asking((*loaded).answerOptimize)},
	"explain":   {"assume", asking((*loaded).answerExplain)},
}

// parse reads a line. It finds the id, if it can, even in a faulty request. A field that
// is unknown or repeated is a fault, since to ignore it would answer another question.
func (q *request) parse(line []byte) error {
	if !utf8.Valid(line) {
		return errors.New("the request is not UTF-8")
	}
	if err := memory.Reserve(bytesPerByte * memory.Size(len(line))); err != nil {
		return err
	}
	fields, err := members(line)
	if i := slices.IndexFunc(fields, func(m member) bool { return m.name == "id" }); i >= 0 {
		q.id = fields[i].value
	}
	if err != nil {
		return fmt.Errorf("the request is not one JSON object: %w", err)
	}
	protocol := Protocol
	var unknown []string
	for _, m := range fields {
		if string(m.value) == "null" {
			continue
		}
		if m.name != "id" && m.name != "op" && m.name != "timeout" && m.name != "protocol" {
			unknown = append(unknown, m.name)
		}
		if want := q.set(m, &protocol); want != "" && err == nil {
			err = fmt.Errorf("%q must be %s, not %.60s", m.name, want, m.value)
		}
	}
	op, known := operations[q.op]
	unknown = slices.DeleteFunc(unknown, func(name string) bool { return slices.Contains(strings.Fields(op.fields), name) })
	switch {
	case protocol != Protocol:
		return fmt.Errorf("this geosat speaks version %d of the protocol, not %d", Protocol, protocol)
	case !known:
		return fmt.Errorf(`"op" is %.60q; want one of %s`, q.op, strings.Join(slices.Sorted(maps.Keys(operations)), ", "))
	case len(unknown) > 0:
		return fmt.Errorf("%s has no field %.60q; it takes %s", q.op, unknown[0], strings.Join(strings.Fields(op.fields+" id timeout protocol"), ", "))
	}
	return err
}

// set takes a field, and returns what it should have been if it is not that.
func (q *request) set(m member, protocol *int) (want string) {
	const text, list = "a string", "a list of names and numbers"
	models := func(n *int) bool { return 0 <= *n && *n <= mostModels }
	raw := map[string]*json.RawMessage{"target": &q.target, "weights": &q.weights, "assume": &q.assume, "minimize": &q.minimize, "maximize": &q.maximize}
	texts := map[string]*string{"op": &q.op, "path": &q.Path, "mode": &q.Mode, "dialect": &q.Dialect, "numbers": &q.Numbers, "formula": &q.Formula}
	switch {
	case raw[m.name] != nil:
		*raw[m.name] = m.value
	case texts[m.name] != nil:
		return unless(decode(m.value, texts[m.name]), text)
	}
	switch m.name {
	case "protocol":
		return unless(decode(m.value, protocol), "a whole number")
	case "timeout":
		return unless(decode(m.value, &q.timeout) && *q.timeout >= 0 && *q.timeout <= longestTimeout, "a number of seconds")
	case "clauses":
		return unless(decode(m.value, &q.clauses) && !bytes.Contains(m.value, []byte("null")), "a list of lists of literals")
	case "vars":
		return unless(decode(m.value, &q.Vars) && q.Vars >= 0 && q.Vars <= cnf.MaxVars, fmt.Sprint("a whole number up to ", cnf.MaxVars))
	case "names":
		return unless(decode(m.value, &q.names), "a list of strings")
	case "show":
		return unless(decode(m.value, &q.show), list)
	case "only":
		return unless(decode(m.value, &q.only), list)
	case "compile":
		return unless(decode(m.value, &q.compile), "true or false")
	case "counts":
		return unless(decode(m.value, &q.counts), "true or false")
	case "n":
		return unless(decode(m.value, &q.n) && models(q.n), fmt.Sprint("a whole number up to ", mostModels))
	case "top":
		return unless(decode(m.value, &q.top) && models(q.top) && *q.top > 0, fmt.Sprint("a whole number from 1 to ", mostModels))
	case "seed":
		return unless(decode(m.value, &q.seed), "a whole number below 2^64")
	}
	return ""
}

func decode[T any](text []byte, into *T) bool { return json.Unmarshal(text, into) == nil }

func unless(ok bool, want string) string {
	if ok {
		return ""
	}
	return want
}

type member struct {
	name  string
	value json.RawMessage
}

// members returns those of a JSON object in their order, as far as it is sound.
func members(text []byte) (all []member, err error) {
	d, seen := json.NewDecoder(bytes.NewReader(text)), map[string]bool{}
	if open, err := d.Token(); open != json.Delim('{') {
		return nil, cmp.Or(err, errors.New("it does not begin with {"))
	}
	for d.More() {
		var m member
		name, err := d.Token()
		if m.name, _ = name.(string); err == nil {
			err = d.Decode(&m.value)
		}
		if err != nil {
			return all, err
		} else if seen[m.name] {
			return all, fmt.Errorf("it has %.60q twice", m.name)
		}
		all, seen[m.name] = append(all, m), true
	}
	if _, err := d.Token(); err != nil {
		return all, errors.New("it does not end with }")
	}
	if len(bytes.TrimSpace(text[d.InputOffset():])) > 0 {
		return all, errors.New("something follows it on the line")
	}
	return all, nil
}

// sameID compares ids, of which strings may be escaped in different ways.
func sameID(a, b json.RawMessage) bool {
	var x, y string
	return bytes.Equal(a, b) || decode(a, &x) && decode(b, &y) && x == y && a[0] == b[0]
}

// eachLine passes on every line that is not blank, or a fault in place of one that is too
// long, for as long as take returns true. The line is valid only during the call.
func eachLine(in io.Reader, take func(line []byte, fault error) bool) error {
	r := bufio.NewReaderSize(in, 1<<16)
	for {
		line, err := r.ReadSlice('\n')
		var fault error
		if errors.Is(err, bufio.ErrBufferFull) {
			line = bytes.Clone(line)
		}
		for errors.Is(err, bufio.ErrBufferFull) {
			var more []byte
			if more, err = r.ReadSlice('\n'); fault == nil && len(line)+len(more) > textio.MaxLineLength {
				fault = fmt.Errorf("the request is longer than the limit of %d bytes; load a large model by its path", textio.MaxLineLength)
			} else if fault == nil && len(line)+len(more) > cap(line) {
				fault = memory.Reserve(2 * memory.Size(len(line)))
			}
			if line = append(line, more...); fault != nil {
				line = nil
			}
		}
		line = bytes.TrimSpace(bytes.TrimPrefix(line, []byte("\ufeff")))
		if (len(line) > 0 || fault != nil) && !take(line, fault) || errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
	}
}

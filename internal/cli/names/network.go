package names

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/textio"
	"github.com/geosat-solver/geosat/internal/formats/networks"
)

// For returns the table of a formula. If that was made of a network, which is otherwise nil, its
// literals are known only as VARIABLE=STATE: a bare number would look like one of its variables.
func For(f *cnf.Formula, n *cnf.Network) *Table {
	t := New(f)
	t.network = n
	return t
}

// explainState says what is wrong with a word that is no state of the network.
func (t *Table) explainState(word string) error {
	name, _, _ := strings.Cut(word, "=")
	for _, v := range t.network.Variables {
		if v.Name == strings.TrimSpace(name) {
			return fmt.Errorf("%q is no state; write %s=STATE, where the states are %.300s", word, v.Name, strings.Join(v.States, ", "))
		}
	}
	return fmt.Errorf("the network has no variable %q; states are written VARIABLE=STATE, and the nearest are %s", name, t.nearest(word))
}

// ReadEvidence returns the states that a file observes: by numbers in UAI's format, or as lines
// of literals. Lines of those that begin with # are comments.
func (t *Table) ReadEvidence(ctx context.Context, r io.Reader, file string, warn func(message string)) (all []cnf.Lit, err error) {
	text, head, err := textio.Peek(ctx, r, file)
	if err != nil {
		return nil, err
	}
	if len(bytes.TrimSpace(head)) == 0 {
		warn(file + " is empty, so nothing is observed")
	}
	if !bytes.Contains(head, []byte("=")) {
		return networks.ReadEvidence(ctx, text, file, t.network)
	}
	err = textio.EachLine(ctx, text, file, func(line string) error {
		if strings.HasPrefix(strings.TrimSpace(line), "#") {
			return nil
		}
		lits, err := t.Literals(line, func(message string) { warn(file + ": " + message) })
		all = append(all, lits...)
		return err
	})
	return all, err
}

// States reads lists of a network's states. A variable stands for all of its own. It is given by
// name, or by its number from 0, perhaps in a range.
func (t *Table) States(lists []string) (states []int, err error) {
	first, places := t.network.FirstStates(), map[string]int{}
	for v, variable := range t.network.Variables {
		places[variable.Name] = v
	}
	for item := range strings.SplitSeq(strings.Join(lists, ","), ",") {
		item = strings.TrimSpace(item)
		low, named := places[item]
		high := low
		if from, to, isRange := strings.Cut(strings.Replace(item, "..", "-", 1), "-"); !named {
			if !isRange {
				to = from
			}
			var lowErr, highErr error
			low, lowErr = strconv.Atoi(from)
			high, highErr = strconv.Atoi(to)
			named = lowErr == nil && highErr == nil
		}
		if !named {
			l, err := t.lookup(item)
			if err != nil {
				return nil, t.explain(err)
			}
			states = append(states, l.Var())
			continue
		}
		if low > high || high >= len(first)-1 {
			return nil, fmt.Errorf("%s is not within the variables 0 to %d", item, len(first)-2)
		}
		for l := first[low]; l < first[high+1]; l++ {
			states = append(states, int(l))
		}
	}
	return states, nil
}

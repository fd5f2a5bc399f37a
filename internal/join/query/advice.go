package query

import (
	"fmt"
	"regexp"
	"strings"
	"sync"
)

const example = `Q(a,c) :- R(from: a, to: b), S(from: b, to: c), c != "x"`

var (
	sql = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`(?is)^\W*(select\b.*\bfrom\b[^:]|with\s+\w.*\bselect\b)`)
	})
	fileName = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^[^(<>\s]*(/[^(<>]*|\.[A-Za-z]\w*)$`) })
)

// foreign pairs the notations of other languages with what to write here.
var foreign = []struct{ spellings, advice string }{
	{"⋈ ⨝ join natural", "write a join as atoms that share a variable, as in R(a,b), S(b,c)"},
	{"<- ← ⟵ :=", "write :- after the head, as in Q(a) :- R(a,b)"},
	{"and ∧ &", "put a comma between conditions"},
	{"or ∨ |", "there is no or: run a query for each alternative"},
	{`¬ \+`, "negate an atom with !, as in !R(a,b)"},
	{"*", "write count() without a star; there is no arithmetic"},
	{"≤ ≥ ≠ =< =>", "the comparisons are < <= > >= = !="},
	{"“ ” ‘ ’ „ `", `put text in straight quotes, as in "x"`},
}

// advise adds to a syntax error what to write instead, where the query is in another language.
func (q *Query) advise(offset int, message string) error {
	switch {
	case sql().MatchString(q.Text):
		return fmt.Errorf("the query is SQL; write it as in Datalog, where atoms join on the variables they share: %s", example)
	case fileName().MatchString(q.Text):
		return fmt.Errorf("%.80q is not a query; give a table with --table R=FILE, and a query such as %s", q.Text, example)
	}
	// The fault may be found at the second character of a sign.
	for _, start := range []int{offset, max(offset-1, 0)} {
		rest := strings.ToLower(q.Text[start:])
		for _, notation := range foreign {
			for spelling := range strings.FieldsSeq(notation.spellings) {
				after, found := strings.CutPrefix(rest, spelling)
				if isWord := spelling[0]-'a' < 26; found && (!isWord || start == offset && strings.IndexFunc(after, inWord) != 0) {
					return q.ErrorAt(start, message+"; "+notation.advice)
				}
			}
		}
	}
	return q.ErrorAt(offset, message)
}

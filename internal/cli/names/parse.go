package names

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/memory"
)

// Literals reads literals given by number or by name, each perhaps negated by
// "-" or "!". They stand between commas, or between blanks as in a model's line
// "v 1 -USB 0". A name may be quoted as in Go or as in CSV.
//
// Names hold blanks, so bare words between blanks may be one mistyped name. If
// they are taken for several literals, warn is told.
func (t *Table) Literals(text string, warn func(message string)) ([]cnf.Lit, error) {
	text = strings.TrimSpace(text)
	words, opened, closed := unframe(text)
	spaced, spacedErr := t.split(words, unicode.IsSpace)
	if opened && closed && spacedErr == nil {
		return spaced, nil
	}
	listed, err := t.split(text, isComma)
	numeric := strings.Trim(words, "+-.0123456789 \t") == ""
	switch {
	case err == nil:
		return listed, nil
	case spacedErr == nil && len(spaced) > 0:
		if !numeric && t.network == nil {
			warn(fmt.Sprintf("no feature is called %q, so each word is taken for a literal; commas say so plainly", text))
		}
		return spaced, nil
	case spacedErr != nil && (opened && closed || numeric):
		return nil, t.explain(spacedErr)
	}
	return nil, t.explain(err)
}

// unframe takes the "v" and the "0" from around the words of a line.
func unframe(text string) (words string, opened, closed bool) {
	if i := strings.LastIndexAny(text, " \t"); i >= 0 && text[i+1:] == "0" {
		text, closed = text[:i+1], true
	}
	if closed && (strings.HasPrefix(text, "v ") || strings.HasPrefix(text, "v\t")) {
		text, opened = text[1:], true
	}
	return strings.TrimSpace(text), opened, closed
}

func isComma(r rune) bool { return r == ',' }

// unknownError is a word that is neither a number nor a name.
type unknownError string

func (e unknownError) Error() string { return fmt.Sprintf("no feature is called %q", string(e)) }

func isUnknown(err error) bool {
	_, is := errors.AsType[unknownError](err)
	return is
}

// explain adds suggestions, which cost too much to make for each reading tried.
func (t *Table) explain(err error) error {
	word, unknown := errors.AsType[unknownError](err)
	switch {
	case !unknown:
		return err
	case t.network != nil:
		return t.explainState(string(word))
	case len(t.named) == 0:
		return fmt.Errorf("%q is not a literal, and the file names no features", string(word))
	}
	return fmt.Errorf("%w; the nearest are %s", err, t.nearest(string(word)))
}

// split reads literals between separators, each of which is one byte long or a blank.
func (t *Table) split(text string, separator func(rune) bool) ([]cnf.Lit, error) {
	var lits []cnf.Lit
	for text != "" {
		l, rest, err := t.first(text, separator)
		if err == nil {
			lits = append(lits, l)
		} else if t.ranges && isUnknown(err) {
			lits, rest, err = t.appendRange(lits, text, separator, err)
		}
		if err != nil {
			return nil, err
		}
		text = strings.TrimSpace(rest)
		if separator(',') && text != "" {
			if text = strings.TrimSpace(text[1:]); text == "" {
				return nil, errors.New("nothing follows the last comma")
			}
		}
	}
	return lits, nil
}

// first reads the literal that text begins with.
func (t *Table) first(text string, separator func(rune) bool) (l cnf.Lit, rest string, err error) {
	ends := func(rest string) bool {
		trimmed := strings.TrimSpace(rest)
		return trimmed == "" || separator(rune(rest[0])) || separator(rune(trimmed[0]))
	}
	body, sign := cutSign(text)
	var quotedErr error
	for _, unquote := range []func(string) (string, string, bool){unquoteGo, unquoteCSV} {
		name, rest, ok := unquote(body)
		if !ok || !ends(rest) {
			continue
		}
		if l, err = t.lookup(name); isUnknown(err) && sign > 0 {
			l, err = t.bare(name) // CSV puts the sign inside the quotes.
		}
		if !isUnknown(err) {
			return sign * l, rest, err
		}
		quotedErr = err
	}
	end := strings.IndexFunc(text, separator)
	if end < 0 {
		end = len(text)
	}
	if l, err = t.bare(text[:end]); !isUnknown(err) {
		return l, text[end:], err
	}
	// The comma may be part of the name, as in seat_{1,2}.
	for end++; separator(',') && end <= min(len(text), t.longest+1); end++ {
		if ends(text[end:]) {
			if l, err := t.bare(text[:end]); !isUnknown(err) {
				return l, text[end:], err
			}
		}
	}
	if quotedErr != nil {
		err = quotedErr
	}
	return 0, "", err
}

// bare reads a word without quotes. A number is a variable, and a sign negates,
// unless only the word with its sign is a name.
func (t *Table) bare(word string) (cnf.Lit, error) {
	word = strings.TrimSpace(word)
	body, sign := cutSign(word)
	if v, err := strconv.Atoi(body); err == nil && body[0] != '-' && t.network == nil {
		return sign * cnf.Lit(v), t.checkVariable(v)
	}
	if t.named[body] == nil && t.named[word] != nil {
		return t.lookup(word)
	}
	l, err := t.lookup(body)
	return sign * l, err
}

func (t *Table) checkVariable(v int) error {
	if v < 1 || v > t.vars {
		return fmt.Errorf("variable %d is outside 1 to %d", v, t.vars)
	}
	return nil
}

// appendRange reads the range, such as 1-4 or 1..4, that text begins with. If it
// begins with none, the error is the one given.
func (t *Table) appendRange(lits []cnf.Lit, text string, separator func(rune) bool, otherwise error) (_ []cnf.Lit, rest string, err error) {
	if end := strings.IndexFunc(text, separator); end >= 0 {
		text, rest = text[:end], text[end:]
	}
	text = strings.TrimSpace(text)
	from, to, _ := strings.Cut(strings.Replace(text, "..", "-", 1), "-")
	low, lowErr := strconv.ParseUint(from, 10, 31)
	high, highErr := strconv.ParseUint(to, 10, 31)
	switch {
	case lowErr != nil || highErr != nil:
		return nil, "", otherwise
	case low > high:
		return nil, "", fmt.Errorf("the range %s runs backwards", text)
	}
	if err := cmp.Or(t.checkVariable(int(low)), t.checkVariable(int(high))); err != nil {
		return nil, "", err
	}
	const bytesEach = 4 + 8 // as a literal, and then as a variable
	count := int(high - low + 1)
	if err := memory.Reserve(bytesEach * memory.Size(len(lits)+count)); err != nil {
		return nil, "", err
	}
	lits = slices.Grow(lits, count)
	for v := low; v <= high; v++ {
		lits = append(lits, cnf.Lit(v))
	}
	return lits, rest, nil
}

func (t *Table) lookup(name string) (cnf.Lit, error) {
	switch vars := t.named[name]; len(vars) {
	case 0:
		return 0, unknownError(name)
	case 1:
		return cnf.Lit(vars[0]), nil
	default:
		return 0, fmt.Errorf("%q names the variables %v; give one by number", name, slices.Sorted(slices.Values(vars)))
	}
}

func cutSign(word string) (body string, sign cnf.Lit) {
	if word != "" && (word[0] == '-' || word[0] == '!') {
		return word[1:], -1
	}
	return word, 1
}

func unquoteGo(text string) (name, rest string, ok bool) {
	quoted, err := strconv.QuotedPrefix(text)
	if err != nil || text[0] != '"' {
		return "", "", false
	}
	name, err = strconv.Unquote(quoted)
	return name, text[len(quoted):], err == nil
}

// unquoteCSV reads a field in which a quote is doubled and a backslash is itself.
func unquoteCSV(text string) (name, rest string, ok bool) {
	if !strings.HasPrefix(text, `"`) {
		return "", "", false
	}
	for i := 1; i < len(text); i++ {
		if strings.HasPrefix(text[i:], `""`) {
			i++
		} else if text[i] == '"' {
			return strings.ReplaceAll(text[1:i], `""`, `"`), text[i+1:], true
		}
	}
	return "", "", false
}

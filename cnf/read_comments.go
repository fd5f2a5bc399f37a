package cnf

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// Bytes of a comment's word that can be a keyword, and of a feature's name.
const (
	maxKeyword = 32
	maxName    = 4096
)

// comment reads the line after its "c". Most comments say nothing to a counter.
func (p *parser) comment() error {
	defer p.skipLine()
	if !p.more() {
		return nil
	}
	if !isBlank(p.buf[p.pos]) && !p.skipNoBreak() {
		if p.keyword() == "r" && p.task.crLine == 0 && p.variableListFollows() {
			p.task.crLine = p.line
		}
		return nil
	}
	switch word := p.keyword(); word {
	case "t":
		return p.readTask()
	case "p":
		switch p.keyword() {
		case "show":
			return p.readShown()
		case "optshow":
			if p.numberFollows() {
				return p.readVariables(&p.task.defined)
			}
		case "weight":
			return p.readWeight(competitionWeights)
		}
	case "ind":
		if p.numberFollows() {
			return p.readShown()
		}
	case "weights":
		if p.numberFollows() {
			return p.readWeightList()
		}
	case "must":
		if p.keyword() == "multiply" && p.keyword() == "by" {
			return p.readMultiplier()
		}
	case "varname":
		p.readName(p.keyword())
	default:
		p.readName(word)
	}
	return nil
}

// keyword returns the start of the next word in lower case.
func (p *parser) keyword() string {
	var word []byte
	p.skipSpaces()
	for ; len(word) < maxKeyword && p.more(); p.pos++ {
		c := p.buf[p.pos]
		if isBlank(c) || isLineEnd(c) || p.skipNoBreak() {
			break
		}
		word = append(word, c)
	}
	return strings.ToLower(string(word))
}

// skipNoBreak steps over a no-break space and reports whether there was one.
// Text pasted from a page has them, and they must not turn a directive into a remark.
func (p *parser) skipNoBreak() bool {
	found := p.more() && p.buf[p.pos] == 0xc2 && (p.pos+1 < len(p.buf) || p.fill()) && p.buf[p.pos+1] == 0xa0
	if found {
		p.pos += 2
	}
	return found
}

func (p *parser) skipSpaces() {
	for p.peek(); p.skipNoBreak(); {
		p.peek()
	}
}

func (p *parser) numberFollows() bool {
	p.skipSpaces()
	c, ok := p.peek()
	return ok && (isDigit(c) || c == '-' || c == '+' || c == '.')
}

// variableListFollows reports whether the rest of the line is numbers that end in 0.
func (p *parser) variableListFollows() bool {
	last := ""
	for word := p.keyword(); word != "" && (word != "c" || last != "0"); word = p.keyword() {
		if last = word; !isInteger(word) {
			return false
		}
	}
	return last == "0"
}

// endOfDirective accepts an optional 0 and then the end of the line or a comment.
func (p *parser) endOfDirective() error {
	word := p.word()
	if word == "0" {
		word = p.word()
	}
	if word != "" && word != "c" {
		return p.fail(fmt.Errorf("unexpected %s at the end of the line", quote(word)))
	}
	p.skipLine()
	return nil
}

// typeWords may follow a name: Kconfig's types, and the marks of numeric features.
var typeWords = []string{"bool", "boolean", "tristate", "string", "int", "hex", "choice_bool", "hidden_bool", "numeric", "ct"}

// readName reads "c 12 NAME" or "c varname 12 NAME" after its number. A later
// line replaces an earlier one, since a remark such as "c 12 variables" comes
// before the names.
func (p *parser) readName(number string) {
	number, helper := strings.CutSuffix(number, "$")
	v, err := strconv.Atoi(number)
	if err != nil || !isDigit(number[0]) || v < 1 || v > p.maxVar {
		return
	}
	text := p.text(maxName)
	if !utf8.Valid(text) {
		text, _ = charmap.Windows1252.NewDecoder().Bytes(text) // Every byte decodes.
	}
	name := strings.TrimSpace(string(text))
	fields := strings.Fields(name)
	switch {
	case name == "":
		return
	case len(fields) == 2 && slices.Contains(typeWords, fields[1]), len(fields) >= 2 && fields[1] == "nonbool":
		name = fields[0]
	}
	if p.f.Names == nil {
		p.f.Names = map[int]string{}
	}
	p.f.Names[v] = name
	delete(p.f.Helpers, v)
	if helper {
		if p.f.Helpers == nil {
			p.f.Helpers = map[int]bool{}
		}
		p.f.Helpers[v] = true
	}
}

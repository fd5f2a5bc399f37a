package cnf

import (
	"fmt"
	"strings"

	"github.com/geosat-solver/geosat/internal/base/ratio"
)

// maxKeyword is how many bytes of a comment's word can be a keyword.
const maxKeyword = 32

// auxiliaryWord begins the comment that holds [Formula.Auxiliary].
const auxiliaryWord = "geosat-auxiliary"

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
	p.skipSpaces()
	first, _ := p.peek()
	switch word := p.keyword(); word {
	case "t":
		return p.readTask(first == 'T')
	case "p":
		switch p.keyword() {
		case "show":
			p.task.showLine = true
			return p.readShown()
		case "optshow":
			if p.numberFollows() {
				return p.readVariables(&p.task.defined)
			}
		case "weight":
			return p.readWeight(competitionWeights)
		case "complex":
			if p.numberFollows() {
				p.weights.markComplex(p.line)
				return p.readWeight(competitionWeights)
			}
		}
	case "max":
		p.task.maximized = p.task.maximized || p.variableListFollows()
	case auxiliaryWord:
		n, err := headerNumber(p.word(), "auxiliary variables", MaxVars)
		if p.f.Auxiliary, p.task.auxiliaryLine = n, p.line; err != nil {
			return p.fail(fmt.Errorf("%q needs a number of variables", "c "+auxiliaryWord))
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
		if last = word; !ratio.IsInteger(word) {
			return false
		}
	}
	return last == "0"
}

// lastWords returns the few words that are left of a directive, without a comment after them.
func (p *parser) lastWords() (words []string) {
	const enough = 6
	for word := p.word(); word != "" && word != "c" && len(words) < enough; word = p.word() {
		words = append(words, word)
	}
	p.skipLine()
	return words
}

// endOfDirective accepts nothing but a 0 for a directive's last words.
func (p *parser) endOfDirective(words []string) error {
	if len(words) > 0 && words[0] == "0" {
		words = words[1:]
	}
	if len(words) > 0 {
		return p.fail(fmt.Errorf("unexpected %s at the end of the line", quote(words[0])))
	}
	return nil
}

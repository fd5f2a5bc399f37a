package cnf

import (
	"errors"
	"fmt"
	"math/big"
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
	if !p.more() || !isBlank(p.buf[p.pos]) {
		return nil
	}
	switch word := p.keyword(); word {
	case "t":
		return p.readTask()
	case "p":
		switch p.keyword() {
		case "show":
			return p.readShown()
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
	default:
		p.readName(word)
	}
	return nil
}

// keyword returns the start of the next word in lower case.
func (p *parser) keyword() string {
	var word []byte
	for p.peek(); len(word) < maxKeyword && p.more(); p.pos++ {
		c := p.buf[p.pos]
		if isBlank(c) || isLineEnd(c) {
			break
		}
		word = append(word, c)
	}
	return strings.ToLower(string(word))
}

func (p *parser) numberFollows() bool {
	c, ok := p.peek()
	return ok && (isDigit(c) || c == '-' || c == '+' || c == '.')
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

func (p *parser) readMultiplier() error {
	word := p.word()
	value := new(big.Rat)
	if exponent, ok := strings.CutPrefix(word, "2**"); ok {
		k, err := strconv.Atoi(exponent)
		if err != nil || k < 0 || k > MaxVars {
			return p.fail(fmt.Errorf("multiplier %s: want an exponent from 0 to %d", quote(word), MaxVars))
		}
		value.SetInt(new(big.Int).Lsh(big.NewInt(1), uint(k)))
	} else {
		var err error
		if value, err = parseNumber(word); err != nil {
			return p.fail(fmt.Errorf("multiplier %w", err))
		}
	}
	if earlier := p.f.Multiplier; earlier != nil {
		if earlier.Num().BitLen()+earlier.Denom().BitLen()+value.Num().BitLen() > 2*MaxVars {
			return p.fail(errors.New("the product of the multipliers is too large"))
		}
		value.Mul(value, earlier)
	}
	p.f.Multiplier = value
	return p.endOfDirective()
}

var kconfigTypes = []string{"bool", "boolean", "tristate", "string", "int", "hex", "choice_bool", "hidden_bool"}

// readName reads "c 12 NAME" after its number. A later line replaces an earlier
// one, since a remark such as "c 12 variables" comes before the names.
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
	case len(fields) == 2 && slices.Contains(kconfigTypes, fields[1]), len(fields) >= 2 && fields[1] == "nonbool":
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

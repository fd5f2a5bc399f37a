package cnf

import (
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// maxName is how many bytes of a feature's name are read.
const maxName = 4096

// typeWords may follow a name: Kconfig's types, and the marks of numeric features.
var typeWords = []string{"bool", "boolean", "tristate", "string", "int", "hex", "choice_bool", "hidden_bool", "numeric", "ct"}

// readName reads "c 12 NAME" or "c varname 12 NAME" after its number. The last
// line gives the name and the others aliases, since a remark such as
// "c 12 variables" comes before the names.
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
	if earlier, named := p.f.Names[v]; named && earlier != name {
		if p.f.Aliases == nil {
			p.f.Aliases = map[int][]string{}
		}
		p.f.Aliases[v] = append(p.f.Aliases[v], earlier)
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

// settleNames drops the names of variables that do not exist, and repeated names.
func (p *parser) settleNames() {
	f := p.f
	for v, name := range f.Names {
		if v > f.Vars {
			delete(f.Names, v)
			delete(f.Helpers, v)
			delete(f.Aliases, v)
		} else if aliases := f.Aliases[v]; aliases != nil {
			slices.Sort(aliases)
			f.Aliases[v] = slices.DeleteFunc(slices.Compact(aliases), func(alias string) bool { return alias == name })
		}
	}
}

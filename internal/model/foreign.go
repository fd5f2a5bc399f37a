package model

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/formats/xmlscan"
)

// What to do with a file in a foreign format.
const (
	encode  = "encode it as DIMACS CNF first"
	source  = "give the DIMACS file that it was made from"
	unpack  = "unpack it first"
	refetch = "fetch the formula itself"
)

// foreignFormats are those that users have and geosat does not read. A pattern
// matches, in either case, from the first line that is no comment.
var foreignFormats = []struct{ pattern, name, advice string }{
	{`sdd\s+\d`, "an SDD (sentential decision diagram)", source},
	{`psdd\s+\d`, "a PSDD (probabilistic SDD)", source},
	{`vtree\s+\d`, "a vtree (the variable tree of an SDD)", source},
	{`\.ver\s+DDDMP`, "a BDD in DDDMP format", source},
	{`aag\s+\d`, "an AIGER circuit in ASCII", encode},
	{`aig\s+\d`, "an AIGER circuit in binary", encode},
	{`\.(model|inputs|outputs|names)\s`, "a BLIF netlist", encode},
	{`\.[io]\s+\d|\.type\s`, "a PLA table", encode},
	{`(free|exists|forall)\s*\(`, "a QCIR circuit", encode},
	{`(input|output)\s*\(`, "an ISCAS BENCH netlist", encode},
	{`module\s+main\s+(i?var|define)\s`, "an SMV model", encode},
	{"module\\s|`timescale", "a Verilog module", encode},
	{`\d+\s+(sort|var)\s`, "a BTOR model", encode},
	{`openqasm\s`, "an OpenQASM circuit", encode},
	{`\(\s*(set-|declare-|define-|assert|benchmark)`, "an SMT-LIB script", encode},
	{`(cnf|fof|tff|thf)\(`, "a TPTP problem", encode},
	{`asp\s+\d`, "a logic program in aspif", encode},
	{`net\s*\{`, "a Bayesian network in Hugin's format", encode},
	{`<(.*<)?bif\b`, "a Bayesian network in XMLBIF", encode},
	{`<(!doctype\s+)?html`, "an HTML page", refetch},
	{`<[?!a-z]`, "an XML document", encode},
	{`[{\[]\s*["{\[]`, "a JSON document", encode},
	{`p\s+(edges?|col|tw|sp)\s`, "a DIMACS graph", encode},
	{`p\s+inccnf`, "an incremental problem (iCNF)", encode},
	{`p\s+(knf|cnf\+)\s`, "a formula with cardinality constraints (KNF or CNF+)", encode},
	{`p\s+gcnf\s`, "a formula in groups (GCNF)", encode},
	{`p\s+sate?x?\s`, "a formula in DIMACS SAT format", encode},
	{`version \S+git-lfs`, "a Git LFS pointer", refetch},
	{`PK\x03\x04`, "a zip archive", unpack},
	{`7z..\x27\x1c`, "a 7z archive", unpack},
	{`.{200,257}\x00ustar`, "a tar archive", unpack},
}

// opening is a text from its first line that is neither blank nor a comment in
// any of the formats.
type opening struct {
	text string
	line int
}

func openingOf(head []byte) opening {
	const enough = 1024
	if xmlscan.RootOf(head) != "" && slices.ContainsFunc(featureFormats, func(f format) bool { return f.begins(head) }) {
		return opening{} // Its reader's error says more than that it is XML.
	}
	line := 1
	for len(head) > 0 {
		end := bytes.IndexAny(head, "\r\n")
		if end < 0 || !isRemark(bytes.TrimSpace(head[:end])) {
			break
		}
		if bytes.HasPrefix(head[end:], []byte("\r\n")) {
			end++
		}
		head, line = head[end+1:], line+1
	}
	return opening{strings.TrimSpace(string(head[:min(len(head), enough)])) + "\n", line}
}

func isRemark(line []byte) bool {
	return len(line) == 0 || strings.IndexByte("#;*%/", line[0]) >= 0 || line[0]|0x20 == 'c' && (len(line) == 1 || line[1] <= ' ')
}

// foreign returns an error that names the text's format, or nil if it is not known.
func (o opening) foreign(name string) error {
	for _, f := range foreignFormats {
		if regexp.MustCompile(`(?is)\A(?:` + f.pattern + `)`).MatchString(o.text) {
			return &cnf.ParseError{Name: name, Line: o.line, Err: fmt.Errorf("this is %s, which geosat does not read; %s", f.name, f.advice)}
		}
	}
	return nil
}

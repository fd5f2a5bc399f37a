// Package sxfm reads the Simple XML Feature Model format of the SPLOT repository: an
// indented tree and a list of clauses, each as the text of an XML element.
package sxfm

import (
	"context"
	"io"
	"strings"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/formats/xmlscan"
	"github.com/geosat-solver/geosat/internal/productline/feature"
)

// Begins reports whether a text starts as an SXFM model does.
func Begins(head []byte) bool { return xmlscan.RootOf(head) == "feature_model" }

// line is a line of the tree or of the constraints that is not blank.
type line struct {
	feature.Place
	indent int
	text   string
}

// Read returns the model in r and its formula. Of the options it uses Name and Warn.
func Read(ctx context.Context, r io.Reader, opts cnf.ReadOptions) (*feature.Model, *cnf.Formula, error) {
	source, err := feature.ReadText(r, opts.Name)
	if err != nil {
		return nil, nil, err
	}
	var nodes, constraints []line
	s := xmlscan.New(opts.Name, source)
	section := func() error {
		switch s.Name {
		case "feature_tree":
			return appendLines(&nodes, s)
		case "constraints":
			return appendLines(&constraints, s)
		case "meta":
		default:
			s.Tell(opts.Warn, "the unknown section <%s> is ignored", s.Name)
		}
		return s.Skip()
	}
	if err := s.Children(func() error { return s.Children(section) }); err != nil {
		return nil, nil, err
	}
	if len(nodes) == 0 {
		return nil, nil, s.Errorf("the model has no feature in a <feature_tree>")
	}
	t, err := newTree(nodes)
	for i := 0; err == nil && i < len(constraints); i++ {
		err = t.constrain(constraints[i])
	}
	if err != nil {
		return nil, nil, err
	}
	return t.builder.Finish(ctx)
}

func appendLines(lines *[]line, s *xmlscan.Scanner) error {
	const tabWidth = 8
	at := s.Place
	content, err := s.Content()
	for text := range strings.Lines(content) {
		if trimmed := strings.TrimSpace(text); trimmed != "" {
			blanks := text[:strings.Index(text, trimmed)]
			*lines = append(*lines, line{at, len(blanks) + (tabWidth-1)*strings.Count(blanks, "\t"), trimmed})
		}
		at.Line++
	}
	return err
}

// constrain reads a line such as "c1: ~a or b". It is spelled in the features' names.
func (t *tree) constrain(l line) error {
	label, clause, labelled := strings.Cut(l.text, ":")
	if !labelled {
		return l.Errorf(`%s is not a constraint such as "c1: ~a or b"`, feature.Quote(l.text))
	}
	var literals []*feature.Expr
	var spelled, words []string
	for _, word := range append(strings.Fields(clause), "or") {
		if !strings.EqualFold(word, "or") {
			words = append(words, word)
			continue
		}
		id, negated := strings.CutPrefix(strings.Join(words, " "), "~")
		v, known := t.ids[strings.TrimSpace(id)]
		if !known {
			return l.Errorf("the constraint names %s, which identifies no feature of the tree", feature.Quote(id))
		}
		literal, name := cnf.Lit(v), t.builder.Feature(v).Name
		if negated {
			literal, name = -literal, "~"+name
		}
		literals, spelled, words = append(literals, feature.Lit(literal)), append(spelled, name), words[:0]
	}
	t.builder.Constrain(feature.Apply(feature.Or, literals...), label+": "+strings.Join(spelled, " or "), l.Place)
	return nil
}

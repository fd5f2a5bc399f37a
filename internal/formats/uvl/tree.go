package uvl

import (
	"math"
	"slices"
	"strconv"

	"github.com/geosat-solver/geosat/internal/productline/feature"
)

var (
	groupWords = []string{"mandatory", "optional", "or", "alternative"}
	typeWords  = []string{"Boolean", "Integer", "Real", "String"}
)

func (p *parser) rootFeature() (err error) {
	if p.root != 0 {
		return p.place().Errorf("a second root stands beside %s; put both in a group under one feature", feature.Quote(p.builder.Feature(p.root).Name))
	}
	p.root, err = p.feature(p.parent)
	return err
}

// feature reads a feature with all that is under it, and returns its variable.
func (p *parser) feature(parent int) (int, error) {
	at, outer := p.place(), p.indent
	if p.depth++; p.depth > feature.MaxDepth {
		return 0, at.Errorf("the tree is deeper than the limit of %d features", feature.MaxDepth)
	}
	owner, name, err := p.featureName()
	if err != nil {
		return 0, err
	}
	var v int
	if owner != "" {
		v, err = p.graft(owner, name, parent, at)
	} else {
		v, err = p.builder.Add(p.prefix+name, parent, at)
	}
	if err == nil && p.take("{") {
		err = p.attributes(v, "")
	}
	if err == nil {
		err = p.block(outer, func() error { return p.group(v) })
	}
	p.depth--
	return v, err
}

// featureName reads a feature's line up to its attributes.
func (p *parser) featureName() (owner, name string, err error) {
	at, first := p.place(), p.token
	if p.is("[") || p.kind == word && slices.Contains(groupWords, p.text) {
		return "", "", at.Errorf("the group %q stands where a feature should; a group is indented under a feature", p.text)
	}
	owner, name, err = p.reference("the name of a feature")
	typed := err == nil && first.kind == word && owner == "" && slices.Contains(typeWords, name) && (p.kind == word || p.kind == quoted)
	if typed {
		owner, name, err = p.reference("the name of a feature")
	}
	switch {
	case err != nil:
	case typed && first.text != "Boolean":
		err = beyond(at, feature.Quote(owner+name)+" is a typed feature ("+first.text+")")
	case p.is("cardinality"):
		err = beyond(at, feature.Quote(owner+name)+" has a feature cardinality")
	case p.kind != endOfLine && p.kind != broken && !p.is("{"):
		err = at.Errorf("%s follows the feature %s; a name with spaces or signs needs double quotes", feature.Quote(p.text), feature.Quote(owner+name))
	}
	return owner, name, err
}

func (p *parser) group(parent int) (err error) {
	at, outer, mandatory := p.place(), p.indent, p.is("mandatory")
	least, most := 0, math.MaxInt
	switch {
	case p.take("mandatory"), p.take("optional"):
	case p.take("or"):
		least = 1
	case p.take("alternative"):
		least, most = 1, 1
	case p.take("["):
		if least, most, err = p.cardinality(); err != nil {
			return err
		}
	default:
		return p.unexpected("a group (mandatory, optional, or, alternative or [n..m])")
	}
	var members []int
	err = p.block(outer, func() error {
		v, err := p.feature(parent)
		if members = append(members, v); err == nil && mandatory {
			p.builder.Mandate(v)
		}
		return err
	})
	if err == nil && len(members) == 0 {
		return at.Errorf("this group has no feature indented under it")
	}
	if err == nil {
		p.builder.Group(parent, members, least, most, at)
	}
	return err
}

// cardinality reads the rest of [n], [n..m] or [n..*].
func (p *parser) cardinality() (least, most int, err error) {
	at := p.place()
	bound := func() (int, error) {
		n, err := strconv.ParseInt(p.text, 10, 32)
		if p.kind != number || err != nil {
			return 0, p.unexpected("a number of features")
		}
		p.next()
		return int(n), nil
	}
	least, err = bound()
	if most = least; err == nil && p.take("..") {
		if most = math.MaxInt; !p.take("*") {
			most, err = bound()
		}
	}
	switch {
	case err != nil:
		return 0, 0, err
	case most < least:
		return 0, 0, at.Errorf("the cardinality [%d..%d] ends below its start", least, most)
	}
	return least, most, p.expect("]")
}

// Package featureide reads the XML in which FeatureIDE stores a feature model.
package featureide

import (
	"bytes"
	"cmp"
	"context"
	"io"
	"math/big"
	"strings"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/ratio"
	"github.com/geosat-solver/geosat/internal/formats/xmlscan"
	"github.com/geosat-solver/geosat/internal/productline/feature"
)

// Begins reports whether a text starts as a model of FeatureIDE does.
func Begins(head []byte) bool {
	root := xmlscan.RootOf(head)
	return root == "featureModel" || root == "extendedFeatureModel"
}

type parser struct {
	*xmlscan.Scanner
	ctx      context.Context
	warn     func(string)
	builder  feature.Builder
	root     int
	spelling bytes.Buffer // of the constraint being read
}

// Read returns the model in r and its formula. Of the options it uses Name and Warn.
func Read(ctx context.Context, r io.Reader, opts cnf.ReadOptions) (*feature.Model, *cnf.Formula, error) {
	source, err := feature.ReadText(r, opts.Name)
	if err != nil {
		return nil, nil, err
	}
	p := &parser{Scanner: xmlscan.New(opts.Name, source), ctx: ctx, warn: opts.Warn}
	if err := p.Children(func() error { return p.Children(p.section) }); err != nil {
		return nil, nil, err
	}
	if p.root == 0 {
		return nil, nil, p.Errorf("the model has no feature in a <struct>")
	}
	if err := p.builder.Resolve(p.unknown); err != nil {
		return nil, nil, err
	}
	return p.builder.Finish(ctx)
}

func (p *parser) section() error {
	switch p.Name {
	case "struct":
		return p.Children(p.rootFeature)
	case "constraints":
		return p.Children(p.rule)
	case "imports":
		return p.Children(func() error {
			return p.Errorf("this model imports another, which geosat does only for UVL; export it from FeatureIDE in that format")
		})
	case "properties", "calculations", "comments", "featureOrder":
	default:
		p.Tell(p.warn, "the unknown section <%s> is ignored", p.Name)
	}
	return p.Skip()
}

// isRemark reports whether the current element says nothing about configurations.
func (p *parser) isRemark() bool {
	return p.Name == "description" || p.Name == "graphics" || p.Name == "property" || p.Name == "tags"
}

func (p *parser) rootFeature() (err error) {
	if p.root != 0 {
		return p.Errorf("a second root stands beside %s", feature.Quote(p.builder.Feature(p.root).Name))
	}
	p.root, err = p.feature(0, false)
	return err
}

// feature reads a feature with all that is under it. Only outside a group does the
// attribute "mandatory" mean something.
func (p *parser) feature(parent int, grouped bool) (int, error) {
	at, kind := p.Place, p.Name
	if kind != "feature" && kind != "and" && kind != "or" && kind != "alt" {
		return 0, p.Errorf("<%s> stands where <feature>, <and>, <or> or <alt> should", kind)
	}
	name, nameErr := p.Attribute("name")
	mandatory, err := p.Attribute("mandatory")
	if err = cmp.Or(nameErr, err, context.Cause(p.ctx)); err != nil {
		return 0, err
	}
	if mandatory != "" && mandatory != "true" && mandatory != "false" {
		return 0, p.Errorf(`mandatory is %s; want "true" or "false"`, feature.Quote(mandatory))
	}
	v, err := p.builder.Add(name, parent, at)
	if err != nil {
		return 0, err
	}
	if mandatory == "true" && parent != 0 && !grouped {
		p.builder.Mandate(v)
	}
	var members []int
	err = p.Children(func() error {
		switch {
		case p.isRemark():
			return p.Skip()
		case p.Name == "attribute":
			return p.attribute(v)
		}
		child, err := p.feature(v, kind == "or" || kind == "alt")
		members = append(members, child)
		return err
	})
	switch {
	case err != nil || len(members) == 0:
	case kind == "or":
		p.builder.Group(v, members, 1, len(members), at)
	case kind == "alt":
		p.builder.Group(v, members, 1, 1, at)
	}
	return v, err
}

// attribute reads an attribute of an extended model. One without a value is left out.
func (p *parser) attribute(v int) error {
	name, nameErr := p.Attribute("name")
	kind, kindErr := p.Attribute("type")
	text, err := p.Attribute("value")
	if err = cmp.Or(nameErr, kindErr, err); err != nil {
		return err
	}
	if text != "" {
		var value *big.Rat
		if kind == "long" || kind == "double" {
			value, _ = ratio.Parse(strings.TrimSpace(text)) // Costs refuses a value such as NaN.
		}
		p.builder.SetAttribute(v, name, value)
	}
	return p.Skip()
}

package uvl

import (
	"math/big"

	"github.com/geosat-solver/geosat/internal/base/ratio"
	"github.com/geosat-solver/geosat/internal/productline/feature"
)

// maxKey bounds the name of an attribute, with those of the attributes around it.
const maxKey = 1 << 10

// list reads items between commas, and the closing bracket.
func (p *parser) list(closing string, item func() error) error {
	for !p.take(closing) {
		if err := item(); err != nil {
			return err
		}
		if !p.is(closing) && !p.take(",") {
			return p.unexpected(`"," or "` + closing + `"`)
		}
	}
	return nil
}

// attributes reads what follows "{", for feature v, or for none if v is 0. An
// attribute within another is named as in "Package.Cost".
func (p *parser) attributes(v int, prefix string) error {
	seen := map[string]bool{}
	return p.list("}", func() error {
		switch {
		case p.take("constraint"):
			return p.constraint()
		case p.take("constraints"):
			if err := p.expect("["); err != nil {
				return err
			}
			return p.list("]", p.constraint)
		case p.kind != word && p.kind != quoted:
			return p.unexpected("the name of an attribute")
		}
		key := prefix + p.text
		if seen[key] {
			return p.place().Errorf("the attribute %s is given twice", feature.Quote(key))
		}
		if seen[key] = true; len(key) > maxKey {
			return p.place().Errorf("the name of this attribute is longer than the limit of %d bytes", maxKey)
		}
		var value *big.Rat
		var err error
		if p.next(); !p.is(",") && !p.is("}") {
			value, err = p.value(v, key)
		}
		if v != 0 {
			p.builder.SetAttribute(v, key, value)
		}
		return err
	})
}

// value reads the value of an attribute, and returns it if it is a number.
func (p *parser) value(v int, key string) (*big.Rat, error) {
	switch {
	case p.take("{"):
		return nil, p.attributes(v, key+".")
	case p.take("["):
		return nil, p.list("]", func() error {
			_, err := p.value(0, key)
			return err
		})
	case p.kind == text, p.kind == quoted, p.is("true"), p.is("false"):
		p.next()
		return nil, nil
	}
	sign := ""
	if p.take("-") {
		sign = "-"
	}
	if p.kind != number {
		return nil, p.unexpected("a value (a number, true, false, a 'text', a list or attributes)")
	}
	value, err := ratio.Parse(sign + p.text)
	if err != nil {
		return nil, p.place().Errorf("%w", err)
	}
	p.next()
	return value, nil
}

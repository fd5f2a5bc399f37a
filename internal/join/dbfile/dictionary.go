package dbfile

import (
	"iter"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/geosat-solver/geosat/internal/join/value"
)

// Domain returns the number of codes.
func (f *File) Domain() uint32 { return f.catalog.domain }

// Outdated reports a file of version 1, which stores dates and hexadecimal ids like any other cell.
func (f *File) Outdated() bool { return f.version == 1 }

// HasNull reports whether code 0 is null.
func (f *File) HasNull() bool { return f.catalog.hasNull }

// Text returns a spelling's text, which is "" for null.
func (f *File) Text(spelling uint32) string {
	from, to := uint32(0), f.ends.At(spelling)
	if spelling > 0 {
		from = f.ends.At(spelling - 1)
	}
	words := f.text.Slice(from/4, uint32((uint64(to)+3)/4))
	return string(bytesOf(words)[from%4:][:to-from])
}

// Value returns the value of a code that is not null.
func (f *File) Value(code uint32) value.Value {
	text, setApart := f.Text(code), false
	if code >= f.catalog.firstText {
		return value.AsText(text)
	}
	if value.IsPadded(text) {
		_, setApart = find(&f.padded, code)
	}
	return value.Reading{DatesAsText: true, Codes: setApart}.Parse(text)
}

func (f *File) code(spelling uint32) uint32 {
	if spelling < f.Domain() {
		return spelling
	}
	return f.variants.At(spelling - f.Domain())
}

// spellings returns the ways to write a code, the preferred one first.
func (f *File) spellings(code uint32) []uint32 {
	spellings := []uint32{code}
	for i, _ := find(&f.variants, code); i < length(&f.variants) && f.variants.At(i) == code; i++ {
		spellings = append(spellings, f.Domain()+i)
	}
	return spellings
}

// locate returns the first code whose value is not below v, and whether there is one.
func (f *File) locate(v value.Value) (code uint32, ok bool) {
	if f.HasNull() {
		code = 1
	}
	code = search(code, f.Domain(), func(code uint32) bool { return value.Compare(f.Value(code), v) >= 0 })
	return code, code < f.Domain()
}

// folded appends the codes of the texts that are start and then rest in any letter case.
func (f *File) folded(codes []uint32, start, rest string) []uint32 {
	code, ok := f.locate(value.AsText(start))
	switch {
	case !ok || !strings.HasPrefix(f.Text(code), start):
		return codes
	case rest == "" && f.Text(code) == start:
		return append(codes, code)
	case rest == "":
		return codes
	}
	first, size := utf8.DecodeRuneInString(rest)
	for c := unicode.SimpleFold(first); ; c = unicode.SimpleFold(c) {
		if codes = f.folded(codes, start+string(c), rest[size:]); c == first {
			return codes
		}
	}
}

// HasVariants reports a code that is written in more than one way.
func (f *File) HasVariants(code uint32) bool {
	_, found := find(&f.variants, code)
	return found
}

// RespelledNumbers yields, in order and perhaps repeatedly, the codes of the numbers that have variants.
func (f *File) RespelledNumbers() iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		for i := uint32(0); i < length(&f.variants) && f.variants.At(i) < f.catalog.firstText && yield(f.variants.At(i)); {
			i++
		}
	}
}

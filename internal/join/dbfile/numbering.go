package dbfile

import (
	"context"
	"encoding/binary"
	"errors"
	"math"
	"slices"

	"github.com/geosat-solver/geosat/internal/join/value"
)

var errTooMuchText = errors.New("the tables are past a database's limit of 2^32 distinct cells or 4 GiB of their text")

// find returns the reading and the text that have a number.
func (w *writer) find(number uint32) (*reading, uint32) {
	readings := w.readings
	for len(readings) > 1 {
		if half := len(readings) / 2; readings[half].first > number {
			readings = readings[:half]
		} else {
			readings = readings[half:]
		}
	}
	return readings[0], number - readings[0].first
}

func (w *writer) valueOf(number uint32) value.Value {
	r, id := w.find(number)
	if r.keys != nil && r.keys[id] != "" {
		return value.AsText(r.keys[id])
	}
	how := r.how
	how.DatesAsText = true
	return how.Parse(r.table.Text(id))
}

// findKeys reads the dates once, as sorting asks for each value several times.
func (r *reading) findKeys() {
	if r.how.DatesAsText {
		return
	}
	r.keys = make([]string, len(r.spelling))
	for id, used := range r.spelling {
		if used != 0 {
			r.keys[id], _ = r.how.Key(r.table.Text(uint32(id)))
		}
	}
}

// inUse yields the numbers of the texts that some column holds.
func (w *writer) inUse(yield func(uint32) bool) {
	for _, r := range w.readings {
		for id, used := range r.spelling {
			if used != 0 && !yield(r.first+uint32(id)) {
				return
			}
		}
	}
}

// writeDictionary gives each text in use its spelling, and writes the spellings.
func (w *writer) writeDictionary(ctx context.Context) error {
	var total uint64
	for _, r := range w.readings {
		r.first = uint32(total)
		r.findKeys()
		if total += uint64(len(r.spelling)); total >= math.MaxUint32 {
			return errTooMuchText
		}
	}
	var (
		out     = textOutput{output: &w.output}
		padded  []uint32
		others  []string  // the spellings past the domain
		pending []*uint32 // those, while they count from 0
		own     string    // the spelling of the latest code
		earlier int       // how many of others belong to codes before it
	)
	if w.hasNull {
		out.addText("")
		w.domain++
	}
	w.firstText = w.domain
	for number, first := range value.Order(w.inUse, int(total), w.valueOf) {
		if number%(1<<16) == 0 && w.failure(ctx) != nil {
			return w.failure(ctx)
		}
		r, id := w.find(number)
		if first {
			v := w.valueOf(number)
			if v.Kind == value.Code && value.IsPadded(v.Spelling) {
				padded = append(padded, w.domain)
			}
			out.addText(v.Spelling)
			if w.domain, own, earlier = w.domain+1, v.Spelling, len(others); v.Kind != value.Text {
				w.firstText = w.domain
			}
		}
		text := r.table.Text(id)
		if r.spelling[id] = w.domain - 1; text == own {
			continue
		}
		if w.firstText == w.domain { // Equal spellings of a number come in a row.
			earlier = max(earlier, len(others)-1)
		}
		at := slices.Index(others[earlier:], text)
		if at < 0 {
			at, others, w.variants = len(others)-earlier, append(others, text), append(w.variants, w.domain-1)
		}
		r.spelling[id], pending = uint32(earlier+at), append(pending, &r.spelling[id])
	}
	for _, spelling := range pending {
		*spelling += w.domain
	}
	for _, text := range others {
		out.addText(text)
	}
	if out.size > math.MaxUint32 {
		return errTooMuchText
	}
	w.text, w.ends = out.endTexts()
	w.catalog.variants, w.padded = w.whole(w.variants), w.whole(padded)
	return nil
}

// textOutput writes texts in a row as one array, and then where each ends.
type textOutput struct {
	*output
	size    uint64
	word    uint32 // the bytes past the last whole one
	lengths []byte // as varints
}

func (o *textOutput) addText(text string) {
	for i := range len(text) {
		o.word |= uint32(text[i]) << (o.size % 4 * 8)
		if o.size++; o.size%4 == 0 {
			o.add(o.word)
			o.word = 0
		}
	}
	o.lengths = binary.AppendUvarint(o.lengths, uint64(len(text)))
}

func (o *textOutput) endTexts() (text, ends extent) {
	o.add(o.word)
	text = o.end()
	for rest, end := o.lengths, uint64(0); len(rest) > 0; {
		length, n := binary.Uvarint(rest)
		rest, end = rest[n:], end+length
		o.add(uint32(end))
	}
	return text, o.end()
}

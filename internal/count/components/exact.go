package components

import (
	"encoding/binary"
	"slices"
	"sync"

	"github.com/geosat-solver/geosat/internal/count/cache"
	"github.com/geosat-solver/geosat/internal/sat"
)

// exactKeys rules out collisions: it keeps each part's whole description and
// gives it a serial number that is never used again.
type exactKeys struct {
	sync.Mutex
	serials         map[string]uint64
	last            uint64
	bytes, maxBytes int64
}

const exactOverhead = 64 // bytes an entry takes besides its text

func (w *worker) exactKey(p *part) cache.Key {
	ids := slices.Clone(p.vars)
	for _, c := range p.triples {
		ids = append(ids, uint32(len(w.formula.varKeys))+c.id)
	}
	for _, c := range p.longs {
		ids = append(ids, uint32(len(w.formula.varKeys))+c.id)
	}
	slices.Sort(ids)
	text, previous := w.keyText[:0], sat.Var(0)
	for _, id := range ids {
		text, previous = binary.AppendUvarint(text, uint64(id-previous)), id
	}
	w.keyText = text

	e := w.exactKeys
	e.Lock()
	defer e.Unlock()
	serial, ok := e.serials[string(text)]
	if !ok {
		if e.bytes += int64(len(text)) + exactOverhead; e.bytes > e.maxBytes {
			clear(e.serials)
			e.bytes = 0
		}
		e.last++
		serial, e.serials[string(text)] = e.last, e.last
	}
	const odd = 0x9e3779b97f4a7c15 // Multiplying by it is a bijection that spreads serials.
	return cache.Key{A: serial * odd >> 20, B: serial}
}

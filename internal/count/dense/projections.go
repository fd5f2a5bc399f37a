package dense

import (
	"encoding/binary"
	"sync"
	"sync/atomic"
)

// projections holds the assignments of the shown variables that have been counted.
// The search may branch on hidden variables first, and so meet one many times.
type projections struct {
	sync.Mutex
	seen map[string]struct{}
	text []byte
	room int64 // bytes
	full atomic.Bool
}

const entryBytes = 80 // besides the text

func (p *projections) spell(s *state, f *formula) {
	p.text = p.text[:0]
	for word := 0; word < len(s.trues); word += 2 {
		if f.shown[word] != 0 {
			p.text = binary.LittleEndian.AppendUint64(p.text, s.trues[word]&f.shown[word])
		}
	}
}

// has reports whether a state that sets all shown variables has been counted.
func (p *projections) has(s *state, f *formula) bool {
	p.Lock()
	defer p.Unlock()
	p.spell(s, f)
	_, ok := p.seen[string(p.text)]
	return ok
}

// add reports whether such a state is new.
func (p *projections) add(s *state, f *formula) bool {
	p.Lock()
	defer p.Unlock()
	p.spell(s, f)
	if _, ok := p.seen[string(p.text)]; ok {
		return false
	}
	if p.seen[string(p.text)], p.room = struct{}{}, p.room-entryBytes-int64(len(p.text)); p.room < 0 {
		p.full.Store(true)
	}
	return true
}

package tablefile

import (
	"math"
	"unsafe"
)

// pageTexts is how many texts share a page.
const pageTexts = 1 << 10

// texts is a list of strings that takes four bytes for each beside its own. It is
// in pages so that it grows without being copied.
type texts struct {
	pages []page
	long  map[uint32]string // those that could overflow a page, which has them empty
}

type page struct {
	bytes []byte // never changed once written
	ends  []uint32
}

func (t *texts) add(text string) {
	if n := len(t.pages); n == 0 {
		t.pages = []page{{}}
	} else if full := t.pages[n-1]; len(full.ends) == pageTexts {
		t.pages = append(t.pages, page{make([]byte, 0, min(len(full.bytes), 1<<16)), make([]uint32, 0, pageTexts)})
	}
	p := &t.pages[len(t.pages)-1]
	if len(text) > math.MaxInt32/pageTexts {
		if t.long == nil {
			t.long = map[uint32]string{}
		}
		t.long[uint32((len(t.pages)-1)*pageTexts+len(p.ends))] = string([]byte(text))
	} else {
		p.bytes = append(p.bytes, text...)
	}
	p.ends = append(p.ends, uint32(len(p.bytes)))
}

func (t *texts) at(id uint32) string {
	p, i, from := &t.pages[id/pageTexts], id%pageTexts, uint32(0)
	if i > 0 {
		from = p.ends[i-1]
	}
	if from == p.ends[i] {
		return t.long[id]
	}
	return unsafe.String(&p.bytes[from], p.ends[i]-from)
}

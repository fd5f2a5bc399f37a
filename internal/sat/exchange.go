package sat

import (
	"math/rand/v2"
	"sync"
)

// Exchange passes good learned clauses among solvers of the same clauses, each
// on its own goroutine. Only long searches take part: a short one learns about
// assumptions that no one else has.
type Exchange struct {
	mu      sync.Mutex
	members Lit
	// log holds the latest clauses, each as its author, its glue, its size and its
	// literals. dropped is how many words came before them.
	log     []Lit
	dropped int
}

const (
	longSearch   = 500 // conflicts
	maxShared    = 60  // literals in a clause
	maxLog       = 1 << 20
	sharedHeader = 3
)

// membership is one solver's side of an Exchange.
type membership struct {
	exchange    *Exchange
	name        Lit
	read        int   // words of the log, the dropped ones included
	sent, inbox []Lit // laid out like the log
}

// Join makes the solver a member. All but the first start from random phases and
// activities, so that members who get the same question go different ways.
func (s *Solver) Join(e *Exchange) {
	e.mu.Lock()
	s.member = membership{exchange: e, name: e.members}
	e.members++
	e.mu.Unlock()
	if s.member.name == 0 {
		return
	}
	random := rand.New(rand.NewPCG(uint64(s.member.name), 0))
	for v := range s.vars {
		s.phase[v], s.order.activity[v] = random.IntN(2) == 0, random.Float32()/1024
	}
}

// Struggling reports that the running search has become a long one.
func (s *Solver) Struggling() bool {
	return s.searching && s.Stats.Conflicts-s.searchBegan > longSearch
}

// share notes the clause just learned for the others, if it is better than most.
func (s *Solver) share(glue int) {
	if m := &s.member; m.exchange != nil && s.Struggling() && len(s.clause) <= maxShared && float32(glue) <= max(0.8*s.restarts.slow, 2) {
		m.sent = append(append(m.sent, m.name, Lit(glue), Lit(len(s.clause))), s.clause...)
	}
}

// trade posts the solver's clauses and takes in the others'. It passes over those
// that the trail leaves fewer than two literals to watch.
func (s *Solver) trade() {
	m := &s.member
	if m.exchange == nil || !s.Struggling() {
		return
	}
	m.swap()
	s.Work.Spend(len(m.inbox))
	for rest := m.inbox; len(rest) > 0 && !s.overfull(); {
		author, glue, lits := rest[0], int(rest[1]), rest[sharedHeader:sharedHeader+rest[2]]
		rest = rest[sharedHeader+len(lits):]
		watchable := 0
		for i, l := range lits {
			if s.value[l] != False {
				lits[i], lits[watchable] = lits[watchable], l
				watchable++
			}
		}
		if author != m.name && watchable >= 2 {
			s.attach(lits, glue)
		}
	}
}

func (m *membership) swap() {
	e := m.exchange
	e.mu.Lock()
	defer e.mu.Unlock()
	m.inbox = append(m.inbox[:0], e.log[max(m.read-e.dropped, 0):]...)
	if len(e.log) > maxLog {
		e.log, e.dropped = e.log[:0], e.dropped+len(e.log)
	}
	e.log, m.sent = append(e.log, m.sent...), m.sent[:0]
	m.read = e.dropped + len(e.log)
}

package sat

import (
	"cmp"
	"math"
	"slices"
)

// reason is why a literal is set: a clause's place in the arena, or binaryFlag
// plus the other literal of a binary clause, or xorFlags plus the place of a
// settled row.
type reason uint32

const (
	noReason   reason = 0
	binaryFlag reason = 1 << 31
	xorFlags   reason = 3 << 30
)

// A clause in the arena is its size, its info word, the place where the last
// hunt for a watch ended (Gent, JAIR 2013), and its literals. The first two
// literals are watched.
const (
	infoWord   = 1
	huntWord   = 2
	headerSize = 3
)

// The info word holds the glue (0 for a given clause), then these bits.
const (
	glueMask    = 1<<16 - 1
	usedOnce    = 1 << 16
	usedMask    = 3 << 16 // reductions left before an unused clause may go
	lockedFlag  = 1 << 18
	deletedFlag = 1 << 19
)

// reduceInterval is the least number of conflicts between reductions. What a
// short search learns is mostly about assumptions that will not return, and only
// slows propagation, so the interval grows with the search at hand and no further.
const reduceInterval = 150

// xorReduceDelay lengthens the interval under XOR rows, where search follows search
// under one guard and a conflict costs more than the clauses that would spare it.
const xorReduceDelay = 2000

// watch is a clause to visit when a literal becomes false, unless blocker is true.
type watch struct {
	clause  reason
	blocker Lit
}

// store holds the clauses.
type store struct {
	arena   []Lit
	watches [][]watch // by literal: the clauses that watch it
	implies [][]Lit   // by literal: the other literals of its binary clauses

	// given holds each given clause of three or more literals as its size and its
	// literals, and occurs lists their places by literal. Repair reads them.
	given  []Lit
	occurs [][]uint32

	learned     []reason
	learnedLits int
	nextReduce  int64
	reductions  int64
	reducedAt   int64 // in ticks
	searchBegan int64 // in conflicts

	// While scratch is set, what is learned will be forgotten.
	scratch     bool
	scratchFrom int
}

func (st *store) literals(c reason) []Lit {
	return st.arena[c+headerSize : c+headerSize+reason(st.arena[c])]
}

// attach stores a clause and returns it as the reason for its first literal.
func (st *store) attach(lits []Lit, glue int) reason {
	if len(lits) == 2 && !st.scratch {
		st.implies[lits[0]] = append(st.implies[lits[0]], lits[1])
		st.implies[lits[1]] = append(st.implies[lits[1]], lits[0])
		return binaryFlag | reason(lits[1])
	}
	c := reason(len(st.arena))
	st.arena = append(append(st.arena, Lit(len(lits)), Lit(min(glue, glueMask))|usedOnce, 2), lits...)
	st.watch(c)
	if glue > 0 {
		st.learned = append(st.learned, c)
		st.learnedLits += len(lits)
	}
	return c
}

func (st *store) watch(c reason) {
	a, b := st.arena[c+headerSize], st.arena[c+headerSize+1]
	st.watches[a] = append(st.watches[a], watch{c, b})
	st.watches[b] = append(st.watches[b], watch{c, a})
}

func (s *Solver) unwatch(c reason) {
	for _, l := range s.literals(c)[:2] {
		s.Work.Spend(len(s.watches[l]) / 8)
		s.watches[l] = without(s.watches[l], slices.IndexFunc(s.watches[l], func(w watch) bool { return w.clause == c }))
	}
}

// without drops element i, moving the last into its place.
func without[T any](list []T, i int) []T {
	last := len(list) - 1
	list[i] = list[last]
	return list[:last]
}

// Add adds a clause in which no variable repeats. No level may be open. A clause that the model
// falsifies makes the next Extend start afresh.
func (s *Solver) Add(clause []Lit) { s.add(clause, 0) }

// AddImplied adds a consequence of the clauses, as if it had been learned.
func (s *Solver) AddImplied(clause []Lit) { s.add(clause, len(clause)) }

// Retire fixes a selector false: a literal whose negation was added to some
// clauses, and that is in no other. The model is kept.
func (s *Solver) Retire(selector Lit) {
	s.model[selector], s.model[selector.Not()] = false, true
	s.Add([]Lit{selector.Not()})
}

// Handle names a clause added by AddRemovable.
type Handle struct {
	clause reason // noReason if the clause was satisfied or a unit
	first  Lit
	given  uint32
}

func (s *Solver) add(clause []Lit, glue int) Handle {
	lits := s.clause[:0]
	for _, l := range clause {
		if s.value[l] == True {
			return Handle{}
		}
		if s.value[l] == Unset {
			lits = append(lits, l)
		}
	}
	s.clause = lits
	s.Work.Spend(len(clause))
	s.hasModel = s.hasModel && slices.ContainsFunc(lits, func(l Lit) bool { return s.model[l] })
	switch len(lits) {
	case 0:
		s.unsat = true
		return Handle{}
	case 1:
		s.assign(lits[0], noReason)
		s.unsat = s.unsat || s.propagate() != noReason
		return Handle{}
	}
	h := Handle{s.attach(lits, glue), lits[0], uint32(len(s.given))}
	if glue == 0 && len(lits) > 2 {
		for _, l := range lits {
			s.occurs[l] = append(s.occurs[l], h.given)
		}
		s.given = append(append(s.given, Lit(len(lits))), lits...)
	}
	return h
}

// AddRemovable is Add for a clause that Remove may take out again. Such a solver
// must learn only inside Entails, since learned clauses outlive their premises.
func (s *Solver) AddRemovable(clause []Lit) Handle { return s.add(clause, 0) }

// Remove takes a clause out. No level may be open.
func (s *Solver) Remove(h Handle) {
	switch {
	case h.clause == noReason:
	case h.clause >= binaryFlag:
		a, b := h.first, Lit(h.clause-binaryFlag)
		s.Work.Spend((len(s.implies[a]) + len(s.implies[b])) / 16)
		s.implies[a] = without(s.implies[a], slices.Index(s.implies[a], b))
		s.implies[b] = without(s.implies[b], slices.Index(s.implies[b], a))
	default:
		s.unwatch(h.clause)
		s.given[h.given] = 0
	}
}

// forget drops what was learned since scratch was set. No level may be open.
func (s *Solver) forget() {
	for _, c := range s.learned {
		s.unwatch(c)
	}
	s.arena, s.learned, s.learnedLits = s.arena[:s.scratchFrom], s.learned[:0], 0
	s.late.pending, s.scratch = s.late.pending[:0], false
}

func (s *Solver) overfull() bool { return s.MaxLearned > 0 && s.learnedLits > s.MaxLearned }

// reduce drops the worse part of the learned clauses that have not been used
// lately, by glue (Audemard and Simon, IJCAI 2009), when the time has come.
func (s *Solver) reduce() {
	tight := s.overfull()
	// Compacting touches every clause, so it waits for as much other work. A new
	// budget counts from 0 again.
	since := s.Work.Spent() - s.reducedAt
	due := s.Stats.Conflicts >= s.nextReduce && (since < 0 || since >= 2*int64(len(s.arena)+len(s.watches)))
	if s.scratch || !due && !tight {
		return
	}
	s.reductions++
	s.nextReduce = s.Stats.Conflicts + reduceInterval + int64(8*math.Sqrt(float64(s.Stats.Conflicts-s.searchBegan)))
	if s.gauss != nil {
		s.nextReduce += xorReduceDelay
	}
	s.reducedAt = s.Work.Spent()
	s.eachReason(func(c *reason) { s.arena[*c+infoWord] |= lockedFlag })
	var idle []reason
	for _, c := range s.learned {
		switch info := &s.arena[c+infoWord]; {
		case *info&lockedFlag != 0:
		case tight || *info&usedMask == 0 && *info&glueMask > 2:
			idle = append(idle, c)
		case *info&usedMask != 0:
			*info -= usedOnce
		}
	}
	slices.SortFunc(idle, func(a, b reason) int {
		return cmp.Or(cmp.Compare(s.arena[a+infoWord]&glueMask, s.arena[b+infoWord]&glueMask), cmp.Compare(s.arena[a], s.arena[b]), cmp.Compare(b, a))
	})
	for _, c := range idle[len(idle)/4:] {
		s.arena[c+infoWord] |= deletedFlag
	}
	s.compact()
}

// eachReason visits the references to arena clauses that must stay valid.
func (s *Solver) eachReason(visit func(*reason)) {
	check := func(c *reason) {
		if *c != noReason && *c < binaryFlag {
			visit(c)
		}
	}
	for _, l := range s.trail {
		check(&s.vars[l.Var()].reason)
	}
	for _, list := range [][]lateLiteral{s.late.asserted, s.late.pending} {
		for i := range list {
			check(&list[i].reason)
		}
	}
}

// compact closes the gaps that deleted clauses leave and rebuilds the watches.
func (s *Solver) compact() {
	old := s.arena
	s.arena, s.learned, s.learnedLits = make([]Lit, 1, len(old)+len(old)/4), s.learned[:0], 0
	for l := range s.watches {
		s.watches[l] = s.watches[l][:0]
	}
	for c := 1; c < len(old); c += headerSize + int(old[c]) {
		info, moved := old[c+infoWord]&^lockedFlag, reason(len(s.arena))
		if info&deletedFlag != 0 {
			continue
		}
		s.arena = append(s.arena, old[c:c+headerSize+int(old[c])]...)
		s.arena[moved+infoWord], old[c+infoWord] = info, Lit(moved)
		s.watch(moved)
		if info&glueMask > 0 {
			s.learned = append(s.learned, moved)
			s.learnedLits += int(old[c])
		}
	}
	s.eachReason(func(c *reason) { *c = reason(old[*c+infoWord]) })
	s.Work.Spend(len(old)/4 + len(s.watches)/4)
}

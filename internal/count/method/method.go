// Package method is the contract between the schedule and the ways of counting. A
// method knows its job and nothing else: not the question, nor any other method.
package method

import (
	"context"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/base/technique"
	"github.com/geosat-solver/geosat/internal/count/algebra"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/count/treedecomp"
)

// Kind describes a method to the schedule.
type Kind struct {
	Switch technique.Set // any of these, switched off, leaves the method out
	Phase  string        // what people are told while it runs
	Guide  Guide
	// Eighths is the part of the memory that it asks for.
	Eighths int64
	// AsWritten asks for the problem before it was simplified.
	AsWritten bool
	// Start returns nil if the method does not suit the job. It is asked again in the
	// next stage, so it should be quick to decline.
	Start func(ctx context.Context, job Job) Method
}

// Guide says how a method is to be given time, and by which part of its [Outlook].
type Guide uint8

// The guides.
const (
	Leading    Guide = iota // none: it is the method that always applies
	First                   // none: it knows the shape that it suits, and runs before anything is prepared
	ByStage                 // none: it loses a step that is cut short, so it gets each stage's ticks in one piece
	Probing                 // none: it soon sees whether the job is of its kind, and then gives up or finishes
	ByForecast              // Forecast and Trend
	ByPace                  // Pace, against the lead's
)

// Job is what the schedule hands to a method.
type Job struct {
	Problem *problem.Problem // must not change
	Algebra algebra.Algebra
	// Inquiry, unless nil, stands in place of both: it has a network with its tables.
	Inquiry *problem.Inquiry
	// Model, unless nil, says by kernel literal what is likely to be true in a model.
	Model []bool
	// Layout returns the best decomposition so far, or nil.
	Layout func() *treedecomp.Decomposition
	Stage  int // in which the method starts, from 0
	Seed   uint64
	Off    technique.Set

	// Kept says that a circuit will be used many times, so that its size matters as well as the time.
	Kept bool

	// Memory is the bytes leased to the method, besides those of its algebra.
	Memory int64
	// Threads is how many there are, at least 1. Run has one, and Borrow gets it the others.
	Threads int
	Borrow  budget.Threads

	// Report adds to the statistics, which steer nothing. Any thread may call it.
	Report func(Stats)
	// Eager shares out work however small, so that tests on small formulas reach the threads.
	Eager bool
}

// Method is one way of answering one job, with its progress.
type Method interface {
	// Run goes on for about so many ticks, and says how many it took. The answer is nil until it is complete.
	Run(ctx context.Context, ticks int64) (answer *Answer, spent int64)
	Outlook() Outlook
}

// Lead is the method that suits every job. It can count under assumptions, and it
// keeps the spare threads busy between its runs.
type Lead interface {
	Method
	// Begin readies a count, which Run carries on. As soon as that has its answer,
	// one of the threads calls done.
	Begin(ctx context.Context, assume []cnf.Lit, done func())
	// End stops the count, and returns the answer if it had got there. What the method
	// has learned serves the next.
	End() *Answer
	// Pause leaves all threads to the caller until it calls resume.
	Pause() (resume func())
	// Follow gives it a better decomposition, between an End and a Begin.
	Follow(*treedecomp.Decomposition)
	// Lease changes its memory.
	Lease(bytes int64)
	// Model returns the first model that it found, by kernel literal, or nil.
	Model() []bool
}

// Answer is the value of all of a job's models. Weights can make it 0 although there are some.
type Answer struct {
	Value       *algebra.Value
	Satisfiable bool
	Inference   *problem.Inference // in place of both, for an inquiry
}

// Outlook is what a method can tell of its chances. It fills the fields that it can.
type Outlook struct {
	// Hopeless says that no budget would be enough.
	Hopeless bool
	// Forecast is about the ticks that it still needs; 0 before its first run.
	Forecast int64
	// Trend is the logarithm of the factor by which each tick has lowered the forecast.
	Trend float64
	// Pace is the models that it has accounted for, for each tick.
	Pace float64
	// Steps is the decisions that it has made, and Reuse how many parts it found done already.
	Steps, Reuse int64
}

// Stats counts what methods did.
type Stats struct {
	Decisions, Conflicts                 int64
	CacheLookups, CacheHits, CacheStores int64
	Shared                               int64 // branches handed to another thread
}

// Add adds other's counts to s.
func (s *Stats) Add(other Stats) {
	s.Decisions += other.Decisions
	s.Conflicts += other.Conflicts
	s.CacheLookups += other.CacheLookups
	s.CacheHits += other.CacheHits
	s.CacheStores += other.CacheStores
	s.Shared += other.Shared
}

// Techniques that several methods have.
var (
	Caching = technique.New("cache")
	Hashing = technique.New("hashing") // compare hashes of parts, not whole parts
	Repair  = technique.New("repair")  // find a model by mending the last one
)

// ChoiceLike reports that binary clauses dominate. A long clause is then a choice among
// options that exclude each other, which a search does well to finish before the next.
func ChoiceLike(pairs, others int) bool { return others > 0 && pairs > 3*others }

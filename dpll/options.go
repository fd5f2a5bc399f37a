package dpll

import (
	"errors"
	"fmt"
	"io"
	"runtime"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/technique"
	"github.com/geosat-solver/geosat/internal/count/approx"
	"github.com/geosat-solver/geosat/internal/count/cache"
	"github.com/geosat-solver/geosat/internal/count/method"
	"github.com/geosat-solver/geosat/internal/count/schedule"
	"github.com/geosat-solver/geosat/internal/tetris"
)

// Engine names a counting algorithm.
type Engine string

// The engines. The empty string means Auto.
const (
	Auto       Engine = "auto"
	Tetris     Engine = "tetris"
	Components Engine = "components"
)

// Numbers names a kind of arithmetic.
type Numbers string

// The kinds of arithmetic. The empty string means Exact for a formula, and Float for a network.
const (
	Exact Numbers = "exact"
	// Float has 53 bits and an exponent that neither overflows nor underflows.
	Float Numbers = "float"
)

// Options adjusts a run. The zero value is a good default.
type Options struct {
	// Engine picks the algorithm. Under Auto, an Order, NaturalOrder, Proof or
	// Check asks for Tetris.
	Engine Engine
	// Assume keeps only the models in which all these literals are true.
	Assume []cnf.Lit
	// Numbers is heeded by [Count], by [CountComplex] and for networks. All else is exact.
	Numbers Numbers
	// Only, unless nil, lists the shown variables whose shares [Marginals] is to find.
	// Leaving some out changes no number, and can save most of the work.
	Only []int
	// Order lists distinct variables in the order that Tetris sets them. Those
	// left out follow in ascending order, and hidden ones follow shown ones.
	Order []int
	// NaturalOrder asks for 1, 2, 3 and so on. With neither, Tetris chooses.
	NaturalOrder bool
	// Threads bounds the goroutines that a count, marginals or an estimate keep busy;
	// 0 means GOMAXPROCS.
	Threads int
	// AnyShape lets [Compile] search on all threads. Their timing then shapes a circuit
	// that takes long to find, and so what a seed draws from it, but never its models.
	AnyShape bool
	// Memory is the bytes that caches and learned clauses may take, on top of the
	// formula itself; 0 means 2 GiB. Less memory costs time, never correctness.
	Memory int64
	// Seed seeds estimates, the decomposition's tie-breaks and, together with the
	// formula, the cache's hash keys. A Counter's queries come after its keys are drawn:
	// if they are not to be trusted, keep a random Seed secret, or disable "hashing".
	Seed uint64
	// Disable switches off optimisations, by their names in [Techniques].
	Disable []string
	// Check makes Tetris verify each resolvent against its two parents.
	Check bool
	// Proof receives Tetris's resolutions as LRAT, which refute the formula if it
	// has no model. It needs plain clauses and no assumptions.
	Proof io.Writer
	// Progress, unless nil, is called many times a second, by one goroutine at a
	// time, and should return quickly.
	Progress func(Progress)
}

// Progress is a glimpse of a run.
type Progress struct {
	Engine Engine
	Phase  string // for people to read, such as "searching"
	Stats  Stats
	// Countable says, during [Compile], that [Count] has been seen to finish, so that
	// only the circuit takes long.
	Countable bool
}

// Stats counts what a run did. Each engine fills its own fields.
type Stats struct {
	Nodes        int64 `json:"nodes"`         // Tetris: boxes visited
	Resolutions  int64 `json:"resolutions"`   // Tetris
	BoxesLearned int64 `json:"boxes_learned"` // Tetris: resolvents stored
	CacheHits    int64 `json:"cache_hits"`    // counts that were remembered

	Decisions    int64 `json:"decisions"`
	Conflicts    int64 `json:"conflicts"`
	CacheLookups int64 `json:"cache_lookups"`
	CacheStores  int64 `json:"cache_stores"`
	Vars         int   `json:"simplified_variables"`
	Clauses      int   `json:"simplified_clauses"`
	Width        int   `json:"width"` // of the tree decomposition
	// CollisionBound bounds the probability that two components shared a hash key
	// and spoiled the count. It is 0 where no hash was relied on.
	CollisionBound float64 `json:"collision_bound"`
}

// Techniques of Tetris and of this package. The others are declared beside their code.
var (
	store        = technique.New("store")
	storeFilter  = technique.New("store-filter")
	words        = technique.New("words")
	memo         = technique.New("memo")
	cubes        = technique.New("cubes")
	complement   = technique.New("complement")
	termSampling = technique.New("term-sampling")
)

// Techniques returns the names that Options.Disable takes, sorted.
func Techniques() []string { return technique.Names() }

// settings is Options in the engines' own terms.
type settings struct {
	off    technique.Set
	tetris tetris.Options
	staged schedule.Options
	approx approx.Options
}

func (o *Options) wantsTetris() bool {
	return o.Order != nil || o.NaturalOrder || o.Proof != nil || o.Check
}

// settings checks the options against a formula and translates them.
func (o *Options) settings(f *cnf.Formula) (*settings, error) {
	if f.Imaginary != nil && f.Task.Weighted() {
		return nil, errors.New("the weights are complex, and only CountComplex takes those")
	}
	if err := errors.Join(f.Validate(), o.validate(f), checkLiterals(f, o.Assume)); err != nil {
		return nil, err
	}
	off, err := technique.Parse(o.Disable...)
	if err != nil {
		return nil, err
	}
	memory, threads := o.Memory, o.Threads
	if memory == 0 {
		memory = 2 << 30
	}
	if threads == 0 {
		threads = runtime.GOMAXPROCS(0)
	}
	s := &settings{off: off, staged: schedule.Options{Threads: min(threads, 1<<12), Memory: memory, Seed: o.Seed, Off: off}}
	s.tetris = tetris.Options{
		Order: o.Order, Check: o.Check, Proof: o.Proof, Memory: memory, Threads: threads,
		NoWords: off.Has(words), NoMemo: off.Has(memo), NoCubes: off.Has(cubes),
	}
	if off.Has(store) {
		s.tetris.Store = tetris.StoreNone
	} else if off.Has(storeFilter) {
		s.tetris.Store = tetris.StoreAll
	}
	if report := o.Progress; report != nil {
		s.tetris.Progress = func(stats tetris.Stats) {
			report(Progress{Engine: Tetris, Phase: "searching", Stats: tetrisStats(stats)})
		}
		s.staged.Progress = func(phase string, stats schedule.Stats) {
			report(Progress{Engine: Components, Phase: phase, Stats: s.stagedStats(stats)})
		}
	}
	return s, nil
}

func (o *Options) validate(f *cnf.Formula) error {
	switch {
	case !slices.Contains([]Engine{"", Auto, Tetris, Components}, o.Engine):
		return fmt.Errorf("no engine is called %q; they are auto, tetris and components", o.Engine)
	case o.Numbers != "" && o.Numbers != Exact && o.Numbers != Float:
		return fmt.Errorf("no numbers are called %q; they are exact and float", o.Numbers)
	case o.Threads < 0 || o.Memory < 0:
		return errors.New("threads and memory cannot be negative")
	case o.Proof != nil && o.Engine == Components:
		return errors.New("only the tetris engine writes proofs")
	case o.Proof != nil && (f.DNF || f.XORs.Len() > 0 || len(o.Assume) > 0):
		return errors.New("a proof needs plain clauses: no terms, XORs or assumptions")
	}
	seen := make(map[int]bool, len(o.Order))
	for _, v := range o.Order {
		if v < 1 || v > f.Vars {
			return fmt.Errorf("the order has variable %d, but the variables are 1 to %d", v, f.Vars)
		}
		if seen[v] {
			return fmt.Errorf("the order has variable %d twice", v)
		}
		seen[v] = true
	}
	return nil
}

func checkLiterals(f *cnf.Formula, lits []cnf.Lit) error {
	for _, l := range lits {
		if l == 0 || l.Var() > f.Vars {
			return fmt.Errorf("cannot assume %d: the variables are 1 to %d", l, f.Vars)
		}
	}
	return nil
}

func tetrisStats(s tetris.Stats) Stats {
	return Stats{Nodes: s.Nodes, Resolutions: s.Resolutions, BoxesLearned: s.Learned, CacheHits: s.MemoHits}
}

func (s *settings) stagedStats(run schedule.Stats) Stats {
	stats := Stats{
		Decisions: run.Decisions, Conflicts: run.Conflicts, CacheHits: run.CacheHits, CacheLookups: run.CacheLookups,
		CacheStores: run.CacheStores, Vars: run.Vars, Clauses: run.Clauses, Width: run.Width,
	}
	if !s.off.Has(method.Hashing) {
		stats.CollisionBound = cache.CollisionBound(run.CacheLookups, run.CacheStores, s.staged.Threads)
	}
	return stats
}

package question

import (
	"context"
	"errors"
	"maps"
	"math/big"
	"math/rand/v2"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/bdd"
	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/base/technique"
	"github.com/geosat-solver/geosat/internal/count/ddnnf"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/count/reduce"
	"github.com/geosat-solver/geosat/internal/count/schedule"
)

// Marginals returns the count, and an entry for each of the wanted variables, which must be shown.
//
// One pass over the circuit of the survivors gives theirs, and those of their equals. For the
// other defined variables there are three ways, and each is the only one in reach on some formulas:
//
//   - weigh the variable's definition on that circuit;
//   - count once more, with the variable assumed;
//   - compile a circuit of all shown variables, which gives them all at once.
//
// The cheaper of the first two takes turns with the third.
func Marginals(ctx context.Context, m problem.Mixed, wanted []int, opts schedule.Options) (problem.Count, []ddnnf.Marginal, schedule.Stats, error) {
	opts.Kept = true
	d, stats, err := CompileDefined(ctx, m, budget.Unlimited, opts)
	if err != nil {
		return problem.Count{}, nil, stats, err
	}
	t := &tally{functions: newFunctions(d, opts.Memory/8), problem: m, opts: opts, wanted: wanted, found: make([]ddnnf.Marginal, len(wanted)), stats: stats}
	if t.opts.Memory /= 2; d.Count.Satisfiable {
		err = t.run(ctx)
	}
	return d.Count, t.found, t.stats, err
}

// Ways to the marginal of a defined variable.
var (
	Definitions = technique.New("definitions")
	Recounts    = technique.New("recounts")
)

// tally is the marginals that have been found so far.
type tally struct {
	*functions
	problem problem.Mixed
	opts    schedule.Options
	stats   schedule.Stats

	wanted []int
	found  []ddnnf.Marginal // by place in wanted
	// The places that are open: those whose definitions are still to be weighed, and the others.
	unweighed, uncounted []int
}

func (t *tally) run(ctx context.Context) error {
	if err := t.takeSurvivors(ctx); err != nil || len(t.unweighed) == 0 {
		return err
	}
	if t.scales == nil {
		t.unweighed, t.uncounted = nil, t.unweighed
	}
	whole, owed := new(newCompiler(ctx, t.problem, reduce.Circuit, t.opts)), int64(0)
	defer func() { t.stats.Add(whole.Stats().Stats) }()
	// A turn is about what the first circuit took, and each variable is taken to cost what those before it did.
	for turn, full, retried := max(t.price, leastTurn), false, false; ; {
		before, open := t.spent, len(t.unweighed)+len(t.uncounted)
		var err error
		if len(t.unweighed) > 0 {
			err = t.weighSome(ctx, turn)
			// Those that were too dear get a second try, with more ticks.
			if len(t.unweighed) == 0 && !retried && !t.store.Full() {
				t.unweighed, t.uncounted, turn, retried = t.uncounted, nil, 4*turn, true
				maps.DeleteFunc(t.of, func(_ int, f bdd.Func) bool { return f == unknown })
			}
		} else if full || !t.opts.Off.Has(Recounts) {
			err = t.recountSome(ctx, turn)
		} else {
			owed = budget.Unlimited
		}
		left := int64(len(t.unweighed) + len(t.uncounted))
		if err != nil || left == 0 {
			return err
		}
		each := (t.spent-before)/max(int64(open)-left, 1) + 1
		forecast := each*int64(len(t.unweighed)) + t.price*int64(len(t.uncounted))
		if owed += min(forecast/turnsAhead, 4*turn); full || owed <= whole.Spent()+turn/2 {
			continue
		}
		circuit, _, err := whole.circuit(ctx, owed-whole.Spent())
		if full = errors.Is(err, schedule.ErrTooLarge); !full && !errors.Is(err, schedule.ErrBudget) {
			return t.takeAll(ctx, circuit, err)
		}
	}
}

const (
	leastTurn = 4 << 20 // ticks
	// turnsAhead says how a turn of the other ways is repaid to the whole circuit: by this
	// part of what they are forecast to need still.
	turnsAhead = 24
)

// set takes a marginal that lacks the chain's factor.
func (t *tally) set(place int, m ddnnf.Marginal) {
	if t.found[place] = m; !t.chain.Factor.IsInt64() || t.chain.Factor.Int64() != 1 {
		t.found[place].True = *new(big.Int).Mul(&m.True, t.chain.Factor)
	}
}

// takeSurvivors settles the variables that are constants, or equal the literal of a survivor.
func (t *tally) takeSurvivors(ctx context.Context) error {
	var places, vars []int
	var negated []bool
	for place, v := range t.wanted {
		switch l, constant, ok := t.literal(v); {
		case !ok:
			t.unweighed = append(t.unweighed, place)
		case l == 0:
			t.set(place, t.constant(constant))
		default:
			places, vars, negated = append(places, place), append(vars, l.Var()), append(negated, l < 0)
		}
	}
	marginals, err := t.descend(ctx, vars)
	for i := 0; i < len(places) && err == nil; i++ {
		if negated[i] {
			marginals[i] = t.opposite(marginals[i])
		}
		t.set(places[i], marginals[i])
	}
	// A sample of them in this order foretells the cost of the rest.
	rand.New(rand.NewPCG(0, 3)).Shuffle(len(t.unweighed), func(i, k int) { t.unweighed[i], t.unweighed[k] = t.unweighed[k], t.unweighed[i] })
	return err
}

// descend returns the marginals of some survivors. If definitions can be weighed and some
// are wanted, it readies the scales in the same pass.
func (t *tally) descend(ctx context.Context, vars []int) (all []ddnnf.Marginal, err error) {
	signed := false
	for _, w := range t.weights.Weights {
		signed = signed || w[0].Sign() < 0 || w[1].Sign() < 0
	}
	if signed || len(t.unweighed) == 0 || t.opts.Off.Has(Definitions) {
		return t.values.MarginalsOf(ctx, vars)
	}
	t.order()
	if t.scales, all, err = t.values.Scales(ctx, t.store); err != nil {
		return nil, err
	}
	return ddnnf.Pick(all, vars), nil
}

// weighSome weighs definitions for about so many ticks. It leaves those that cost more than a count.
func (t *tally) weighSome(ctx context.Context, ticks int64) error {
	for until := t.spent + ticks; len(t.unweighed) > 0 && t.spent < until && ctx.Err() == nil; t.unweighed = t.unweighed[1:] {
		place := t.unweighed[0]
		if m, ok := t.marginal(ctx, t.wanted[place], ticks); ok {
			t.set(place, m)
		} else {
			t.uncounted = append(t.uncounted, place)
		}
	}
	return context.Cause(ctx)
}

// recountSome counts with one variable after another assumed, for about so many ticks.
func (t *tally) recountSome(ctx context.Context, ticks int64) error {
	for until := t.spent + ticks; len(t.uncounted) > 0 && t.spent < until; t.uncounted = t.uncounted[1:] {
		place := t.uncounted[0]
		with, err := t.recount(ctx, cnf.Lit(t.wanted[place]))
		if err != nil {
			return err
		}
		without := problem.Count{Satisfiable: with.Value.Cmp(t.Count.Value) != 0}
		if !without.Satisfiable && len(t.problem.Rest.Weights) > 0 { // The other models may weigh 0.
			if without, err = t.recount(ctx, -cnf.Lit(t.wanted[place])); err != nil {
				return err
			}
		}
		t.found[place] = ddnnf.Marginal{True: *with.Value, CanBeFalse: without.Satisfiable, CanBeTrue: with.Satisfiable}
	}
	return nil
}

func (t *tally) recount(ctx context.Context, l cnf.Lit) (problem.Count, error) {
	count, run, err := countAfresh(ctx, t.problem.Assuming([]cnf.Lit{l}), t.opts)
	t.stats.Add(run.Stats().Stats)
	t.spent += run.Spent()
	return count, err
}

// takeAll replaces all marginals by those of a whole circuit, unless there is an error.
func (t *tally) takeAll(ctx context.Context, circuit *ddnnf.Circuit, err error) error {
	var values *ddnnf.Values
	if err == nil {
		values, err = circuit.Weigh(ctx, t.problem.Rest)
	}
	if err == nil {
		t.found, err = values.MarginalsOf(ctx, t.wanted)
	}
	return err
}

package serve

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/dpll"
	"github.com/geosat-solver/geosat/internal/base/memory"
	"github.com/geosat-solver/geosat/internal/base/wide"
	"github.com/geosat-solver/geosat/internal/cli/output"
)

// question is a request about the loaded model, with its assumptions read.
type question struct {
	*request
	choices []cnf.Lit
}

// asking makes an operation of a function that answers a question.
func asking(answer func(*loaded, context.Context, question, *reply) error) func(*Server, context.Context, *request, *reply) error {
	return func(s *Server, ctx context.Context, q *request, r *reply) error {
		if s.loaded == nil {
			return errors.New(`no model is loaded; send {"op":"load","path":"FILE"} first`)
		}
		choices, err := s.loaded.choices(q.assume)
		if err != nil {
			return fmt.Errorf(`"assume": %w`, err)
		}
		return answer(s.loaded, ctx, question{q, choices}, r)
	}
}

func (l *loaded) answerCount(ctx context.Context, q question, r *reply) error {
	result, err := l.count(ctx, q.choices)
	if err == nil {
		r.total(l.inNumbers(result))
	}
	return err
}

// inNumbers rounds a circuit's exact result if the model was loaded for floats, so that replies keep one form.
func (l *loaded) inNumbers(result dpll.Result) dpll.Result {
	if l.rounded && !result.Rounded {
		result.Rounded, result.Error = true, wide.Bound(2)
	}
	return result
}

func (l *loaded) answerMarginals(ctx context.Context, q question, r *reply) error {
	only, err := l.variables("only", l.withStates(q.only))
	if err != nil {
		return err
	}
	total, shares, err := l.marginals(ctx, q.choices, only)
	if err != nil {
		return err
	}
	r.total(l.inNumbers(total))
	w := shareWriter{reply: r, total: asFloat(total.Value), counts: q.counts == nil || *q.counts, rounded: l.rounded, written: map[big.Word]writtenShare{}}
	if l.Network != nil {
		w.total, w.evidence = big.NewFloat(1), total.Value
	}
	r.open("marginals", '[')
	for _, m := range shares {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		r.open("", '{')
		if r.integer("variable", m.Var); l.quoted(m.Var) != nil {
			r.raw("name", l.quoted(m.Var))
		}
		if w.write(m.Value); l.Network == nil {
			r.flag("core", m.Core)
			r.flag("dead", m.Dead)
		}
		r.close('}')
	}
	r.close(']')
	return nil
}

// withStates puts its states in the place of each name of a network's variable.
func (l *loaded) withStates(items []json.RawMessage) []json.RawMessage {
	if l.Network == nil || len(items) == 0 {
		return items
	}
	places := map[string]int{}
	for i, v := range l.Network.Variables {
		places[v.Name] = i
	}
	var states []json.RawMessage
	for _, item := range items {
		var name string
		_ = json.Unmarshal(item, &name) // Any other item is no variable's name.
		i, named := places[name]
		if !named {
			states = append(states, item)
		}
		for k := 0; named && k < len(l.Network.Variables[i].States); k++ {
			state, _ := json.Marshal(name + "=" + l.Network.Variables[i].States[k]) // A string always encodes.
			states = append(states, state)
		}
	}
	return states
}

// shareWriter writes counts and probabilities. Many variables have the same, which it spells once.
type shareWriter struct {
	*reply
	total           *big.Float
	evidence        *big.Rat // unless nil, a share is a posterior, and its count that times this
	counts, rounded bool
	written         map[big.Word]writtenShare // by a hash
}

// writtenShare is a value and its place in the reply.
type writtenShare struct {
	value    *big.Rat
	from, to int
}

func (w *shareWriter) write(share *big.Rat) {
	var hash big.Word
	for _, word := range share.Num().Bits() {
		hash = 31*hash + word
	}
	if w.evidence != nil {
		hash += share.Denom().Bits()[0] << 7
	}
	if old, ok := w.written[hash]; ok && old.value.Num().Cmp(share.Num()) == 0 && old.value.Denom().Cmp(share.Denom()) == 0 {
		w.text = append(w.text, w.text[old.from:old.to]...)
		return
	}
	from := len(w.text)
	if w.counts && w.evidence != nil {
		w.number("count", new(big.Rat).Mul(share, w.evidence), w.rounded)
	} else if w.counts {
		w.number("count", share, w.rounded)
	}
	w.probability(share, w.total)
	w.written[hash] = writtenShare{share, from, len(w.text)}
}

func (l *loaded) answerSample(ctx context.Context, q question, r *reply) error {
	// A seed that is made up is one that every reader of JSON can send back.
	n, seed := 1, rand.Uint64N(1<<53)
	if q.n != nil {
		n = *q.n
	}
	if q.seed != nil {
		seed = *q.seed
	}
	r.raw("seed", fmt.Append(nil, seed))
	r.open("models", '[')
	for model, err := range l.samples(ctx, q.choices, seed) {
		if err != nil {
			return err
		} else if n == 0 {
			break
		}
		line := l.models.Spell(model)
		if len(r.text)+len(line) > cap(r.text) {
			if err := memory.Reserve(2 * memory.Size(len(r.text))); err != nil {
				return err
			}
		}
		r.raw("", line[:len(line)-1])
		if n--; n == 0 {
			break
		}
	}
	r.close(']')
	return nil
}

func (l *loaded) answerOptimize(ctx context.Context, q question, r *reply) (err error) {
	goal, field, costs := dpll.Goal{Top: 1}, "minimize", q.minimize
	if q.top != nil {
		goal.Top = *q.top
	}
	if goal.Maximize = q.maximize != nil; goal.Maximize && costs != nil {
		return errors.New(`give "minimize" or "maximize", not both`)
	} else if goal.Maximize {
		field, costs = "maximize", q.maximize
	}
	if costs != nil {
		if goal.Costs, err = l.costs(costs); err != nil {
			return fmt.Errorf("%q: %w", field, err)
		}
	}
	found, err := l.optimize(ctx, q.choices, goal)
	// When the time is over, the best so far is an answer too.
	if err != nil && (len(found) == 0 || ctx.Err() == nil || classify(context.Cause(ctx)).code != timedOut) {
		return err
	}
	best := output.Best{Models: found, Weights: costs == nil, Rounded: l.rounded}
	put(r, "status", best.Status(err == nil))
	r.open("models", '[')
	for _, model := range found {
		r.open("", '{')
		put(r, "value", best.Value(model))
		r.flag("proved", model.Proved)
		r.splice(l.models.Spell(model.Model))
		r.close('}')
	}
	r.close(']')
	return nil
}

// costs reads the name of an attribute, or literals with their costs.
func (l *loaded) costs(text []byte) (map[cnf.Lit]*big.Rat, error) {
	var attribute string
	if !decode(text, &attribute) {
		return l.numbers(text)
	}
	if l.Features == nil {
		return nil, errors.New("only a feature model has attributes; give each literal its cost")
	}
	byVariable, err := l.Features.Costs(attribute)
	costs := map[cnf.Lit]*big.Rat{}
	for v, cost := range byVariable {
		costs[cnf.Lit(v)] = cost
	}
	return costs, err
}

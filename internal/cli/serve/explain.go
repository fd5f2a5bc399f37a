package serve

import (
	"context"
	"errors"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/productline/explain"
)

func (l *loaded) answerExplain(ctx context.Context, q question, r *reply) error {
	if err := l.readyExplainer(); err != nil {
		return err
	}
	report, err := l.explainer.Analyze(ctx, q.choices)
	if err != nil {
		return err
	}
	if r.flag("possible", report != nil); report != nil {
		l.putVariables(r, "core", report.Core)
		l.putVariables(r, "dead", report.Dead)
		l.putVariables(r, "false_optional", report.FalseOptional)
		r.open("together", '[')
		for _, set := range report.Together {
			l.putVariables(r, "", set)
		}
		r.close(']')
		return nil
	}
	conflict, err := l.explainer.Why(ctx, q.choices)
	if err != nil {
		return err
	}
	if l.Network != nil {
		conflict.Reasons = nil // They would be clauses that the user never wrote.
	}
	l.putChoices(r, "choices", conflict.Choices)
	r.open("reasons", '[')
	for _, reason := range conflict.Reasons {
		r.open("", '{')
		put(r, "file", reason.File)
		r.integer("line", reason.Line)
		put(r, "text", reason.Text)
		r.close('}')
	}
	r.close(']')
	l.putChoices(r, "take_back", conflict.TakeBack)
	return nil
}

func (l *loaded) readyExplainer() (err error) {
	f := l.Formula
	switch {
	case l.explainer != nil:
		return nil
	case l.Circuit != nil:
		return errors.New("a circuit has no constraints to explain by; load the formula that it was compiled from")
	case l.Network != nil:
		if f, err = l.Network.Formula(); err != nil {
			return err
		}
	}
	l.explainer, err = explain.New(f, l.Features)
	return err
}

// putVariable adds a variable's name, or its number if it has none of its own.
func (w vocabulary) putVariable(r *reply, v int) {
	if name := w.quoted(v); name != nil {
		r.raw("", name)
	} else {
		r.integer("", v)
	}
}

func (w vocabulary) putVariables(r *reply, field string, vars []int) {
	r.open(field, '[')
	for _, v := range vars {
		w.putVariable(r, v)
	}
	r.close(']')
}

// putChoices adds literals as the pairs that a request may assume.
func (w vocabulary) putChoices(r *reply, field string, lits []cnf.Lit) {
	r.open(field, '[')
	for _, l := range lits {
		r.open("", '[')
		w.putVariable(r, l.Var())
		r.flag("", l > 0)
		r.close(']')
	}
	r.close(']')
}

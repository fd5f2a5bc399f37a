package cnf

import (
	"fmt"
	"slices"
	"strconv"
)

// taskLines gathers the lines that say what to count. They may come before the
// header, so their variables are checked at the end.
type taskLines struct {
	stated     Task
	statedLine int
	shown      []int
	shownLine  int
	largest    struct{ variable, line int } // over show and weight lines
}

func (p *parser) readTask() error {
	word := p.keyword()
	task, err := ParseTask(word)
	if err != nil {
		if word == "" || p.keyword() != "" {
			return nil // A sentence that begins with "t".
		}
		return p.fail(err)
	}
	if t := &p.task; t.statedLine != 0 && t.stated != task {
		return p.fail(fmt.Errorf("task %v contradicts task %v on line %d", task, t.stated, t.statedLine))
	}
	p.task.stated, p.task.statedLine = task, p.line
	return nil
}

func (p *parser) readShown() error {
	if p.task.shownLine == 0 {
		p.task.shownLine = p.line
	}
	for word := p.word(); word != "" && word != "c"; word = p.word() {
		if word == "0" {
			continue
		}
		l, err := p.mention(word)
		if err != nil || l < 0 {
			return p.fail(fmt.Errorf("%s is not a variable that can be shown", quote(word)))
		}
		if p.task.shown = append(p.task.shown, l.Var()); len(p.task.shown) > 2*MaxVars {
			p.task.shown = sortedSet(p.task.shown)
		}
	}
	p.skipLine()
	return nil
}

// mention reads a literal of a show or weight line.
func (p *parser) mention(word string) (Lit, error) {
	n, err := strconv.ParseInt(word, 10, 32)
	if err != nil || n == 0 || max(n, -n) > MaxVars {
		return 0, fmt.Errorf("%s is not a literal", quote(word))
	}
	if largest := &p.task.largest; Lit(n).Var() > largest.variable {
		largest.variable, largest.line = Lit(n).Var(), p.line
	}
	return Lit(n), nil
}

// settleTask picks the task and keeps the projection and weights that it uses.
func (p *parser) settleTask() error {
	f, t := p.f, &p.task
	if t.largest.variable > f.Vars {
		return p.errorAt(t.largest.line, fmt.Errorf("variable %d is out of range: the header declares %d variables", t.largest.variable, f.Vars))
	}
	for _, v := range p.opts.Show {
		if v < 1 || v > f.Vars {
			return p.errorAt(max(p.header.line, 1), fmt.Errorf("cannot show variable %d: the variables are 1 to %d", v, f.Vars))
		}
	}
	projected, weighted := t.shownLine != 0, p.weights.line != 0
	if t.statedLine != 0 {
		projected, weighted = t.stated.Projected(), t.stated.Weighted()
	}
	if p.opts.Show != nil {
		projected, t.shown = true, slices.Clone(p.opts.Show)
	}
	if task := p.opts.Task; task != nil {
		projected, weighted = task.Projected(), task.Weighted()
	}
	if projected {
		f.Task, f.Shown = PMC, sortedSet(t.shown)
	}
	if weighted {
		f.Task += WMC
	}
	switch {
	case projected && t.shownLine == 0 && p.opts.Show == nil:
		p.warn(max(t.statedLine, 1), fmt.Sprintf("the task is %v but no line shows a variable, so only satisfiability counts", f.Task))
	case !projected && t.shownLine != 0:
		p.warn(t.shownLine, fmt.Sprintf("the task is %v, so the shown variables are ignored", f.Task))
	}
	if weighted {
		return p.settleWeights()
	}
	if p.weights.line != 0 {
		p.warn(p.weights.line, fmt.Sprintf("the task is %v, so the weights are ignored", f.Task))
	}
	return nil
}

func sortedSet(vars []int) []int {
	slices.Sort(vars)
	return slices.Compact(vars)
}

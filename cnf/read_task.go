package cnf

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// taskLines gathers the lines that say what to count. They may come before the
// header, so their variables are checked at the end.
type taskLines struct {
	stated     Task
	statedLine int
	shown      varSet
	shownLine  int
	defined    varSet                       // by the shown variables, says "c p optshow"; nil without such a line
	crLine     int                          // the first "cr … 0"
	largest    struct{ variable, line int } // over show and weight lines

	auxiliaryLine int
	// There is a line "c max … 0" of Max#SAT, and a line "c p show".
	maximized, showLine bool
}

// readTask reads the line after "c t". Programs write their task there, and people
// explain a parameter: "c t 2", "c t is time", or with a capital, "c T steps".
func (p *parser) readTask(capital bool) error {
	word := p.keyword()
	task, err := ParseTask(word)
	if err != nil {
		counting, alone := strings.Contains(word, "mc"), p.keyword() == ""
		switch {
		case strings.Contains(word, "complex") && (counting || alone):
			p.weights.markComplex(p.line)
		case word == "" || word[0] < 'a' || word[0] > 'z' || !alone || capital && !counting:
		case p.opts.Task != nil:
			p.warn(p.line, fmt.Sprintf("the task is %v, so task %s is ignored", p.opts.Task, quote(word)))
		default:
			return p.fail(fmt.Errorf("%w; if the line is only a remark, give --mode", err))
		}
		return nil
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
	return p.readVariables(&p.task.shown)
}

// readVariables adds the rest of the line to a set, which is then not nil.
func (p *parser) readVariables(set *varSet) error {
	if *set == nil {
		*set = varSet{}
	}
	for word := p.word(); word != "" && word != "c"; word = p.word() {
		if word == "0" {
			continue
		}
		l, err := p.mention(word)
		if err != nil || l < 0 {
			return p.fail(fmt.Errorf("%s is not a variable that can be shown", quote(word)))
		}
		set.add(l.Var())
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
	replaced, err := p.replaceShown()
	if err != nil {
		return err
	}
	weightLine := cmp.Or(p.weights.line, p.weights.complexLine)
	if p.weights.complexLine != 0 && t.maximized && !t.showLine && t.shownLine != 0 && !replaced && p.opts.Task == nil && !t.stated.Projected() {
		p.warn(t.shownLine, `beside "c max", "c ind" is taken for part of another program's question, and all variables count; --mode pwmc projects on it`)
		t.shownLine = 0
	}
	projected, weighted := t.shownLine != 0, weightLine != 0
	if t.statedLine != 0 {
		// Arjun may keep its input's "c t mc" although its output needs the projection.
		projected, weighted = t.stated.Projected() || projected && t.defined != nil, t.stated.Weighted()
	}
	projected = projected || replaced
	if task := p.opts.Task; task != nil {
		projected, weighted = task.Projected(), task.Weighted()
	}
	if !weighted && p.multiplier.complex != nil {
		return p.errorAt(p.weights.complexLine, errors.New("a complex multiplier needs a weighted task, as complex weights do"))
	}
	if weighted && p.weights.complexLine != 0 && !p.opts.Complex {
		return p.errorAt(p.weights.complexLine, fmt.Errorf("%w; --mode mc or pmc counts without weights", errComplex))
	}
	if projected {
		f.Task = PMC
	}
	if weighted {
		f.Task += WMC
	}
	switch {
	case projected && t.shownLine == 0 && !replaced:
		p.warn(max(t.statedLine, 1), fmt.Sprintf("the task is %v but no line shows a variable, so only satisfiability counts", f.Task))
	case !projected && t.shownLine != 0:
		p.warn(t.shownLine, fmt.Sprintf("the task is %v, so the shown variables are ignored", f.Task))
	}
	if t.crLine != 0 && !replaced {
		p.warn(t.crLine, `"cr … 0" is taken for a comment; to project on its variables, write "c p show … 0" or give --show`)
	}
	if weighted {
		if t.shownLine != 0 && !replaced {
			p.showWeightedDefined()
		}
		if err = p.settleWeights(); err == nil && p.weights.complexLine != 0 {
			p.settleImaginary()
		}
	} else if weightLine != 0 {
		p.warn(weightLine, fmt.Sprintf("the task is %v, so the weights are ignored", f.Task))
	}
	if err == nil && projected {
		if f.Shown, err = t.shown.sorted(); err != nil {
			return p.errorAt(max(t.shownLine, 1), err)
		}
	}
	return err
}

// replaceShown puts the caller's shown variables, if any, in place of the file's.
func (p *parser) replaceShown() (replaced bool, err error) {
	show := p.opts.Show
	if p.opts.ShowFunc != nil {
		if show, err = p.opts.ShowFunc(p.f); err != nil {
			return false, err
		}
	} else if show == nil {
		return false, nil
	}
	p.task.shown = nil
	for _, v := range show {
		if v < 1 || v > p.f.Vars {
			return false, p.errorAt(max(p.header.line, 1), fmt.Errorf("cannot show variable %d: the variables are 1 to %d", v, p.f.Vars))
		}
		p.task.shown.add(v)
	}
	return true, nil
}

// showWeightedDefined makes the weights of defined variables count. Showing such
// a variable adds no assignment, since the shown ones fix its value.
func (p *parser) showWeightedDefined() {
	for _, g := range p.weights.given {
		if v := g.lit.Var(); p.task.defined.has(v) {
			p.task.shown.add(v)
		}
	}
}

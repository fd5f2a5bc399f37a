package main

import (
	"fmt"
	"os"
	"sync"
	"time"

	"golang.org/x/term"

	"github.com/geosat-solver/geosat/dpll"
	"github.com/geosat-solver/geosat/internal/base/memory"
)

// progress keeps the latest word from a run and, once the run has passed a
// second, shows it on one line of standard error if that is a terminal.
type progress struct {
	start time.Time

	mu      sync.Mutex
	latest  dpll.Progress
	timer   *time.Timer // nil if there is no line, or no more
	columns int         // that the line has covered
}

func startProgress(visible bool) *progress {
	p := &progress{start: time.Now(), latest: dpll.Progress{Phase: "reading"}}
	if visible && term.IsTerminal(int(os.Stderr.Fd())) {
		p.mu.Lock()
		defer p.mu.Unlock()
		p.timer = time.AfterFunc(time.Second, p.draw)
	}
	return p
}

func (p *progress) update(latest dpll.Progress) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.latest = latest
}

func (p *progress) draw() {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.timer == nil {
		return
	}
	used := memory.Used()
	line := fmt.Sprintf("%v  %s  %v", time.Since(p.start).Truncate(time.Second), p.latest.Phase, &used)
	switch s := p.latest.Stats; p.latest.Engine {
	case dpll.Tetris:
		line += fmt.Sprintf("  %d nodes  %d resolutions", s.Nodes, s.Resolutions)
	case dpll.Components:
		line += fmt.Sprintf("  %d decisions  %d conflicts", s.Decisions, s.Conflicts)
	}
	p.columns = max(p.columns, len(line))
	if width, _, err := term.GetSize(int(os.Stderr.Fd())); err == nil && width > 1 {
		p.columns = min(p.columns, width-1)
	}
	fmt.Fprintf(os.Stderr, "%-*.*s\r", p.columns, p.columns, line)
	p.timer.Reset(200 * time.Millisecond)
}

// stop wipes the line and returns the last word and the time taken.
func (p *progress) stop() (dpll.Progress, time.Duration) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.timer != nil {
		p.timer.Stop()
		if p.timer = nil; p.columns > 0 {
			fmt.Fprintf(os.Stderr, "%*s\r", p.columns, "")
		}
	}
	return p.latest, time.Since(p.start)
}

package output

import (
	"fmt"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/term"

	"github.com/geosat-solver/geosat/dpll"
	"github.com/geosat-solver/geosat/internal/base/memory"
)

// Progress is one line of standard error that says what a command is doing. It
// appears once the command has run for a second, and only on a terminal. Its
// methods may be called from any goroutine.
type Progress struct {
	start time.Time

	mu            sync.Mutex
	phase, detail string
	timer         *time.Timer // nil if there is no line, or no more
	columns       int         // that the line has covered
}

// StartProgress starts the clock, in the phase "reading". Unless visible, no line is drawn.
func StartProgress(visible bool) *Progress {
	p := &Progress{start: time.Now(), phase: "reading"}
	if visible && term.IsTerminal(int(os.Stderr.Fd())) {
		p.mu.Lock()
		defer p.mu.Unlock()
		p.timer = time.AfterFunc(time.Second, p.draw)
	}
	return p
}

// Set names the phase, such as "searching", and gives a short detail, such as
// "12 of 40 parts", which may be empty.
func (p *Progress) Set(phase, detail string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.phase, p.detail = phase, detail
}

func (p *Progress) draw() {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.timer == nil {
		return
	}
	used := memory.Used()
	line := fmt.Sprintf("%v  %s  %v", time.Since(p.start).Truncate(time.Second), p.phase, &used)
	if p.detail != "" {
		line += "  " + p.detail
	}
	p.columns = max(p.columns, len(line))
	if width, _, err := term.GetSize(int(os.Stderr.Fd())); err == nil && width > 1 {
		p.columns = min(p.columns, width-1)
	}
	fmt.Fprintf(os.Stderr, "%-*.*s\r", p.columns, p.columns, line)
	p.timer.Reset(200 * time.Millisecond)
}

// Elapsed returns the time since the start.
func (p *Progress) Elapsed() time.Duration { return time.Since(p.start) }

// Stop wipes the line and returns the time taken.
func (p *Progress) Stop() time.Duration {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.timer != nil {
		p.timer.Stop()
		if p.timer = nil; p.columns > 0 {
			fmt.Fprintf(os.Stderr, "%*s\r", p.columns, "")
		}
	}
	return time.Since(p.start)
}

// EngineProgress is a [Progress] that follows an engine and keeps its last word.
type EngineProgress struct {
	*Progress
	latest atomic.Pointer[dpll.Progress]
}

// StartEngineProgress is [StartProgress] for a command that runs an engine.
func StartEngineProgress(visible bool) *EngineProgress {
	p := &EngineProgress{Progress: StartProgress(visible)}
	p.latest.Store(new(dpll.Progress))
	return p
}

// Update serves as [dpll.Options.Progress].
func (p *EngineProgress) Update(latest dpll.Progress) {
	p.latest.Store(&latest)
	detail := ""
	switch s := latest.Stats; latest.Engine {
	case dpll.Tetris:
		detail = fmt.Sprintf("%d nodes  %d resolutions", s.Nodes, s.Resolutions)
	case dpll.Components:
		detail = fmt.Sprintf("%d decisions  %d conflicts", s.Decisions, s.Conflicts)
	}
	p.Set(latest.Phase, detail)
}

// Stop wipes the line and returns the engine's last word and the time taken.
func (p *EngineProgress) Stop() (dpll.Progress, time.Duration) {
	elapsed := p.Progress.Stop()
	return *p.latest.Load(), elapsed
}

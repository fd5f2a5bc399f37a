// Command certificates times "count --certificate" and "check" on each file, on one
// thread, and fails if the two disagree or a certificate is rejected. Beside them it
// times "compile", and any chain of other programs. It needs a Unix shell.
//
//	go run ./benchmarks/certificates [-limit 60s] [-peer COMMAND] [-judge COMMAND] FILE…
package main

import (
	"context"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"github.com/geosat-solver/geosat/benchmarks/internal/timed"
)

// The commands run in a directory of their own, with the formula as $1 and geosat as $2.
const (
	certify = `"$2" count --threads 1 "$1" --certificate proof.scpog`
	check   = `"$2" check "$1" proof.scpog`
	compile = `"$2" compile --threads 1 "$1" -o circuit.nnf`
)

var exactLine = regexp.MustCompile(`(?m)^c s exact .*$`)

type benchmark struct {
	geosat, judge, peer string
	limit               time.Duration
	judgeMiB            float64
	jobs                int
}

// row is what each command made of a file.
type row struct {
	written, checked, compiled, peer, judged outcome
	mib                                      float64
}

func main() {
	var b benchmark
	flag.StringVar(&b.geosat, "geosat", "", "the binary to time (default: build one)")
	flag.DurationVar(&b.limit, "limit", time.Minute, "time for a file, writing and checking together")
	flag.IntVar(&b.jobs, "jobs", 1, "files at a time")
	flag.StringVar(&b.judge, "judge", "", `another checker, as a shell command on "$1" and proof.scpog that prints "s VERIFIED"`)
	flag.Float64Var(&b.judgeMiB, "judge-mib", 50, "the largest certificate to give to that checker")
	flag.StringVar(&b.peer, "peer", "", `another chain, as a shell command on the formula "$1" that fails if the chain does`)
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := timed.InScratch(ctx, &b.geosat, func(dir string) error { return b.all(ctx, dir, flag.Args()) })
	if stop(); err != nil {
		fmt.Fprintln(os.Stderr, "certificates:", err)
		os.Exit(1)
	}
}

func (b *benchmark) all(ctx context.Context, scratch string, paths []string) error {
	fmt.Println("file\twrite\tcheck\tMiB\tcompile\tpeer\tjudge")
	rows := make([]row, len(paths))
	err := timed.EachFile(ctx, os.Stdout, scratch, b.jobs, paths, func(ctx context.Context, i int, formula string) (string, error) {
		r, err := b.one(ctx, formula)
		rows[i] = r
		return fmt.Sprintf("%s\t%v\t%v\t%.1f\t%v\t%v\t%v", filepath.Base(paths[i]), r.written, r.checked, r.mib, r.compiled, r.peer, r.judged), err
	})
	if err != nil {
		return err
	}
	var certified, byPeer, judged int
	var ratios timed.Ratios
	for _, r := range rows {
		for total, o := range map[*int]outcome{&certified: r.checked, &byPeer: r.peer, &judged: r.judged} {
			if o.finished {
				*total++
			}
		}
		if r.compiled.finished {
			ratios = append(ratios, float64(r.written.took+r.checked.took)/float64(r.compiled.took))
		}
	}
	fmt.Printf("%d of %d certified and checked in %v; %d by the peer; %d accepted by the judge\n", certified, len(paths), b.limit, byPeer, judged)
	fmt.Println("time over compile's:", ratios)
	return nil
}

func (b *benchmark) one(ctx context.Context, formula string) (r row, err error) {
	run := func(command string, limit time.Duration) (o outcome) {
		if command == "" || err != nil {
			return o
		}
		var text strings.Builder
		var usage timed.Usage
		usage, err = timed.RunIn(ctx, filepath.Dir(formula), limit, &text, []string{"sh", "-c", "exec 2>&1; " + command, "sh", formula, b.geosat})
		return outcome{err == nil && !usage.Failed, time.Duration(usage.Seconds * float64(time.Second)), text.String()}
	}
	r.peer = run(b.peer, b.limit)
	if r.written = run(certify, b.limit); !r.written.finished {
		return r, err
	}
	r.checked = run(check, max(b.limit-r.written.took, time.Second))
	count := exactLine.FindString(r.written.text)
	if strings.Contains(r.checked.text, "s NOT VERIFIED") || r.checked.finished && exactLine.FindString(r.checked.text) != count {
		return r, fmt.Errorf("counted %q, but check says:\n%s", count, r.checked.text)
	}
	if r.checked.finished = r.checked.finished && r.written.took+r.checked.took <= b.limit; r.checked.finished {
		r.compiled = run(compile, b.limit)
	}
	info, statErr := os.Stat(filepath.Join(filepath.Dir(formula), "proof.scpog"))
	if statErr != nil {
		return r, statErr
	}
	if r.mib = float64(info.Size()) / (1 << 20); r.mib <= b.judgeMiB {
		if r.judged = run(b.judge, b.limit); r.judged.finished && !strings.Contains(r.judged.text, "s VERIFIED") {
			return r, fmt.Errorf("the judge says:\n%s", r.judged.text)
		}
	}
	return r, err
}

// outcome is what a command printed and took.
type outcome struct {
	finished bool
	took     time.Duration
	text     string
}

// String gives "-" for a command that did not finish or was not run.
func (o outcome) String() string {
	if !o.finished {
		return "-"
	}
	return fmt.Sprintf("%.2f", o.took.Seconds())
}

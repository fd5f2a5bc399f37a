// Command certificates times "count --certificate" and "check" on each file, in
// CPU seconds on one thread, and fails if the two disagree or a certificate is
// rejected. Beside them it times "compile", and any chain of other programs. It
// needs a Unix shell, and deletes each certificate when it is done with it.
//
//	go run ./benchmarks/certificates [-limit 60] [-peer COMMAND]… [-judge COMMAND] FILE…
package main

import (
	"bytes"
	"context"
	"flag"
	"fmt"
	"math"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"github.com/geosat-solver/geosat/benchmarks/internal/timed"
	"github.com/geosat-solver/geosat/internal/base/process"
)

// The commands run in a directory of their own, with the formula as $1 and geosat as $2.
const (
	certify = `"$2" count --threads 1 "$1" --certificate proof.scpog`
	check   = `"$2" check "$1" proof.scpog`
	compile = `"$2" compile --threads 1 "$1" -o circuit.nnf`
)

// patience is how many times the CPU limit a command may take on the clock.
const patience = 20

var exactLine = regexp.MustCompile(`(?m)^c s exact .*$`)

type benchmark struct {
	geosat, judge string
	peer          []string
	limit         float64
	judgeMiB      float64
	compiles      bool

	certified, byPeer, judged int
	logRatios                 []float64
}

func main() {
	var b benchmark
	flag.StringVar(&b.geosat, "geosat", "", "the binary to time (default: build one)")
	flag.Float64Var(&b.limit, "limit", 60, "CPU seconds for a file, writing and checking together")
	flag.BoolVar(&b.compiles, "compile", true, "time compile on the files that were certified")
	flag.StringVar(&b.judge, "judge", "", `another checker, as a shell command on "$1" and proof.scpog that prints "s VERIFIED"`)
	flag.Float64Var(&b.judgeMiB, "judge-mib", 50, "the largest certificate to give to that checker")
	flag.Func("peer", `the next shell command of another chain, on the formula "$1"; it must fail if that chain does`, func(command string) error {
		b.peer = append(b.peer, command)
		return nil
	})
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := timed.InScratch(ctx, &b.geosat, func(dir string) error { return b.all(ctx, dir, flag.Args()) })
	if stop(); err != nil {
		fmt.Fprintln(os.Stderr, "certificates:", err)
		os.Exit(1)
	}
}

func (b *benchmark) all(ctx context.Context, scratch string, paths []string) (err error) {
	if b.geosat, err = filepath.Abs(b.geosat); err != nil {
		return err
	}
	fmt.Println("file\twrite\tcheck\tMiB\tcompile\tpeer\tjudge\tcount")
	for _, path := range paths {
		row, err := b.one(ctx, filepath.Join(scratch, "run"), path)
		if err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
		fmt.Println(strings.Join(row, "\t"))
	}
	fmt.Printf("%d of %d certified and checked in %g s; %d by the peer; %d accepted by the judge\n", b.certified, len(paths), b.limit, b.byPeer, b.judged)
	if n := len(b.logRatios); n > 0 {
		var sum float64
		for _, ratio := range b.logRatios {
			sum += ratio
		}
		fmt.Printf("%.2f times compile, in the geometric mean of %d\n", math.Exp(sum/float64(n)), n)
	}
	return nil
}

// one returns a file's row, in which "-" is not finished or not run.
func (b *benchmark) one(ctx context.Context, dir, path string) ([]string, error) {
	if err := os.Mkdir(dir, 0o700); err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	formula, err := timed.Unpack(ctx, path, dir)
	if err != nil {
		return nil, err
	}
	run := func(command string, seconds float64) outcome { return b.run(ctx, dir, formula, command, seconds) }
	var checked, compiled outcome
	size, verdict, count := "-", "-", "-"
	written := run(certify, b.limit)
	if written.finished {
		checked = run(check, b.limit-written.seconds)
		if count = exactLine.FindString(written.text); strings.Contains(checked.text, "s NOT VERIFIED") || checked.finished && exactLine.FindString(checked.text) != count {
			return nil, fmt.Errorf("counted %q, but check says:\n%s", count, checked.text)
		}
		info, err := os.Stat(filepath.Join(dir, "proof.scpog"))
		if err != nil {
			return nil, err
		}
		mib := float64(info.Size()) / (1 << 20)
		if size = fmt.Sprintf("%.1f", mib); b.judge != "" && mib <= b.judgeMiB {
			if judged := run(b.judge, b.limit); strings.Contains(judged.text, "s VERIFIED") {
				b.judged, verdict = b.judged+1, judged.String()
			} else if judged.text != "" {
				verdict = fmt.Sprintf("%.80q", judged.text)
			}
		}
	}
	if checked.finished {
		if b.certified++; b.compiles {
			compiled = run(compile, b.limit)
		}
		if compiled.finished && compiled.seconds > 0 {
			b.logRatios = append(b.logRatios, math.Log((written.seconds+checked.seconds)/compiled.seconds))
		}
	}
	var chain outcome
	for _, command := range b.peer {
		step := run(command, b.limit-chain.seconds)
		if chain.seconds, chain.finished = chain.seconds+step.seconds, step.finished; !step.finished {
			break
		}
	}
	if chain.finished {
		b.byPeer++
	}
	return []string{filepath.Base(path), written.String(), checked.String(), size, compiled.String(), chain.String(), verdict, count[strings.LastIndex(count, " ")+1:]}, ctx.Err()
}

// outcome is what a command printed, and the CPU time that it and its children took.
type outcome struct {
	finished bool
	seconds  float64
	text     string
}

func (o outcome) String() string {
	if !o.finished {
		return "-"
	}
	return fmt.Sprintf("%.2f", o.seconds)
}

func (b *benchmark) run(ctx context.Context, dir, formula, command string, seconds float64) outcome {
	ctx, cancel := context.WithTimeout(ctx, time.Duration(patience*b.limit*float64(time.Second)))
	defer cancel()
	cmd := exec.CommandContext(ctx, "sh", "-c", fmt.Sprintf("ulimit -t %d; %s", int(max(math.Ceil(seconds), 1)), command), "sh", formula, b.geosat)
	var text bytes.Buffer
	cmd.Dir, cmd.Stdout, cmd.Stderr, cmd.WaitDelay = dir, &text, &text, time.Second
	err := process.Run(cmd)
	if cmd.ProcessState == nil {
		return outcome{text: err.Error()}
	}
	used := (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds()
	return outcome{err == nil && used <= seconds, used, text.String()}
}

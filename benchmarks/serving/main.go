// Command serving measures geosat serve on a model: all marginals after a new choice, the
// memory over many requests, and a count from Go beside one from Python. Every count is checked
// against a counter that uses no circuit, and every marginal that is then chosen against the next total.
package main

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"time"

	"github.com/geosat-solver/geosat/benchmarks/internal/timed"
	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/dpll"
	"github.com/geosat-solver/geosat/internal/model"
)

func main() {
	geosat := flag.String("geosat", "", "the program to time (default: build it)")
	python := flag.String("python", "", "a Python `interpreter` in which the package is installed")
	choices := flag.Int("choices", 200, "choices after which to ask for all marginals")
	requests := flag.Int("requests", 10_000, "requests over which to watch the memory; a tenth are bad")
	flag.Parse()
	err := timed.InScratch(context.Background(), geosat, func(string) error {
		if flag.NArg() != 1 || *choices < 1 {
			return errors.New("give one model, and at least one choice")
		}
		return run(*geosat, *python, flag.Arg(0), *choices, *requests)
	})
	if err != nil {
		fmt.Fprintln(os.Stderr, "serving:", err)
		os.Exit(1)
	}
}

func run(geosat, python, path string, choices, requests int) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	f, err := model.ReadFormula(context.Background(), file, cnf.ReadOptions{Name: path})
	if err != nil {
		return err
	}
	if err := session(geosat, path, func(s *server) error { return s.configure(f, choices) }); err != nil {
		return err
	}
	for _, n := range []int{requests / 10, requests} {
		if err := session(geosat, path, func(s *server) error { return s.flood(f.Own(), n) }); err != nil {
			return err
		}
	}
	return compareCounts(f, python, path)
}

// server is a running geosat serve.
type server struct {
	in  io.Writer
	out *bufio.Reader
}

type reply struct {
	OK        bool
	Count     string
	Marginals []struct {
		Variable   cnf.Lit
		Count      string
		Core, Dead bool
	}
}

// session runs some work on a new server, and prints the peak of its memory.
func session(geosat, path string, work func(*server) error) error {
	cmd := exec.Command(geosat, "serve", "--attached", "--threads", "1", path)
	cmd.Stderr = os.Stderr
	in, inErr := cmd.StdinPipe()
	out, outErr := cmd.StdoutPipe()
	if err := errors.Join(inErr, outErr, cmd.Start()); err != nil {
		return err
	}
	s := &server{in, bufio.NewReaderSize(out, 1<<20)}
	_, _, err := s.ask(`{"op":"info"}`)
	if err == nil {
		err = work(s)
	}
	if err = errors.Join(err, in.Close(), cmd.Wait()); err == nil {
		fmt.Printf("; peak %.0f MiB\n", timed.PeakMiB(cmd.ProcessState))
	}
	return err
}

// ask returns a reply, and the time until its last byte had come.
func (s *server) ask(request string) (r reply, took time.Duration, err error) {
	start := time.Now()
	if _, err := io.WriteString(s.in, request+"\n"); err != nil {
		return r, 0, err
	}
	line, err := s.out.ReadBytes('\n')
	if took = time.Since(start); err == nil {
		err = json.Unmarshal(line, &r)
	}
	return r, took, err
}

func summary(times []time.Duration) string {
	slices.Sort(times)
	ms := func(i int) float64 { return times[i].Seconds() * 1000 }
	return fmt.Sprintf("median %.3f ms, nine in ten within %.3f ms, at most %.3f ms", ms(len(times)/2), ms(len(times)*9/10), ms(len(times)-1))
}

// configure makes one open choice after another, and starts over after twenty.
func (s *server) configure(f *cnf.Formula, choices int) error {
	counter, err := dpll.NewCounter(f, dpll.Options{Threads: 1, Disable: []string{"circuit"}})
	if err != nil {
		return err
	}
	var (
		chosen   []cnf.Lit
		times    []time.Duration
		promised string
	)
	for r := rand.New(rand.NewPCG(1, 1)); len(times) < choices; {
		assume, _ := json.Marshal(chosen) // Numbers always encode.
		got, took, err := s.ask(fmt.Sprintf(`{"op":"marginals","assume":%s}`, assume))
		want, countErr := counter.Count(context.Background(), chosen...)
		if err := errors.Join(err, countErr); err != nil {
			return err
		}
		if got.Count != want.Value.RatString() || promised != "" && got.Count != promised {
			return fmt.Errorf("under %v the count is %v, but serve gave %q after the marginal %q", chosen, want.Value, got.Count, promised)
		}
		times = append(times, took)
		r.Shuffle(len(got.Marginals), func(i, k int) { got.Marginals[i], got.Marginals[k] = got.Marginals[k], got.Marginals[i] })
		before := chosen
		chosen, promised = nil, ""
		for _, m := range got.Marginals {
			if !m.Core && !m.Dead && len(before) < 20 {
				chosen, promised = append(before, m.Variable), m.Count
				break
			}
		}
	}
	fmt.Print("all marginals after a new choice: ", summary(times))
	return nil
}

// flood sends requests of every kind.
func (s *server) flood(vars, requests int) error {
	r := rand.New(rand.NewPCG(2, 2))
	for i := range requests {
		op := []string{`"count"`, `"count"`, `"sample"`, `"count"`, `"marginals","only":[1,2]`}[i%5]
		if i%100 < 3 {
			op = []string{`"marginals"`, `"explain"`, `"optimize","minimize":{"1":1,"2":-1}`}[i%100]
		}
		request := fmt.Sprintf(`{"id":%d,"op":%s,"assume":[%d,%d]}`, i, op, 1+r.IntN(vars), -1-r.IntN(vars))
		if i%10 == 9 {
			request = []string{request[:len(request)/2], `{"op":"count","assume":["no such ` + strconv.Itoa(i) + `"]}`, `{"op":"cuont"}`}[i%3]
		}
		if got, _, err := s.ask(request); err != nil || got.OK == (i%10 == 9) {
			return errors.Join(fmt.Errorf("%s got the wrong kind of reply", request), err)
		}
	}
	fmt.Printf("%d requests, a tenth of them bad", requests)
	return nil
}

// countInPython prints the nanoseconds and the value of a count under each of the first variables.
const countInPython = `
import sys, time, geosat
with geosat.Model(sys.argv[1], threads=1, compile=True) as model:
    for v in range(1, int(sys.argv[2]) + 1):
        start = time.perf_counter_ns()
        count = model.count([v])
        print(time.perf_counter_ns() - start, count)
`

// compareCounts times the same counts on a circuit in this process, and through Python.
func compareCounts(f *cnf.Formula, python, path string) error {
	ctx, vars := context.Background(), min(f.Own(), 1000)
	circuit, err := dpll.Compile(ctx, f, dpll.Options{Threads: 1})
	if err != nil || python == "" {
		return err
	}
	cmd := exec.Command(python, "-X", "int_max_str_digits=0", "-c", countInPython, path, strconv.Itoa(vars))
	cmd.Stderr = os.Stderr
	printed, err := cmd.Output()
	if err != nil {
		return err
	}
	lines := bytes.NewReader(printed)
	inGo, inPython := make([]time.Duration, vars), make([]time.Duration, vars)
	for i := range vars {
		start := time.Now()
		want, err := circuit.Count(ctx, cnf.Lit(i+1))
		inGo[i] = time.Since(start)
		var got string
		if _, scanErr := fmt.Fscan(lines, &inPython[i], &got); err != nil || scanErr != nil || got != want.Value.RatString() {
			return errors.Join(fmt.Errorf("under %d Python counts %q", i+1, got), err, scanErr)
		}
	}
	fmt.Printf("a count from Go: %s\na count from Python: %s\n", summary(inGo), summary(inPython))
	return nil
}

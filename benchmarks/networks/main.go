// Command networks times geosat's inference beside toulbar2's and pyAgrum's, on one thread
// each, and fails if an answer of geosat's is wrong.
//
//	go run ./benchmarks/networks -toulbar2 /path/toulbar2 -python /path/python
//
// Python must have pyAgrum. A rival that is not named is left out. The kinds of question are
// PR, MAR and MPE for UAI files, BIF, complex, and wmc, where floats meet exact arithmetic.
package main

import (
	"bytes"
	"context"
	"flag"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/geosat-solver/geosat/benchmarks/internal/timed"
)

type config struct {
	geosat, toulbar2, python string
	corpus, scratch, memory  string
	timeout                  time.Duration
	plain                    map[string]string // by path: its unpacked copy
}

func main() {
	c := config{plain: map[string]string{}}
	flag.StringVar(&c.geosat, "geosat", "", "geosat's path (default: build it)")
	flag.StringVar(&c.toulbar2, "toulbar2", "", "toulbar2's path")
	flag.StringVar(&c.python, "python", "", "the path of a Python that has pyAgrum")
	flag.StringVar(&c.corpus, "corpus", "../shared/corpus", "the folder that holds networks, complex and wmc")
	flag.StringVar(&c.memory, "memory", "8GiB", "for each run of geosat and of pyAgrum, in GiB")
	flag.DurationVar(&c.timeout, "timeout", time.Minute, "time for each run")
	kinds := flag.String("kinds", "PR,MAR,MPE,BIF,complex,wmc", "the kinds of question")
	files := flag.String("files", "", "a regular expression that picks files")
	flag.Parse()
	ctx := context.Background()
	err := timed.InScratch(ctx, &c.geosat, func(scratch string) error {
		picked, err := regexp.Compile(*files)
		if err != nil {
			return err
		}
		c.scratch = scratch
		all, err := c.questions()
		if err != nil {
			return err
		}
		return c.run(ctx, slices.DeleteFunc(all, func(q question) bool {
			return !slices.Contains(strings.Split(*kinds, ","), q.kind) || !picked.MatchString(q.path)
		}))
	})
	if err != nil {
		fmt.Fprintln(os.Stderr, "networks:", err)
		os.Exit(1)
	}
}

// outcome is how one program did on one question.
type outcome struct {
	verdict string
	seconds float64
	remark  string
}

// The verdicts.
const (
	right      = "right"
	wrong      = "WRONG"
	unfinished = "unfinished"
	notRun     = "-"
)

func (o outcome) String() string {
	if o.verdict == notRun {
		return notRun
	}
	return strings.TrimSpace(fmt.Sprintf("%s %.3f %s", o.verdict, o.seconds, o.remark))
}

func (c *config) run(ctx context.Context, questions []question) error {
	var all []row
	for _, q := range questions {
		if c.plain[q.path] == "" {
			plain, err := timed.Unpack(ctx, q.path, c.scratch)
			if c.plain[q.path] = plain + q.extension(); err != nil {
				return err
			}
			if err := os.Link(plain, c.plain[q.path]); err != nil { // The rivals tell a format by its name.
				return err
			}
		}
		ours, err := c.askGeosat(ctx, q)
		if err != nil {
			return err
		}
		theirs, err := c.askRival(ctx, q)
		if err != nil {
			return err
		}
		all = append(all, row{q, ours, theirs})
		fmt.Printf("%-8s%-28s%-52v%v\n", q.kind, q.name(), ours, theirs)
	}
	return summarise(os.Stdout, all)
}

// output runs a program, and returns what it prints.
func (c *config) output(ctx context.Context, argv ...string) (string, timed.Usage, error) {
	var out bytes.Buffer
	usage, err := timed.RunIn(ctx, c.scratch, c.timeout+2*time.Second, &out, argv)
	return out.String(), usage, err
}

// after returns the word that follows the last occurrence of some text, or "".
func after(out, text string) string {
	if at := strings.LastIndex(out, text); at >= 0 {
		word, _, _ := strings.Cut(strings.Replace(out[at+len(text):], "\n", " ", 1), " ")
		return word
	}
	return ""
}

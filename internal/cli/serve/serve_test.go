package serve

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"math/big"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/dpll"
	"github.com/geosat-solver/geosat/internal/testkit"
)

// answer has the fields of any reply.
type answer struct {
	ID                                  json.RawMessage
	OK, Satisfiable, Possible, Compiled bool
	Error                               struct{ Code, Message string }
	Count                               *big.Rat
	Marginals                           []struct {
		Variable    cnf.Lit
		Count       *big.Rat
		Probability *float64
		Core, Dead  bool
	}
	Models []struct {
		Model []cnf.Lit
		Value *big.Rat
	}
}

// client talks to a server to which every path is one formula.
type client struct {
	t       *testing.T
	in      *io.PipeWriter
	replies *bufio.Reader
	ended   chan error
}

func connect(t *testing.T, f *cnf.Formula, o Options) *client {
	requests, in := io.Pipe()
	replies, out := io.Pipe()
	c := &client{t, in, bufio.NewReader(replies), make(chan error, 1)}
	if o.Threads = 1; o.Read == nil {
		o.Read = func(context.Context, Source) (*Model, error) { return &Model{Formula: f}, nil }
	}
	go func() {
		c.ended <- (&Server{Options: o}).Serve(t.Context(), requests, out)
		out.Close()
	}()
	t.Cleanup(func() { in.Close(); replies.Close() })
	return c
}

func (c *client) send(line string) {
	_, err := io.WriteString(c.in, line+"\n")
	require.NoError(c.t, err)
}

func (c *client) receive() (a answer) {
	line, err := c.replies.ReadBytes('\n')
	require.NoError(c.t, err)
	require.NoError(c.t, json.Unmarshal(line, &a), "%s", line)
	return a
}

func (c *client) ask(line string) answer {
	c.send(line)
	return c.receive()
}

func (c *client) must(op string, assume []cnf.Lit, more string) answer {
	list, _ := json.Marshal(assume)
	a := c.ask(fmt.Sprintf(`{"op":%q,"assume":%s%s}`, op, list, more))
	require.True(c.t, a.OK, a.Error)
	return a
}

func TestAnswersMatchBruteForceWithAndWithoutACircuit(t *testing.T) {
	testkit.Seeds(t, 60, func(t *testing.T, r *rand.Rand) {
		f := testkit.WithTask(r, testkit.Clauses(r, 1+r.IntN(8), 3+r.IntN(6)))
		oracle, c := testkit.BruteForce(f), connect(t, f, Options{})
		compile := []string{"true", "false", "null"}[r.IntN(3)]
		loaded := c.ask(`{"op":"load","path":"f","compile":` + compile + `}`)
		require.True(t, loaded.OK && (compile == "null" || loaded.Compiled == (compile == "true")))
		for range 4 {
			assume := testkit.Lits(r, f.Vars, r.IntN(3)) // Some are hidden.
			a := c.must("count", assume, "")
			oracle.Require(t, a.Count, a.Satisfiable, assume...)
			require.Equal(t, a.Satisfiable, c.must("explain", assume, "").Possible)
			marginals := c.must("marginals", assume, "").Marginals
			require.Len(t, marginals, len(testkit.Shown(f)))
			for _, m := range marginals {
				with, can := oracle.Count(append(assume, m.Variable)...)
				_, canNot := oracle.Count(append(assume, -m.Variable)...)
				require.Equal(t, []any{with.String(), can && !canNot, canNot && !can}, []any{m.Count.String(), m.Core, m.Dead})
				if require.Equal(t, a.Count.Sign() == 0, m.Probability == nil); m.Probability != nil {
					want, _ := new(big.Rat).Quo(with, a.Count).Float64()
					require.InDelta(t, want, *m.Probability, 0)
				}
			}
			models := c.must("optimize", assume, `,"minimize":{},"top":300`).Models
			if require.Len(t, models, len(testkit.Models(f, assume...))); !f.Task.Weighted() && f.Multiplier == nil {
				models = append(models, c.must("sample", assume, `,"n":3`).Models...)
			}
			for _, m := range models {
				_, fits := oracle.Count(slices.Concat(assume, m.Model)...)
				require.True(t, fits)
			}
		}
	})
}

var badRequests = map[string]string{
	`count`:                              "not one JSON object",
	`[1]`:                                "does not begin with {",
	`{"op":"count"`:                      "does not end with }",
	`{"op":"count"} {"op":"count"}`:      "something follows it",
	"{\"op\":\"count\",\"id\":\"\xff\"}": "not UTF-8",
	`{}`:                                 "want one of cancel, count,",
	`{"op":"count","protocol":2}`:        "speaks version 1",
	`{"op":"count","choices":[1]}`:       `count has no field "choices"`,
	`{"op":"count","Assume":[1]}`:        `count has no field "Assume"`,
	`{"op":"count","show":[1]}`:          `count has no field "show"`,
	`{"op":"count","assume":[1],"assume":[2]}`:                   `"assume" twice`,
	`{"op":"count","assume":"a"}`:                                "want a list",
	`{"op":"count","assume":["aa"]}`:                             `the nearest are "a"`,
	`{"op":"count","assume":[""]}`:                               "no feature is called",
	`{"op":"count","assume":[0]}`:                                "variable 0 is outside",
	`{"op":"count","assume":[4294967297]}`:                       "is outside 1 to 2",
	`{"op":"count","assume":[1.5]}`:                              "neither a name nor a literal",
	`{"op":"count","assume":[null]}`:                             "neither a name nor a literal",
	`{"op":"count","assume":[["a",0]]}`:                          "neither a name nor a literal",
	`{"op":"count","timeout":-1}`:                                "a number of seconds",
	`{"op":"marginals","only":["-a"]}`:                           "is a negation",
	`{"op":"sample","n":1000001}`:                                "up to 1000000",
	`{"op":"optimize","top":0}`:                                  "from 1 to",
	`{"op":"optimize","minimize":"price"}`:                       "no feature has the attribute",
	`{"op":"optimize","minimize":{"a":1,"1":2}}`:                 "a has two numbers",
	`{"op":"optimize","minimize":[["a"]]}`:                       "not a pair",
	`{"op":"optimize","minimize":{"a":null}}`:                    "the number of a",
	`{"op":"optimize","minimize":{},"maximize":{}}`:              "not both",
	`{"op":"load"}`:                                              `either "path" or "clauses"`,
	`{"op":"load","path":"-"}`:                                   "not a regular file",
	`{"op":"load","path":"."}`:                                   "not a regular file",
	`{"op":"load","path":"f","names":[]}`:                        "a file has its own",
	`{"op":"load","clauses":[null]}`:                             "a list of lists",
	`{"op":"load","clauses":[[1,0]]}`:                            "clause 1 has 0",
	`{"op":"load","clauses":[[-2147483648]]}`:                    "no literal",
	`{"op":"load","clauses":[[3]],"vars":2}`:                     "there are 2 variables",
	`{"op":"load","clauses":[],"vars":1,"names":["a","b"]}`:      "2 names for 1 variables",
	`{"op":"load","clauses":[[1]],"mode":"mc"}`:                  `go with "path"`,
	`{"op":"load","clauses":[[1]],"numbers":"round"}`:            "exact or float",
	`{"op":"load","clauses":[[1]],"weights":{"1":2}}`:            "-1 needs one of its own",
	`{"op":"load","clauses":[[2]],"show":[1],"weights":{"2":1}}`: "is hidden",
}

const loadTwo = `{"op":"load","clauses":[[1,2]],"names":["a","b"]}`

func TestABadRequestGetsAnErrorAndChangesNothing(t *testing.T) {
	c := connect(t, nil, Options{})
	require.Contains(t, c.ask(`{"op":"count"}`).Error.Message, "no model is loaded")
	require.True(t, c.ask("\ufeff"+loadTwo+"\r\n \n").OK)
	for line, want := range badRequests {
		a := c.ask(line)
		require.False(t, a.OK, line)
		require.Contains(t, a.Error.Message, want, line)
		require.Equal(t, "1", c.ask(`{"op":"count","assume":[["a",false]]}`).Count.RatString())
	}
	require.JSONEq(t, `[1,"x"]`, string(c.ask("{\"id\":[1,\r\"x\"],\"op\":").ID))
	require.True(t, c.ask(`{"op":"count","assume":[`+strings.Repeat("1,", 1<<16)+`1]}`).OK)
}

func hardFormula() *cnf.Formula { return testkit.Dense(rand.New(rand.NewPCG(1, 1)), 400, 2.2) }

func TestLimitsEndOneRequestAndNotTheServer(t *testing.T) {
	c := connect(t, hardFormula(), Options{})
	require.False(t, c.ask(`{"op":"load","path":"f","compile":true,"timeout":0.01}`).OK)
	require.True(t, c.ask(`{"op":"load","path":"f","compile":false}`).OK)
	for _, op := range []string{"count", "marginals", "sample"} {
		require.Equal(t, timedOut, c.ask(`{"timeout":0.01,"op":"`+op+`"}`).Error.Code)
	}
	c.send(`{"id":1,"op":"count"}` + "\n" + `{"id":"b","op":"count","assume":[1,-1]}` + "\n" + `{"id":3,"op":"marginals"}`)
	c.send(`{"op":"cancel","target":3}` + "\n" + `{"op":"cancel","target":1}`)
	for _, want := range []string{"1 cancelled", `"b" `, "3 cancelled", "null ", "null "} {
		a := c.receive()
		require.Equal(t, want, string(a.ID)+" "+a.Error.Code)
	}
	c.send(`{"op":"count"}` + "\n" + `{"op":"sample"}` + "\n" + `{"op":"cancel"}` + "\n" + `{"op":"count","assume":[1,-1]}`)
	for _, want := range []string{cancelled, cancelled, "", ""} {
		require.Equal(t, want, c.receive().Error.Code)
	}
}

func TestAPanicIsOneErrorReply(t *testing.T) {
	c := connect(t, nil, Options{Read: func(context.Context, Source) (*Model, error) { panic("broken") }})
	require.Equal(t, internal, c.ask(`{"op":"load","path":"f"}`).Error.Code)
	require.True(t, c.ask(loadTwo).OK)
}

func TestAnAttachedServerEndsWithItsInput(t *testing.T) {
	c := connect(t, hardFormula(), Options{Attached: true})
	c.ask(`{"op":"load","path":"f","compile":false}`)
	c.send(`{"op":"count"}`)
	require.NoError(t, c.in.Close())
	_, err := io.Copy(io.Discard, c.replies)
	require.NoError(t, err)
	require.NoError(t, <-c.ended)
}

func TestACompilationGetsOnlyTheTimeOfTheQuestions(t *testing.T) {
	f := testkit.Dense(rand.New(rand.NewPCG(1, 1)), 40, 2)
	for v := cnf.Lit(1); v < 40; v += 2 { // Gates, which a sample without a circuit leaves to their definitions.
		gate := 41 + v/2
		f.Add(gate, -v, -v-1)
		f.Add(-gate, v)
		f.Add(-gate, v+1)
	}
	e := newFormulaEngine(&Model{Formula: f}, dpll.Options{Threads: 1})
	e.compilation = startCompilation(f, e.opts)
	defer e.forget()
	want, err := dpll.Compile(t.Context(), f, e.opts)
	require.NoError(t, err)
	require.False(t, e.compiled())
	draw := func() []cnf.Lit {
		for model, err := range e.samples(t.Context(), nil, 7) {
			require.NoError(t, err)
			return slices.Clone(model)
		}
		return nil
	}
	first := draw()
	for !e.compiled() {
		_, _, err := e.marginals(t.Context(), nil, nil)
		require.NoError(t, err)
	}
	got, _ := e.count(t.Context(), nil)
	total, _ := want.Count(t.Context())
	require.Equal(t, total.Count, got.Count)
	require.Equal(t, first, draw())
}

func TestMemoryDoesNotGrowWithTheRequests(t *testing.T) {
	c := connect(t, nil, Options{Memory: 1 << 40})
	c.ask(loadTwo)
	live := func(requests int) int64 {
		for i := range requests {
			op := []string{"count", "marginals", "sample", "optimize", "mistake"}[i%5]
			c.ask(fmt.Sprintf(`{"id":%d,"op":%q,"assume":["a"],"timeout":3600}`, i, op))
		}
		var stats runtime.MemStats
		runtime.GC()
		runtime.GC() // A pool takes two.
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	before := live(100)
	require.Less(t, live(2000)-before, int64(2000*32))
}

func FuzzServe(f *testing.F) {
	for line := range badRequests {
		f.Add(line)
	}
	f.Fuzz(func(t *testing.T, text string) {
		var out bytes.Buffer
		s := Server{Options: Options{Threads: 1, Timeout: 1e8, Read: func(context.Context, Source) (*Model, error) { return nil, io.EOF }}}
		require.NoError(t, s.Serve(t.Context(), strings.NewReader(loadTwo+"\n"+text), &out))
		for line := range bytes.Lines(out.Bytes()) {
			require.True(t, json.Valid(line), "%s", line)
			require.NotContains(t, string(line), `"code":"internal"`)
		}
	})
}

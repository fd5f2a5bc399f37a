package main

import (
	"context"
	"fmt"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/geosat-solver/geosat/benchmarks/internal/timed"
)

// selectiveQueries tie the graph E to A and B, a few vertices each.
var selectiveQueries = [][2]string{
	{"walk3", "A(a), E(a,b), E(b,c), E(c,d), B(d)"},
	{"star", "A(a), E(a,b), E(a,c), E(a,d), E(d,e), B(e), b<c, b!=d, c!=d"},
	{"simple4", "A(a), E(a,b), E(b,c), E(c,d), E(d,e), B(e), a!=c, a!=d, a!=e, b!=d, b!=e, c!=e"},
	{"induced4", "A(a), E(a,b), E(b,c), E(c,d), E(d,e), B(e), !E(a,c), !E(a,d), !E(b,d), !E(b,e), !E(c,e)"},
}

// timeSelective runs both engines on each graph's database.
func (c config) timeSelective(dir string, tasks []task) error {
	const few = 8
	fmt.Println("| Graph | Query | Boxes | `tetris`, stored | `sweep`, stored | `auto`, stored |\n|---|---|--:|--:|--:|--:|")
	var ratios timed.Ratios
	database := filepath.Join(dir, "graph.db")
	for _, t := range slices.CompactFunc(tasks, func(a, b task) bool { return a.file == b.file }) {
		ctx, cancel := context.WithTimeout(context.Background(), c.timeout)
		out, err := exec.CommandContext(ctx, c.geosat, append([]string{"join", "Q(a) :- E(a,_)"}, t.table()...)...).Output()
		if cancel(); err != nil {
			return err
		}
		vertices, r, text := strings.Fields(string(out))[1:], rand.New(rand.NewPCG(1, 2)), t.table()
		for _, name := range []string{"A", "B"} {
			path := filepath.Join(dir, name)
			if err := writeRows(path, few, func(int) string { return vertices[r.IntN(len(vertices))] }); err != nil {
				return err
			}
			text = append(text, "--table", name+"="+path)
		}
		if err := c.load(database, text); err != nil {
			return err
		}
		for _, q := range selectiveQueries {
			times, _, err := c.compete("", c.stored(database, q[1], "tetris", "sweep", "auto"))
			if err != nil {
				return fmt.Errorf("%s of %s: %w", q[0], t.file, err)
			}
			boxes, err := c.certificate(q[1], "--db", database)
			if err != nil {
				return err
			}
			fmt.Printf("| %s | %s | %d | %s |\n", t.graph(), q[0], boxes, c.cells(times))
			ratios = append(ratios, times[1]/times[0])
		}
	}
	fmt.Println("sweep over tetris:", ratios)
	return nil
}

// timeBipartite looks for what is not there: a bipartite graph has no odd cycle.
func (c config) timeBipartite(dir string) error {
	const side, query = 512, "E(a,b), E(b,c), E(c,d), E(d,e), E(e,a)"
	t, database := task{file: filepath.Join(dir, "bipartite")}, filepath.Join(dir, "bipartite.db")
	if err := writeRows(t.file, side*side, func(i int) string { return fmt.Sprint(i/side, side+i%side) }); err != nil {
		return err
	}
	if err := c.load(database, append(t.table(), "--index", "quadtree", "--index", "sorted:1,2", "--index", "sorted:2,1")); err != nil {
		return err
	}
	times, _, err := c.compete("0", append(c.stored(database, query, "auto", "sweep"),
		c.join(c.geosat, query, append(t.table(), "--index", "quadtree")...), c.join(c.geosat, query, append(t.table(), "--engine", "sweep")...)))
	if err == nil {
		fmt.Printf("| Quadtree, stored | `sweep`, stored | Quadtree, text | `sweep`, text |\n|--:|--:|--:|--:|\n| %s |\n", c.cells(times))
	}
	return err
}

func (c config) load(database string, flags []string) error {
	return c.prepare(whole(c.geosat, append([]string{"load", "-o", database}, flags...)...))
}

// stored returns an entrant for each engine on a database.
func (c config) stored(database, query string, engines ...string) (entrants []entrant) {
	for _, engine := range engines {
		entrants = append(entrants, c.join(c.geosat, query, "--db", database, "--engine", engine))
	}
	return entrants
}

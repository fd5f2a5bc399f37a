package main

import (
	"context"
	_ "embed"
	"fmt"
	"iter"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/geosat-solver/geosat/benchmarks/internal/timed"
	"github.com/geosat-solver/geosat/join"
)

// moreQueries have selections, heads and negation. gapQueries are those on which the
// paper gives Tetris a chance: clustered ids, ranges, comparisons, negation and dead ends.
var (
	//go:embed plans.tsv
	moreQueries string
	//go:embed gaps.tsv
	gapQueries string
)

// Auto is to take no more than targetRatio times the best plan's time, or targetSlack seconds more.
const targetRatio, targetSlack = 2, 0.020

// rival is the quickest order that was found for an engine on some indexes.
type rival struct {
	engine   join.Engine
	indexes  []string // as --index takes them
	patience time.Duration
	order    []string
	took     time.Duration
}

func (r rival) flags() []string {
	flags := []string{"--engine", r.engine.String(), "--order", strings.Join(r.order, ",")}
	for _, index := range r.indexes {
		flags = append(flags, "--index", index)
	}
	return flags
}

// database loads a task's tables, unless that is done, with every index that its queries could use.
func (c config) database(dir string, t task) (string, error) {
	path, flags := filepath.Join(dir, t.graph()+".db"), t.table()
	if _, err := os.Stat(path); err == nil {
		return path, nil
	}
	indexes := []string{"sorted", "quadtree"}
	if t.graph() == flights {
		indexes = strings.Fields("P=sorted:4,5 P=sorted:5,4 P=sorted:5,7 P=sorted:7,5 R=sorted:4,6 R=sorted:6,4 R=quadtree:4,6 R=quadtree:3,5")
		for columns := range permutations([]string{"1", "3", "5"}) {
			indexes = append(indexes, "R=sorted:"+strings.Join(columns, ","))
		}
	}
	for _, index := range indexes {
		flags = append(flags, "--index", index)
	}
	return path, c.load(path, flags)
}

func permutations(items []string) iter.Seq[[]string] {
	return func(yield func([]string) bool) {
		if len(items) == 0 {
			yield(nil)
		}
		for i, first := range items {
			for rest := range permutations(slices.Delete(slices.Clone(items), i, i+1)) {
				if !yield(append([]string{first}, rest...)) {
					return
				}
			}
		}
	}
}

// ordersToTry returns all orders of up to five variables, and otherwise those that come of moving one.
func ordersToTry(order []string) [][]string {
	orders := [][]string{order}
	if len(order) <= 5 {
		return slices.AppendSeq(orders, permutations(order))
	}
	for from, v := range order {
		for to := range order {
			orders = append(orders, slices.Insert(slices.Delete(slices.Clone(order), from, from+1), to, v))
		}
	}
	return orders
}

// screen finds each rival's quickest order within this process. A run is cut off at
// the rival's best time so far, or at its patience times the first rival's.
func (c config) screen(database string, t task, rivals []rival) error {
	db, err := join.OpenDatabase(database)
	if err != nil {
		return err
	}
	defer db.Close()
	q, err := join.Parse(t.query)
	if err != nil {
		return err
	}
	plan, err := join.Prepare(context.Background(), q, db.Tables(), join.Options{})
	if err != nil {
		return err
	}
	order := plan.Explain().Order
	for i := range rivals {
		r := &rivals[i]
		if r.order, r.took = order, c.timeout; i > 0 {
			r.took = min(r.patience*rivals[0].took, c.timeout)
		}
		o := join.Options{Engine: r.engine, Threads: c.threads, Indexes: r.options(q)}
		for _, o.Order = range ordersToTry(order) {
			ctx, cancel := context.WithTimeout(context.Background(), r.took)
			start := time.Now()
			if plan, err = join.Prepare(ctx, q, db.Tables(), o); err == nil {
				_, err = plan.Count(ctx)
			}
			took, late := time.Since(start), ctx.Err() != nil
			if cancel(); err != nil && !late {
				return err
			} else if !late && took < r.took {
				r.order, r.took = o.Order, took
			}
		}
		order = rivals[0].order
	}
	return nil
}

func (r rival) options(q *join.Query) map[string][]join.Index {
	indexes := map[string][]join.Index{}
	for _, index := range r.indexes {
		for _, table := range q.Tables() {
			indexes[table] = append(indexes[table], join.Index{Quadtree: index == "quadtree"})
		}
	}
	return indexes
}

// eachScreened gives a function each task with its database and its rivals' best orders.
func (c config) eachScreened(dir string, tasks []task, rivals []rival, measure func(t task, database string) error) error {
	for _, t := range tasks {
		database, err := c.database(dir, t)
		if err == nil {
			err = c.screen(database, t, rivals)
		}
		if err == nil {
			err = measure(t, database)
		}
		if err != nil {
			return fmt.Errorf("%s of %s: %w", t.name, t.graph(), err)
		}
	}
	return nil
}

// timePlans holds auto against the best order and engine, from text and from a database.
func (c config) timePlans(dir string) error {
	list := filepath.Join(c.corpus, "joins.tsv")
	tasks, err := readTasks(list, c.only)
	if err != nil {
		return err
	}
	more, err := parseTasks(moreQueries, list, c.only)
	if err != nil {
		return err
	}
	fmt.Println("| Tables | Query | Best plan | `auto`, text | Best, text | `auto`, stored | Best, stored | Base, stored | Target |\n|---|---|---|--:|--:|--:|--:|--:|---|")
	var ratios timed.Ratios
	missed, rivals := 0, []rival{{engine: join.SweepEngine}, {engine: join.TetrisEngine, patience: 1}}
	err = c.eachScreened(dir, append(tasks, more...), rivals, func(t task, database string) error {
		best := slices.MinFunc(rivals, func(a, b rival) int { return int(a.took - b.took) })
		entrants := make([]entrant, 5)
		for i, tables := range [][]string{t.table(), {"--db", database}} {
			entrants[2*i], entrants[2*i+1] = c.join(c.geosat, t.query, tables...), c.join(c.geosat, t.query, slices.Concat(tables, best.flags())...)
		}
		if c.base != "" {
			entrants[4] = c.join(c.base, t.query, "--db", database)
		}
		times, _, err := c.compete(t.count, entrants)
		if err != nil {
			return err
		}
		verdict := "met"
		if times[0] > max(targetRatio*times[1], times[1]+targetSlack) || times[2] > max(targetRatio*times[3], times[3]+targetSlack) {
			verdict, missed = "missed", missed+1
		}
		ratios = append(ratios, c.ratio(times[0], times[1]), c.ratio(times[2], times[3]))
		fmt.Printf("| %s | %s | %v %s | %s | %s |\n", t.graph(), t.name, best.engine, strings.Join(best.order, ","), c.cells(times), verdict)
		return nil
	})
	fmt.Printf("auto over the best plan: %v; %d of %d queries missed\n\n", ratios, missed, len(ratios)/2)
	return err
}

// timeGaps holds Tetris on each kind of index against the sweep, each in its best order, on stored tables.
func (c config) timeGaps(dir string) error {
	tasks, err := parseTasks(gapQueries, filepath.Join(c.corpus, "joins.tsv"), c.only)
	if err != nil {
		return err
	}
	fmt.Println("| Tables | Query | Answers | `auto` | `sweep` | `tetris`, sorted | Quadtree | Both indexes |\n|---|---|--:|--:|--:|--:|--:|--:|")
	rivals := []rival{
		{engine: join.SweepEngine}, {engine: join.TetrisEngine, patience: 3},
		{engine: join.TetrisEngine, patience: 1, indexes: []string{"quadtree"}}, {engine: join.TetrisEngine, patience: 1, indexes: []string{"sorted", "quadtree"}},
	}
	var ratios timed.Ratios
	err = c.eachScreened(dir, tasks, rivals, func(t task, database string) error {
		entrants := []entrant{c.join(c.geosat, t.query, "--db", database)}
		for _, r := range rivals {
			entrants = append(entrants, c.join(c.geosat, t.query, append(r.flags(), "--db", database)...))
		}
		times, count, err := c.compete(t.count, entrants)
		if err == nil {
			ratios = append(ratios, c.ratio(slices.Min(times[2:]), times[1]))
			fmt.Printf("| %s | %s | %s | %s |\n", t.graph(), t.name, count, c.cells(times))
		}
		return err
	})
	fmt.Printf("the best tetris over the best sweep: %v\n\n", ratios)
	return err
}

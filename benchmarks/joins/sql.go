package main

import (
	"context"
	_ "embed"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/geosat-solver/geosat/internal/join/query"
)

//go:embed duckdb.cjs
var driver string

// duckDB runs SQL on a database, after loading an edge list as E unless that is "".
// The time comes from inside the driver, so starting Node.js is not held against
// DuckDB. It includes opening a stored database, but not making an empty one.
func (c config) duckDB(database, edges, sql string) entrant {
	return func(ctx context.Context) (count string, took time.Duration, err error) {
		file := edges
		if edges != "" {
			if file, err = filepath.Abs(edges); err != nil {
				return "", 0, err
			}
		}
		cmd := exec.CommandContext(ctx, "node", "-e", driver, database, file, sql, strconv.Itoa(c.threads))
		cmd.Dir, cmd.Stderr = c.duckdb, os.Stderr
		out, err := cmd.Output()
		if err == nil {
			_, err = fmt.Sscan(string(out), &count, &took)
		}
		return count, took, err
	}
}

// asSQL writes a query over tables with the columns c0 and c1 as SQL.
func asSQL(text string) (string, error) {
	q, err := query.Parse(text)
	if err != nil {
		return "", err
	}
	unsupported := errors.New("only atoms of two variables, and comparisons of those, are written as SQL")
	first := map[string]string{}
	tables, conditions := []string{}, []string{"true"}
	for i, atom := range q.Atoms {
		tables = append(tables, fmt.Sprintf("%s t%d", atom.Table, i))
		for k, arg := range atom.Args {
			if q.HasHead || atom.Negated || len(atom.Args) != 2 || arg.Kind != query.Variable || arg.Selects() {
				return "", unsupported
			}
			if column := fmt.Sprintf("t%d.c%d", i, k); first[arg.Text] == "" {
				first[arg.Text] = column
			} else {
				conditions = append(conditions, column+" = "+first[arg.Text])
			}
		}
	}
	operators := map[query.Op]string{
		query.Less: "<", query.LessOrEqual: "<=", query.Equal: "=",
		query.Greater: ">", query.GreaterOrEqual: ">=", query.NotEqual: "<>",
	}
	for _, c := range q.Comparisons {
		if c.Left.Kind != query.Variable || c.Right.Kind != query.Variable {
			return "", unsupported
		}
		conditions = append(conditions, first[c.Left.Text]+" "+operators[c.Op]+" "+first[c.Right.Text])
	}
	return "SELECT count(*) FROM " + strings.Join(tables, ", ") + " WHERE " + strings.Join(conditions, " AND "), nil
}

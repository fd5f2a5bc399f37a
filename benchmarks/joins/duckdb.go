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

// runDuckDB takes the time from inside the driver, so starting Node.js and
// opening the database are not held against DuckDB.
func (c config) runDuckDB(ctx context.Context, t task) (count string, took time.Duration, err error) {
	sql, err := selfJoin(t.query)
	if err != nil {
		return "", 0, err
	}
	file, err := filepath.Abs(t.file)
	if err != nil {
		return "", 0, err
	}
	cmd := exec.CommandContext(ctx, "node", "-e", driver, file, sql, strconv.Itoa(c.threads))
	cmd.Dir, cmd.Stderr = c.duckdb, os.Stderr
	out, err := cmd.Output()
	if err != nil {
		return "", 0, err
	}
	_, err = fmt.Sscan(string(out), &count, &took)
	return count, took, err
}

// selfJoin writes a query over the edge table e(c0, c1) as SQL.
func selfJoin(text string) (string, error) {
	q, err := query.Parse(text)
	if err != nil {
		return "", err
	}
	unsupported := errors.New("only atoms of two variables, and comparisons of those, can be put to DuckDB")
	first := map[string]string{}
	tables, conditions := []string{}, []string{"true"}
	for i, atom := range q.Atoms {
		tables = append(tables, fmt.Sprintf("e t%d", i))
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

package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/dpll"
	"github.com/geosat-solver/geosat/internal/cli/input"
	"github.com/geosat-solver/geosat/internal/cli/output"
)

// answerQueries is count --queries. Each answer is written before the next line
// is waited for, so another program can hold a dialogue with it.
func (c *countFlags) answerQueries(cmd *cobra.Command, args []string) error {
	switch {
	case c.proof != "":
		return usageError{errors.New("--queries writes no --proof")}
	case c.queries == "-" && (readsStandardInput(args) || c.circuit.formula == "-"):
		return usageError{errors.New("--queries takes standard input, so the formula must be a file")}
	}
	in, name, err := input.Open(c.queries)
	if err != nil {
		return fmt.Errorf("--queries: %w", err)
	}
	defer in.Close()
	keepGoing, _ := cmd.Flags().GetBool("keep-going") // It is one of count's flags.
	return c.stream(cmd, args, c.stats, false, func(ctx context.Context, s *source) error {
		count, err := s.counter()
		if err != nil {
			return err
		}
		table, number, bad, blankSeen := s.table(), 0, 0, false
		err = input.EachLineAtOnce(ctx, in, name, func(line string) error {
			number++
			switch line = strings.TrimSpace(line); {
			case line == "0": // A line of literals without any.
				line = ""
			case line == "" && !blankSeen:
				blankSeen = true
				output.Note(cmd.ErrOrStderr(), fmt.Sprintf("%s:%d: a blank line is answered too, as a query that assumes nothing; a line with only 0 says so plainly", name, number))
			}
			assume, err := table.Literals(line, func(message string) { warn(cmd, fmt.Sprintf("%s:%d: %s", name, number, message)) })
			var result dpll.Result
			if err == nil {
				result, err = count(ctx, assume...)
			}
			if err != nil && keepGoing && ctx.Err() == nil {
				bad++
				warn(cmd, fmt.Sprintf("%s:%d: %v", name, number, err))
				return printQueryError(cmd.OutOrStdout(), err, c.json)
			} else if err != nil {
				return err
			}
			s.meter.Set("answering", "line "+strconv.Itoa(number))
			if number == 1 {
				s.startPrinting()
			}
			return output.PrintQueryAnswer(cmd.OutOrStdout(), assume, result, c.json)
		})
		if err == nil && number == 0 {
			warn(cmd, name+" holds no query")
		}
		if err == nil && bad > 0 {
			err = fmt.Errorf("%s: %d of %d lines have no count", name, bad, number)
		}
		return err
	})
}

// printQueryError writes the line that stands in place of a count.
func printQueryError(w io.Writer, fault error, asJSON bool) error {
	if asJSON {
		return json.NewEncoder(w).Encode(map[string]string{"error": fault.Error()})
	}
	_, err := io.WriteString(w, "error\n")
	return err
}

// counter returns the function that counts under the source's assumptions and more.
func (s *source) counter() (func(context.Context, ...cnf.Lit) (dpll.Result, error), error) {
	if s.circuit != nil || s.network != nil || s.formula.Imaginary != nil {
		return s.count, nil
	}
	counter, err := dpll.NewCounter(s.formula, s.opts)
	return func(ctx context.Context, assume ...cnf.Lit) (dpll.Result, error) {
		result, err := counter.Count(ctx, assume...)
		return s.round(result), err
	}, err
}

package main

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"github.com/geosat-solver/geosat/internal/cli/tables"
)

type loadCommand struct {
	limitFlags
	tables tableFlags
	output string
}

func newLoad() *cobra.Command {
	var c loadCommand
	cmd := &cobra.Command{
		Use:   "load --table NAME=FILE... -o FILE.db",
		Short: "Store tables and their indexes, so that a join reads only what it needs",
		Long: `Load reads tables as join does, and writes them with their indexes to one file for
join --db and export --db. Every column is indexed on its own. Unless --index
chooses others, a table of up to four columns also gets a sorted index led by each.`,
		Example: `  geosat load --table E=edges.txt --undirected E -o graph.db
  geosat load --table R=routes.csv --index R=sorted:3,5 --index R=sorted:5,3 -o routes.db`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) > 0 {
				return errors.New("give each table with --table NAME=FILE, and the database with -o FILE.db")
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, _ []string) error {
			specs, err := c.tables.Specs()
			switch {
			case err != nil:
				return usageError{err}
			case len(specs) == 0:
				return usageError{errors.New("give at least one --table NAME=FILE")}
			case c.output == "" || c.output == "-":
				return usageError{errors.New("name the database's file with -o FILE.db")}
			}
			return c.run(cmd, func(ctx context.Context) error {
				return specs.Store(ctx, c.output, tables.Reading{Memory: c.memory, Messages: cmd.ErrOrStderr(), Explain: explainTableError})
			})
		},
	}
	flags := cmd.Flags()
	flags.StringVarP(&c.output, "output", "o", "", "write the database to `FILE`")
	flags.StringArrayVar(&c.tables.Indexes, "index", nil, "`[NAME=]KIND` stores a sorted or quadtree index; sorted:2,1 orders its columns; may be repeated")
	c.tables.registerText(cmd)
	c.register(cmd)
	return cmd
}

package join_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/geosat-solver/geosat/join"
)

func ExampleOpenDatabase() {
	check := func(err error) {
		if err != nil {
			log.Panic(err)
		}
	}
	dir, err := os.MkdirTemp("", "example")
	check(err)
	defer os.RemoveAll(dir)
	ctx, path := context.Background(), filepath.Join(dir, "flights.db")

	flights, err := join.NewTable([]string{"from", "to"}, [][]string{{"OSL", "AMS"}, {"AMS", "LIS"}, {"LIS", "GRU"}})
	check(err)
	check(join.WriteDatabase(ctx, path, map[string]*join.Table{"F": flights}, nil))

	db, err := join.OpenDatabase(path)
	check(err)
	defer db.Close()
	query, err := join.Parse(`F("OSL", via), F(via, end)`)
	check(err)
	plan, err := join.Prepare(ctx, query, db.Tables(), join.Options{})
	check(err)
	for row, err := range plan.Rows(ctx) {
		check(err)
		fmt.Println(row)
	}
	// Output: [AMS LIS]
}

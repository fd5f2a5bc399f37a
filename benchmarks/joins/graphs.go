package main

import (
	"fmt"
	"path/filepath"
)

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

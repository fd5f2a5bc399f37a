package main

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

func (c config) timeChances(dir string) error {
	if err := c.timeHierarchical(dir); err != nil {
		return err
	}
	return c.timePaths(dir)
}

// near returns a digest that requires the one row's probability to be close to another.
func near(want, tolerance float64) func([]string) (string, error) {
	return func(lines []string) (string, error) {
		if got, err := strconv.ParseFloat(lines[0], 64); err != nil || math.Abs(got-want) > tolerance {
			return "", fmt.Errorf("the probability is %.30s, want %g", lines[0], want)
		}
		return "", nil
	}
}

// timeHierarchical asks whether R(a), S(a,b) has an answer, which has a closed form.
func (c config) timeHierarchical(dir string) error {
	const keys, fanOut, body = 100_000, 10, "R(1: a), S(1: a, 2: b)"
	random := rand.New(rand.NewPCG(1, 1))
	r, s, noMatch := filepath.Join(dir, "R.csv"), filepath.Join(dir, "S.csv"), slices.Repeat([]float64{1}, keys)
	err := writeRows(s, keys*fanOut, func(i int) string {
		a, p := scatter(i%keys, keys), float64(1+random.IntN(999))/1e5
		noMatch[a] *= 1 - p
		return fmt.Sprintf("%d,%d,%.5f", a, scatter(i, keys*fanOut), p)
	})
	if err != nil {
		return err
	}
	none := 1.0
	if err := writeRows(r, keys, func(a int) string {
		p := float64(1+random.IntN(999)) / 1e6
		none *= 1 - p*(1-noMatch[a])
		return fmt.Sprintf("%d,%.6f", a, p)
	}); err != nil {
		return err
	}
	tables := []string{"--table", "R=" + r, "--table", "S=" + s}
	uncertain := slices.Concat(tables, []string{"--probability", "R=2", "--probability", "S=3"})
	floats := slices.Concat(uncertain, []string{"--numbers", "float"})
	times, _, err := c.compete("", []entrant{
		c.join(c.geosat, body, tables...), c.rows("Q() :- "+body, near(1-none, 1e-9), floats...),
		c.rows("Q(a) :- "+body, func([]string) (string, error) { return "", nil }, floats...), c.rows("Q() :- "+body, near(1-none, 1e-9), uncertain...),
	})
	if err == nil {
		fmt.Printf("| Count of 10^6 rows | Probability, float | For each key, float | Exact | Float over the count |\n|--:|--:|--:|--:|--:|\n| %s | %.2f |\n\n",
			c.cells(times), c.ratio(times[1], times[0]))
	}
	return err
}

// network is an undirected graph whose edges have probabilities.
type network map[int]map[int]float64

func (n network) neighbours(v int) []int { return slices.Sorted(maps.Keys(n[v])) }

// writeNetwork gives each edge of a graph a probability, and writes it once.
func writeNetwork(from, to string, random *rand.Rand) (network, error) {
	text, err := os.ReadFile(from)
	if err != nil {
		return nil, err
	}
	n, rows := network{}, []string{}
	for line := range strings.Lines(string(text)) {
		var a, b int
		if _, err := fmt.Sscan(line, &a, &b); err != nil || a >= b {
			continue
		}
		p := float64(1+random.IntN(99)) / 100
		for _, ends := range [][2]int{{a, b}, {b, a}} {
			if n[ends[0]] == nil {
				n[ends[0]] = map[int]float64{}
			}
			n[ends[0]][ends[1]] = p
		}
		rows = append(rows, fmt.Sprintf("%d,%d,%.2f", a, b, p))
	}
	return n, writeRows(to, len(rows), func(i int) string { return rows[i] })
}

// simulate returns the number of walks of three edges between two vertices, and the share of some random worlds that have one.
func (n network) simulate(from, to, worlds int, random *rand.Rand) (int, float64) {
	var walks [][4]int
	for _, b := range n.neighbours(from) {
		for _, c := range n.neighbours(b) {
			if n[c][to] > 0 {
				walks = append(walks, [4]int{from, b, c, to})
			}
		}
	}
	joined := 0
	for range worlds {
		drawn := map[[2]int]bool{}
		present := func(a, b int) bool {
			edge := [2]int{min(a, b), max(a, b)}
			if _, known := drawn[edge]; !known {
				drawn[edge] = random.Float64() < n[a][b]
			}
			return drawn[edge]
		}
		if slices.ContainsFunc(walks, func(w [4]int) bool { return present(w[0], w[1]) && present(w[2], w[3]) && present(w[1], w[2]) }) {
			joined++
		}
	}
	return len(walks), float64(joined) / float64(worlds)
}

// timePaths asks for walks of three edges in ca-GrQc, between the ends of random ones, and checks each probability by simulation.
func (c config) timePaths(dir string) error {
	const pairs, worlds = 30, 10_000
	random, file := rand.New(rand.NewPCG(1, 2)), filepath.Join(dir, "network.csv")
	n, err := writeNetwork(filepath.Join(c.corpus, "graphs", "ca-GrQc.txt"), file, random)
	if err != nil {
		return err
	}
	type result struct {
		from, to, walks int
		times           []float64
	}
	var results []result
	pick := func(from []int) int { return from[random.IntN(len(from))] }
	for vertices := slices.Sorted(maps.Keys(n)); len(results) < pairs; {
		r := result{from: pick(vertices)}
		if r.to = pick(n.neighbours(pick(n.neighbours(pick(n.neighbours(r.from)))))); r.to == r.from {
			continue
		}
		var share float64
		r.walks, share = n.simulate(r.from, r.to, worlds, random)
		query := fmt.Sprintf("Q() :- E(%d,b), E(b,c), E(c,%d)", r.from, r.to)
		run := c.rows(query, near(share, 2.5/math.Sqrt(worlds)), "--table", "E="+file, "--undirected", "E", "--probability", "E=3")
		if r.times, _, err = c.compete("", []entrant{run}); err != nil {
			return fmt.Errorf("%s: %w", query, err)
		}
		results = append(results, r)
	}
	slices.SortFunc(results, func(a, b result) int { return cmp.Compare(a.walks, b.walks) })
	fmt.Println("| From | To | Walks of three edges | Exact probability |\n|--:|--:|--:|--:|")
	for _, r := range results {
		fmt.Printf("| %d | %d | %d | %s |\n", r.from, r.to, r.walks, c.cells(r.times))
	}
	fmt.Println()
	return nil
}

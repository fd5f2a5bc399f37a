package peersolver

import (
	"slices"
	"strings"
)

// Placeholders in a solver's arguments.
const (
	formulaFile = "{cnf}"
	proofFile   = "{proof}"
	modelFile   = "{model}"
)

// Gophersat names the preset that calls geosat's own copy of gophersat.
const Gophersat = "gophersat"

// preset is how one known solver is called.
type preset struct {
	programs  []string // the names it is installed under
	solve     []string
	enumerate []string // nil if it cannot list models
}

// presetFor returns the zero preset and false for a name it does not know.
func presetFor(name string) (preset, bool) {
	var p preset
	switch name = strings.ToLower(name); name {
	case "cadical", "kissat":
		p.solve = []string{formulaFile, proofFile}
	case "clasp":
		p.solve = []string{"--stats", formulaFile}
		p.enumerate = []string{"--stats", "--models=0", "--quiet", formulaFile}
	case "cryptominisat", "cryptominisat5":
		p.programs = []string{"cryptominisat5", "cryptominisat"}
		p.solve = []string{formulaFile, proofFile}
		p.enumerate = []string{"--maxsol", "2000000000", "--printsol", "0", "--verb", "0", formulaFile}
	case "gini":
		// Its own time limit is 30 s unless told otherwise; the caller's governs.
		p.solve = []string{"-satcomp", "-stats", "-model", "-timeout", "10000h", formulaFile}
	case Gophersat:
		p.programs = []string{"geosat"}
		p.solve = []string{Gophersat, formulaFile, proofFile}
		p.enumerate = []string{Gophersat, formulaFile}
	case "minisat":
		p.solve = []string{formulaFile, modelFile}
	case "picosat":
		p.solve = []string{"-v", "-R", proofFile, formulaFile}
		p.enumerate = []string{"-v", "--all", "-n", formulaFile}
	default:
		return p, false
	}
	if p.programs == nil {
		p.programs = []string{name}
	}
	return p, true
}

func mentions(args []string, placeholder string) bool {
	return slices.ContainsFunc(args, func(arg string) bool { return strings.Contains(arg, placeholder) })
}

package internal

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const module = "github.com/geosat-solver/geosat/"

// mayImport gives what each group may import besides itself and internal/base.
var mayImport = map[string][]string{
	"base":        {},
	"box":         {"cnf", "geores"},
	"cli":         {"cnf", "compare", "dpll", "encode", "geores", "join", "internal/productline", "internal/formats/networks"},
	"cluster":     {"cnf", "internal/sat", "internal/count", "internal/tetris"},
	"count":       {"cnf", "internal/sat", "internal/proof", "internal/tetris"},
	"formats":     {"cnf", "internal/sat", "internal/count", "internal/productline/feature"},
	"join":        {"cnf", "geores", "internal/box", "internal/tetris"},
	"lab":         {"cnf"},
	"model":       {"cnf", "internal/box/boxfile", "internal/formats", "internal/productline/feature"},
	"productline": {"cnf", "internal/sat", "internal/count"},
	"proof":       {"cnf"},
	"sat":         {"cnf", "internal/proof"},
	"testkit":     {"cnf", "internal/count"},
	"tetris":      {"cnf", "internal/proof"},
}

func TestGroupsKeepTheImportRule(t *testing.T) {
	entries, err := os.ReadDir(".")
	require.NoError(t, err)
	groups := slices.DeleteFunc(entries, func(e fs.DirEntry) bool { return !e.IsDir() })
	require.Len(t, groups, len(mayImport), "each folder of internal is a group with a rule")
	for group, others := range mayImport {
		assert.FileExists(t, path.Join(group, "doc.go"))
		allowed := append([]string{"internal/base", "internal/" + group}, others...)
		for _, file := range sources(t, "internal/"+group) {
			for _, imported := range ownImports(t, file) {
				if !slices.ContainsFunc(allowed, func(dir string) bool { return strings.HasPrefix(imported+"/", dir+"/") }) {
					t.Errorf("%s imports %s, but its group may import only %v", file, imported, allowed)
				}
			}
		}
	}
}

// A method is a package that declares a method.Kind. Only the schedule may know one, so
// that no method imports another, even by way of a third package.
func TestOnlyTheScheduleKnowsTheMethods(t *testing.T) {
	var methods []string
	for _, file := range sources(t, "internal/count") {
		text, err := os.ReadFile(path.Join("..", file))
		require.NoError(t, err)
		if strings.Contains(string(text), "= method.Kind{") {
			methods = append(methods, path.Dir(file))
		}
	}
	require.Greater(t, len(methods), 4)
	within := func(dir string) func(string) bool {
		return func(top string) bool { return strings.HasPrefix(dir+"/", top+"/") }
	}
	for _, file := range sources(t, "internal/count") {
		own := slices.IndexFunc(methods, within(path.Dir(file)))
		for _, imported := range ownImports(t, file) {
			other := slices.IndexFunc(methods, within(imported))
			assert.False(t, other >= 0 && other != own && path.Dir(file) != "internal/count/schedule", "%s imports the method %s", file, imported)
			assert.False(t, own >= 0 && (imported == "internal/count/schedule" || imported == "internal/count/question"), "%s imports %s", file, imported)
		}
	}
}

// sources lists the Go files under a folder of the module that are not tests, for every system.
func sources(t *testing.T, dir string) (files []string) {
	require.NoError(t, fs.WalkDir(os.DirFS(".."), dir, func(name string, _ fs.DirEntry, err error) error {
		if path.Base(name) == "testdata" {
			return fs.SkipDir
		}
		if strings.HasSuffix(name, ".go") && !strings.HasSuffix(name, "_test.go") {
			files = append(files, name)
		}
		return err
	}))
	return files
}

// ownImports lists the packages of this module that a file imports.
func ownImports(t *testing.T, file string) (packages []string) {
	syntax, err := parser.ParseFile(token.NewFileSet(), path.Join("..", file), nil, parser.ImportsOnly)
	require.NoError(t, err)
	for _, spec := range syntax.Imports {
		full, err := strconv.Unquote(spec.Path.Value)
		require.NoError(t, err)
		if name, own := strings.CutPrefix(full, module); own {
			packages = append(packages, name)
		}
	}
	return packages
}

// readsDIMACS lists who may call cnf.Read: the one way in, and the stored files that
// are DIMACS by definition.
var readsDIMACS = []string{"internal/model", "internal/cluster/jobdir", "internal/join/legend"}

func TestFormulasComeInByOneWay(t *testing.T) {
	requireCallers(t, `\bcnf\.Read[()]`, readsDIMACS)
}

// requireCallers checks that, tests and benchmarks aside, only the given packages make a call.
func requireCallers(t *testing.T, pattern string, packages []string) {
	call := regexp.MustCompile(pattern)
	for _, file := range sources(t, ".") {
		text, err := os.ReadFile(path.Join("..", file))
		require.NoError(t, err)
		if call.Match(text) && !strings.HasPrefix(file, "benchmarks/") {
			assert.Contains(t, packages, path.Dir(file), "%s calls %s", file, call.Find(text))
		}
	}
}

// opensToWrite lists who may make a file without atomicfile.Write: that function,
// and compare for a scratch file.
var opensToWrite = []string{"internal/base/atomicfile", "compare"}

func TestFilesGoOutByOneWay(t *testing.T) {
	requireCallers(t, `\bos\.(Create|CreateTemp|WriteFile|OpenFile|Rename)\(`, opensToWrite)
}

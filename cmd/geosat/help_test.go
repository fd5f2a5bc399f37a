package main

import (
	"cmp"
	"flag"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/internal/base/technique"
)

var update = flag.Bool("update", false, "rewrite docs/flags.md")

const regenerate = "go test ./cmd/geosat -run TestFlagsPage -update"

func visibleCommands() []*cobra.Command {
	return slices.DeleteFunc(slices.Clone(newRoot(nil, func() {}).Commands()), func(c *cobra.Command) bool { return c.Hidden })
}

func TestHelpOpensWithAnExample(t *testing.T) {
	for _, cmd := range visibleCommands() {
		var help strings.Builder
		cmd.SetOut(&help)
		require.NoError(t, cmd.Help())
		require.Regexp(t, `\AExamples:\n(  .*\n)*  .*geosat `+cmd.Name()+` `, help.String())
		require.Equal(t, 1, strings.Count(help.String(), "Examples:"), cmd.Name())
		require.Contains(t, help.String(), cmd.Long)
		require.Contains(t, help.String(), "\nFlags:\n")
	}
}

func TestFlagsPage(t *testing.T) {
	const path = "../../docs/flags.md"
	want := flagsPage(visibleCommands())
	if *update {
		require.NoError(t, os.WriteFile(path, []byte(want), 0o644))
	}
	require.Equal(t, want, readPage(t, path), "docs/flags.md is stale; run: "+regenerate)
}

// flagsPage lists each flag once, with the commands that describe it in the same words.
// Commands that share many flags get a section together, and the other shared flags come last.
func flagsPage(commands []*cobra.Command) string {
	const header, manyFlags = "\n| Flag | Meaning |\n|---|---|\n", 2
	var all []string
	takers := map[string][]string{}
	for _, cmd := range commands {
		all = append(all, cmd.Name())
		cmd.Flags().VisitAll(func(f *pflag.Flag) {
			if row := flagRow(f); !f.Hidden {
				takers[row] = append(takers[row], cmd.Name())
			}
		})
	}
	rows := map[string][]string{} // by the commands that take them
	for _, row := range slices.Sorted(maps.Keys(takers)) {
		names := listCommands(takers[row], all)
		rows[names] = append(rows[names], row)
	}

	var page strings.Builder
	fmt.Fprintf(&page, "# Flags\n\nThis page is generated from the program by `%s`.\n", regenerate)
	page.WriteString("A command takes the flags under its own heading, and the shared flags that name it further down.\n")
	for _, cmd := range commands {
		fmt.Fprintf(&page, "\n## `%s`\n", cmd.Use)
		if own := rows[cmd.Name()]; own != nil {
			page.WriteString(header + strings.Join(own, "\n") + "\n")
		} else {
			page.WriteString("\nAll its flags are shared.\n")
		}
		delete(rows, cmd.Name())
	}
	var others []string
	for _, names := range slices.Sorted(maps.Keys(rows)) {
		if len(rows[names]) > manyFlags {
			fmt.Fprintf(&page, "\n## Shared by %s\n%s%s\n", names, header, strings.Join(rows[names], "\n"))
			continue
		}
		for _, row := range rows[names] {
			others = append(others, row+" "+names+" |\n")
		}
	}
	slices.Sort(others)
	page.WriteString("\n## Other shared flags\n\n| Flag | Meaning | Commands |\n|---|---|---|\n" + strings.Join(others, ""))
	return page.String()
}

// listCommands names some of all the commands, or the rest if those are few.
func listCommands(some, all []string) string {
	rest := slices.DeleteFunc(slices.Clone(all), func(name string) bool { return slices.Contains(some, name) })
	switch {
	case len(rest) == 0:
		return "all"
	case 2*len(rest) < len(some):
		return "all but " + strings.Join(rest, ", ")
	}
	return strings.Join(some, ", ")
}

// placeholders stand for the names of types, which pflag shows for a value that a flag's usage does not name.
var placeholders = map[string]string{
	"string": "VALUE", "strings": "LIST", "stringArray": "LIST", "int": "N", "uint": "N", "duration": "TIME", "size": "SIZE",
}

func flagRow(f *pflag.Flag) string {
	value, meaning := pflag.UnquoteUsage(f)
	name := strings.TrimSpace("--" + f.Name + " " + cmp.Or(placeholders[value], value))
	if f.Shorthand != "" {
		name += "`, `-" + f.Shorthand
	}
	switch {
	case f.Name == "disable": // its usage lists the names, which have a page of their own
		meaning = "switch off [optimisations](engines.md#what---disable-takes)"
	case f.Name == "threads": // its default is the machine's
		meaning += " (default one for each core)"
	case !slices.Contains([]string{"", "0", "0s", "false", "[]"}, f.DefValue):
		meaning += " (default " + f.DefValue + ")"
	}
	escape := strings.NewReplacer("|", `\|`, "<", `\<`, "*", `\*`, "\n", " ")
	return fmt.Sprintf("| `%s` | %s |", strings.ReplaceAll(name, "|", `\|`), escape.Replace(meaning))
}

func TestManualSaysWhatEachSwitchDisables(t *testing.T) {
	page := readPage(t, "../../docs/engines.md")
	for _, name := range technique.Names() {
		assert.True(t, strings.Contains(page, "`"+name+"`"), "docs/engines.md lacks --disable %s", name)
	}
}

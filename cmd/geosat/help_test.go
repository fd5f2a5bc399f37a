package main

import (
	"cmp"
	"flag"
	"fmt"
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

// flagsPage lists the flags of each command. One that several commands describe
// in the same words is listed once, under the names of all of them.
func flagsPage(commands []*cobra.Command) string {
	var rows []string
	takers := map[string][]string{}
	for _, cmd := range commands {
		cmd.Flags().VisitAll(func(f *pflag.Flag) {
			if f.Hidden {
				return
			}
			row := flagRow(f)
			if takers[row] == nil {
				rows = append(rows, row)
			}
			takers[row] = append(takers[row], cmd.Name())
		})
	}

	var page strings.Builder
	fmt.Fprintf(&page, "# Flags\n\nThis page is generated from the program by `%s`.\n", regenerate)
	page.WriteString("A command takes the flags under its own heading, and the [shared flags](#shared-flags) that name it.\n")
	for _, cmd := range commands {
		fmt.Fprintf(&page, "\n## %s\n\n`geosat %s`\n", cmd.Name(), cmd.Use)
		header := "\n| Flag | Meaning |\n|---|---|\n"
		for _, row := range rows {
			if slices.Equal(takers[row], []string{cmd.Name()}) {
				page.WriteString(header + row + "\n")
				header = ""
			}
		}
	}
	page.WriteString("\n## Shared flags\n\n| Flag | Meaning | Commands |\n|---|---|---|\n")
	rows = slices.DeleteFunc(rows, func(row string) bool { return len(takers[row]) == 1 })
	slices.Sort(rows)
	for _, row := range rows {
		fmt.Fprintf(&page, "%s %s |\n", row, strings.Join(takers[row], ", "))
	}
	return page.String()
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

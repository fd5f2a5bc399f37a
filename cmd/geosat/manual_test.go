package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const readme = "../../README.md"

var fencedBlock = regexp.MustCompile("(?ms)^```(\\w*)\n(.*?)^```$")

// manualPages returns the README and then the pages under docs.
func manualPages(t *testing.T) []string {
	t.Helper()
	pages := []string{readme}
	for _, pattern := range []string{"../../docs/*.md", "../../docs/*/*.md"} {
		found, err := filepath.Glob(pattern)
		require.NoError(t, err)
		require.NotEmpty(t, found, pattern)
		pages = append(pages, found...)
	}
	return pages
}

func readPage(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	require.NoError(t, err)
	return strings.ReplaceAll(string(text), "\r\n", "\n")
}

// TestManualExamples runs the console blocks of each page from top to bottom,
// in a folder that holds only a copy of examples.
func TestManualExamples(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("the examples are written for sh")
	}
	for _, page := range manualPages(t) {
		t.Run(strings.TrimPrefix(filepath.ToSlash(page), "../../"), func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			require.NoError(t, os.CopyFS(filepath.Join(dir, "examples"), os.DirFS("../../examples")))
			teaches := page == readme || filepath.Base(filepath.Dir(page)) == "guides"
			ran := 0
			for _, block := range fencedBlock.FindAllStringSubmatch(readPage(t, page), -1) {
				if language, text := block[1], block[2]; language == "console" {
					for _, e := range examplesOf(t, text) {
						e.check(t, dir)
						ran++
					}
				} else if teaches {
					assert.NotRegexp(t, `(?m)^(\$ )?geosat `, text, "only a console block is run")
				}
			}
			require.False(t, teaches && ran == 0, "the page has no example")
			if page == readme {
				left, err := os.ReadDir(dir)
				require.NoError(t, err)
				require.Len(t, left, 1, "the README's commands leave files behind")
			}
		})
	}
}

type example struct{ command, input, output string }

// examplesOf parses a console block. "$ " starts a command, which a backslash
// continues, and "> " a line of its input. The other lines are its output.
func examplesOf(t *testing.T, block string) []example {
	t.Helper()
	require.True(t, strings.HasPrefix(block, "$ "), "a console block starts with a command:\n%s", block)
	var examples []example
	for line := range strings.Lines(block) {
		if command, ok := strings.CutPrefix(line, "$ "); ok {
			examples = append(examples, example{command: strings.Replace(command, "go run ./cmd/geosat", "geosat", 1)})
			continue
		}
		e := &examples[len(examples)-1]
		switch input, typed := strings.CutPrefix(line, "> "); {
		case strings.HasSuffix(e.command, "\\\n"):
			e.command += line
		case typed:
			e.input += input
		default:
			e.output += line
		}
	}
	return examples
}

// check compares both output streams with the page, which shows a status other
// than 0 as a last line "[exit status N]".
func (e example) check(t *testing.T, dir string) {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), "sh", "-c", e.command)
	cmd.Dir, cmd.Stdin = dir, strings.NewReader(e.input)
	got, err := cmd.CombinedOutput()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		got = fmt.Appendf(got, "[exit status %d]\n", exit.ExitCode())
		assert.Contains(t, e.output, "[exit status ", "$ %s%s", e.command, got)
	} else {
		require.NoError(t, err)
	}
	if !shows(e.output, string(got)) {
		assert.Equal(t, e.output, string(got), "$ %s", e.command)
	}
}

// shows reports whether a page's text stands for the output. "..." stands for
// any lines if it is alone on its own, and otherwise for any part of one line.
func shows(text, output string) bool {
	pattern := `\A`
	for line := range strings.Lines(text) {
		if line == "...\n" {
			pattern += `(?:.*\n)*`
		} else {
			pattern += strings.ReplaceAll(regexp.QuoteMeta(line), `\.\.\.`, `.*`)
		}
	}
	return regexp.MustCompile(pattern + `\z`).MatchString(output)
}

func TestShownOutputMustMatch(t *testing.T) {
	require.True(t, shows("a\n...\n0.3...\n", "a\nb\nc\n0.31\n"))
	require.False(t, shows("a\n", "a\nb\n"))
	require.False(t, shows("0.3\n", "013\n"))
	require.False(t, shows("a...\n", "a\nb\n"))
	require.False(t, shows("...\n92\n", "192\n"))
}

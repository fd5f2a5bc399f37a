package main

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const publishedHeader = "set,instance,solver,solved,seconds\n"

func TestPublishedPeersAreLabelledAndCounted(t *testing.T) {
	programs, err := readPublished("t.csv", strings.NewReader(publishedHeader+"S,a,far,yes,1.5\nS,b,far,yes,21\nS,c,far,no,\nS,e,far,yes,0\n"))
	require.NoError(t, err)
	r := results{programs: programs, timeout: 20 * time.Second, apart: true}
	for i, name := range []string{"a", "b", "c", "d", "e"} {
		r.instances = append(r.instances, instance{set: "s", name: "s/" + name + ".cnf.xz", even: i%2 == 1})
	}
	r.programs = append([]program{{name: "geosat", ours: true}}, programs...)
	for _, in := range r.instances {
		row := []outcome{printed(3, "c s exact arb int 1"), programs[0].lookUp(in, r.timeout)}
		judge(in, row)
		r.outcomes = append(r.outcomes, row)
	}
	assert.Equal(t, 2, r.lead("").anyPeer)
	var out strings.Builder
	require.NoError(t, r.print(&out))
	assert.Regexp(t, `(?s)All files.*far \(published\) +2 of 4 .*not tuned on.*far \(published\) +2 of 3 .*"any peer" includes far \(published\)`, out.String())
}

func TestABadPublishedTableNamesItsLine(t *testing.T) {
	for text, want := range map[string]string{
		"":                                  "t.csv:1: want a header",
		"instance,solver\n":                 "t.csv:1: want a header",
		publishedHeader + "S,a,x,maybe,1\n": `t.csv:2: solved is "maybe"`,
		publishedHeader + "S,a,x,yes,NaN\n": `t.csv:2: "NaN" is not`,
		publishedHeader + "S,a,x,yes\n":     "line 2",
		publishedHeader + "S,a,x,no,\nT,a.cnf,x,no,\n": "t.csv:3: x (published) has a second row",
	} {
		_, err := readPublished("t.csv", strings.NewReader(text))
		assert.ErrorContains(t, err, want)
	}
}

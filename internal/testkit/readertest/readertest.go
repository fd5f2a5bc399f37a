// Package readertest holds the checks that the readers of feature models share.
package readertest

import (
	"context"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
)

// Reader reads a format into a model of type M and its formula.
type Reader[M any] func(context.Context, io.Reader, cnf.ReadOptions) (M, *cnf.Formula, error)

// Sound reads a text that must be sound, and also returns its warnings and notes, a line each.
func Sound[M any](t *testing.T, read Reader[M], text string) (m M, f *cnf.Formula, remarks string) {
	t.Helper()
	tell := func(message string) { remarks += message + "\n" }
	m, f, err := read(t.Context(), strings.NewReader(text), cnf.ReadOptions{Name: "f", Warn: tell, Note: tell})
	require.NoError(t, err)
	return m, f, remarks
}

// Refused checks that each text, as the file "f", gives an error with the words that it maps to.
func Refused[M any](t *testing.T, read Reader[M], cases map[string]string) {
	t.Helper()
	for text, want := range cases {
		_, _, err := read(t.Context(), strings.NewReader(text), cnf.ReadOptions{Name: "f"})
		assert.ErrorContains(t, err, want, "%.200q", text)
	}
}

// Fuzz checks that any text gives a valid formula, or an error with one of its lines. It
// begins with the short texts of some cases, and some sound ones.
func Fuzz[M any](f *testing.F, begins func([]byte) bool, read Reader[M], cases map[string]string, sound ...string) {
	for text := range cases {
		if len(text) < 1000 {
			sound = append(sound, text)
		}
	}
	for _, text := range sound {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		begins([]byte(text))
		_, formula, err := read(t.Context(), strings.NewReader(text), cnf.ReadOptions{})
		if err == nil {
			require.NoError(t, formula.Validate())
			return
		}
		var malformed *cnf.ParseError
		require.ErrorAs(t, err, &malformed)
		require.Positive(t, malformed.Line)
		require.LessOrEqual(t, malformed.Line, 1+strings.Count(text, "\n")+strings.Count(text, "\r"))
	})
}

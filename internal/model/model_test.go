package model

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
)

func TestTheContentTellsTheFormat(t *testing.T) {
	read := func(text string) Model {
		var packed bytes.Buffer
		w := gzip.NewWriter(&packed)
		_, err := io.WriteString(w, text)
		require.NoError(t, err)
		require.NoError(t, w.Close())
		m, err := Read(t.Context(), &packed, cnf.ReadOptions{})
		require.NoError(t, err)
		return m
	}
	require.Equal(t, 3, read("c sdd 5\ncnf(a comment)\np cnf 3 1\n1 2 0\n").Formula.Vars)

	const circuit = "c made by hand\nnnf 1 0 1\nL 1\n"
	m := read(circuit)
	text, err := io.ReadAll(m.Circuit)
	require.NoError(t, err)
	require.Equal(t, circuit, string(text))
	_, err = m.AsFormula("f")
	require.ErrorContains(t, err, "f: this is a d-DNNF circuit")

	_, err = read("# gaps\n\nAttributes x:1\n0\n").AsFormula("f")
	require.ErrorContains(t, err, "f: this is a box file")
}

func TestForeignFormatsAreNamed(t *testing.T) {
	var archive strings.Builder
	require.NoError(t, tar.NewWriter(&archive).WriteHeader(&tar.Header{Name: "f.cnf"}))
	for text, want := range map[string]string{
		"c nodes\r\nc\r\n\r\nsdd 1\r\nT 0\r\n": "f:4: this is an SDD",
		"c ids\nvtree 1\nL 0 1\n":              "f:2: this is a vtree",
		"aag 3 2 0 1 1\n2\n":                   "AIGER circuit in ASCII",
		"aig 3 2 0 1 1\n6\n\x02\x82":           "AIGER circuit in binary",
		"; note\n(set-logic QF_BV)\n":          "SMT-LIB",
		"# abc\n.model top\n.inputs a\n":       "BLIF",
		".i 2\n.o 1\n":                         "PLA",
		"# c17\nINPUT(1)\n":                    "BENCH",
		"#QCIR-G14\nforall(1)\n":               "QCIR",
		"// top\nmodule top(a);\n":             "Verilog",
		"1 sort bitvec 1\n":                    "BTOR",
		"% a\ncnf(a,axiom,p).\n":               "TPTP",
		"<?xml version=\"1.0\"?>\n<other/>\n":  "an XML document",
		"<!DOCTYPE html>\n":                    "HTML",
		"c graph\np edge 2 1\ne 1 2\n":         "DIMACS graph",
		"p cnf 2 1\na 1 0\ne 2 0\n1 2 0\n":     "QDIMACS",
		"PK\x03\x04\x14\x00":                   "zip",
		archive.String():                       "tar archive",
		"p cnf 1 1\nsdd 1\n":                   `f:2: "sdd" is not a literal`,
	} {
		_, err := ReadFormula(t.Context(), strings.NewReader(text), cnf.ReadOptions{Name: "f"})
		require.ErrorContains(t, err, want)
	}
}

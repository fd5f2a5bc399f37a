package dpll_test

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"log"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/dpll"
	"github.com/geosat-solver/geosat/internal/testkit"
)

func ExampleCertify() {
	var f cnf.Formula
	f.Add(1, 2)
	f.Add(-1, 3)
	var certificate bytes.Buffer
	counted, err := dpll.Certify(context.Background(), &f, &certificate, dpll.Options{})
	if err != nil {
		log.Fatal(err)
	}
	proved, err := dpll.CheckCertificate(context.Background(), &f, &certificate)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(counted.Count, proved.Count)
	// Output: 4 4
}

func TestCertifyUnderAnyTechniques(t *testing.T) {
	testkit.Seeds(t, 400, func(t *testing.T, r *rand.Rand) {
		c := testkit.BruteForce(testkit.Small(r))
		opts := dpll.Options{Engine: []dpll.Engine{dpll.Auto, dpll.Tetris, dpll.Components}[r.IntN(3)], Memory: 1 << 22}
		for _, name := range dpll.Techniques() {
			if r.IntN(5) == 0 {
				opts.Disable = append(opts.Disable, name)
			}
		}
		var certificate bytes.Buffer
		counted, err := dpll.Certify(t.Context(), c.Formula, &certificate, opts)
		require.NoError(t, err)
		c.Require(t, counted.Value, counted.Satisfiable)
		proved, err := dpll.CheckCertificate(t.Context(), c.Formula, &certificate)
		require.NoError(t, err)
		c.Require(t, proved.Value, proved.Satisfiable)
		require.Equal(t, counted.Count.String(), proved.Count.String())
	})
}

func TestCertifyRefusesWhatItCannotProve(t *testing.T) {
	plain, xor := &cnf.Formula{Vars: 2}, &cnf.Formula{Vars: 2}
	xor.XORs.Add(1, 2)
	for cause, c := range map[string]struct {
		f    *cnf.Formula
		opts dpll.Options
	}{
		"XOR":         {f: xor},
		"DNF":         {f: &cnf.Formula{Vars: 2, DNF: true}},
		"assumptions": {plain, dpll.Options{Assume: []cnf.Lit{1}}},
		"a proof":     {plain, dpll.Options{Proof: io.Discard}},
		"a check":     {plain, dpll.Options{Check: true}},
	} {
		var certificate bytes.Buffer
		_, err := dpll.Certify(t.Context(), c.f, &certificate, c.opts)
		require.ErrorContains(t, err, cause)
		require.Zero(t, certificate.Len())
	}
}

func TestCertifyReportsAFailedWrite(t *testing.T) {
	r, w := io.Pipe()
	r.Close()
	for _, engine := range []dpll.Engine{dpll.Tetris, dpll.Components} {
		result, err := dpll.Certify(t.Context(), &cnf.Formula{Vars: 2}, w, dpll.Options{Engine: engine})
		require.ErrorIs(t, err, io.ErrClosedPipe)
		require.Nil(t, result.Value)
	}
}

// Package check verifies refutations in LRAT and in RUP (DRUP, DRAT), as
// text or binary, and measures them in resolution steps. It shares no code with
// the engines whose proofs it judges.
//
// Every lemma is checked, needed or not. Checking one records the clauses that
// it rests on; what the empty clause reaches through those records is the
// trimmed proof.
package check

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/textio"
)

// Format is a proof's notation.
type Format string

// The formats. Auto tells the other two apart by their first steps.
const (
	Auto Format = "auto"
	LRAT Format = "lrat"
	RUP  Format = "rup"
)

// Size measures a proof or a part of one.
type Size struct {
	Lemmas int64 `json:"lemmas"`
	// Resolutions counts binary resolution steps: a lemma that rests on c
	// clauses takes c-1.
	Resolutions int64 `json:"resolutions"`
	// RAT counts the lemmas that are redundant without being implied. A proof
	// that needs one is valid, but it is no resolution proof.
	RAT int64 `json:"rat_lemmas"`
}

// Result describes a valid refutation.
type Result struct {
	Format  Format `json:"format"`
	Whole   Size   `json:"whole"`
	Trimmed Size   `json:"trimmed"`
	// Core is the number of the formula's clauses that the trimmed proof uses.
	Core int `json:"core_clauses"`
}

// Error says why a proof was rejected.
type Error struct {
	Where string // "line 12" or "byte 340"; empty if the fault is at no one place
	Cause string
}

func (e *Error) Error() string {
	if e.Where == "" {
		return e.Cause
	}
	return e.Where + ": " + e.Cause
}

// verifier holds what the formats do differently.
type verifier interface {
	// apply checks one step and makes it part of the proof.
	apply(*step) error
}

// Check verifies that proof refutes f. The proof may be compressed. A proof
// that is malformed or wrong gives an *Error; other errors leave it unjudged.
func Check(ctx context.Context, f *cnf.Formula, proof io.Reader, format Format) (Result, error) {
	g, format, err := verify(ctx, f, proof, format)
	if err != nil {
		return Result{}, err
	}
	return g.measure(format), nil
}

func verify(ctx context.Context, f *cnf.Formula, proof io.Reader, format Format) (*graph, Format, error) {
	if f.DNF || f.XORs.Len() > 0 {
		return nil, "", errors.New("proofs speak of clauses only, and the formula has XOR rows or DNF terms")
	}
	text, err := textio.Open(ctx, proof, textio.MaxBytes)
	if err != nil {
		return nil, "", err
	}
	steps, err := newReader(text, format)
	if err != nil {
		return nil, "", err
	}
	g := newGraph(f)
	var v verifier
	if steps.format == LRAT {
		v = newHinted(g)
	} else {
		v = newReplay(g)
	}
	for {
		if ctx.Err() != nil {
			return nil, "", context.Cause(ctx)
		}
		s, err := steps.next()
		if err != nil {
			return nil, "", err
		}
		if s == nil {
			break
		}
		if g.empty != none {
			continue // Anything follows from the empty clause; only the syntax matters now.
		}
		if len(g.clauses) > maxLemmas {
			return nil, "", fmt.Errorf("the proof has more than %d clauses", maxLemmas)
		}
		if err := v.apply(s); err != nil {
			return nil, "", &Error{steps.where(), err.Error()}
		}
	}
	if g.empty == none {
		return nil, "", &Error{Cause: "the proof ends without deriving the empty clause"}
	}
	return g, steps.format, nil
}

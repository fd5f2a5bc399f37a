package compare

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/encode"
	"github.com/geosat-solver/geosat/geores"
)

// subject is one problem in the forms that the engines take.
type subject struct {
	name   string
	stem   string // of the files kept for it
	family Family // empty for the caller's own
	n, k   int

	formula *cnf.Formula
	boxes   *geores.Problem // nil for a formula; else box i is clause i
	kept    bool            // the formula is in ProofDir
}

func familySubject(f Family, n, k int) (*subject, error) {
	problem, err := f.Generate(n, k)
	if err != nil {
		return nil, err
	}
	formula, err := encode.CNF(problem.Space, problem.Boxes)
	stem := fmt.Sprintf("%s-n%d-k%d", f, n, k)
	return &subject{name: string(f), stem: stem, family: f, n: n, k: k, formula: formula, boxes: &problem}, err
}

// ownSubject takes the instance's number so that equal names get distinct files.
func ownSubject(instance Instance, number int) (s *subject, err error) {
	s = &subject{name: instance.Name, stem: fmt.Sprintf("file%d-%s", number, slug(filepath.Base(instance.Name))), boxes: instance.Boxes}
	switch f := instance.Formula; {
	case (f == nil) == (s.boxes == nil):
		return nil, errors.New("an instance needs either boxes or a formula")
	case f == nil && s.boxes.Oracle != nil:
		return nil, errors.New("the boxes must be listed, not left to an oracle")
	case f == nil:
		s.formula, err = encode.CNF(s.boxes.Space, s.boxes.Boxes)
		return s, err
	case f.DNF || f.XORs.Len() > 0:
		return nil, errors.New("resolution works on clauses only, and the formula has XOR rows or DNF terms")
	default:
		s.formula = &cnf.Formula{Vars: f.Vars, Clauses: f.Clauses}
		return s, s.formula.Validate()
	}
}

func (s *subject) title() string {
	if s.family == "" {
		return printable(s.name)
	}
	return fmt.Sprintf("%s n=%d k=%d", s.family, s.n, s.k)
}

func (s *subject) attributes() int {
	if s.boxes == nil {
		return s.formula.Vars
	}
	return len(s.boxes.Space)
}

// errNoBoxes reports a formula that is too large to be laid out as boxes.
var errNoBoxes = fmt.Errorf("as boxes, a formula may have at most %d variables and %d variables times clauses", geores.MaxAttributes, MaxIntervals)

// asBoxes returns the boxes, and the number of the clause that each one is. A
// formula's variables become attributes of one bit.
func (s *subject) asBoxes() (geores.Problem, []int64, error) {
	var numbers []int64
	if s.boxes != nil {
		for i := range s.boxes.Boxes {
			numbers = append(numbers, int64(i+1))
		}
		return *s.boxes, numbers, nil
	}
	f := s.formula
	if f.Vars > geores.MaxAttributes || f.Vars*f.Clauses.Len() > MaxIntervals {
		return geores.Problem{}, nil, errNoBoxes
	}
	problem := geores.Problem{Space: slices.Repeat(geores.Space{1}, f.Vars)}
clauses:
	for i := range f.Clauses.Len() {
		box := make(geores.Box, f.Vars)
		for _, l := range f.Clauses.At(i) {
			falsifying := bit(0)
			if l < 0 {
				falsifying = bit(1)
			}
			if x := box[l.Var()-1]; x.Len > 0 && x != falsifying {
				continue clauses // A tautology forbids nothing.
			}
			box[l.Var()-1] = falsifying
		}
		problem.Boxes, numbers = append(problem.Boxes, box), append(numbers, int64(i+1))
	}
	return problem, numbers, nil
}

package tables

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math/big"
	"strings"
	"sync/atomic"

	"github.com/geosat-solver/geosat/internal/cli/output"
	"github.com/geosat-solver/geosat/join"
)

// verdict is what --json says beside the rows, under the names that count gives it.
type verdict struct {
	Status  string  `json:"status"`
	Count   *string `json:"count"` // null if unknown
	Engine  string  `json:"engine"`
	Seconds float64 `json:"seconds"`
}

func (v *verdict) settle(count *big.Int) {
	if v.Status, v.Count = "SATISFIABLE", new(count.String()); count.Sign() == 0 {
		v.Status = "UNSATISFIABLE"
	}
}

// writeJSON writes one object. The rows come first, as they are found, and the
// object is closed even if an error ends them. One before the first row writes nothing.
func (r Request) writeJSON(ctx context.Context, w io.Writer, plan *join.Plan, e evaluator, meter *output.Progress) error {
	v := verdict{Status: output.Unknown, Engine: plan.Engine().String()}
	if r.Count {
		count, err := e.Count(ctx)
		if err != nil {
			return err
		}
		v.settle(count)
		return v.print(w, "{", meter)
	}
	columns, asText, out := plan.Columns(), plan.TextColumns(), bufio.NewWriter(w)
	names, _ := json.Marshal(append([]string{}, columns...)) // Strings always have an encoding.
	var listed uint64
	line := fmt.Appendf(nil, `{"columns":%s,"rows":[`, names)
	for row, err := range r.limited(e.Rows(ctx), meter) {
		if err != nil && listed == 0 {
			return err
		} else if err != nil {
			return errors.Join(err, v.print(out, "],", meter), out.Flush())
		}
		line = r.Rows.AppendObject(append(line, '\n'), columns, asText, row)
		if _, err := out.Write(line); err != nil {
			return err
		}
		line, listed = append(line[:0], ','), listed+1
	}
	if v.settle(new(big.Int).SetUint64(listed)); r.Limit > 0 && listed == r.Limit || r.Samples > 0 && listed > 0 {
		v.Count = nil
	}
	return errors.Join(v.print(out, strings.TrimSuffix(string(line), ",")+"],", meter), out.Flush())
}

// print ends an object with the verdict's fields.
func (v *verdict) print(w io.Writer, before string, meter *output.Progress) error {
	v.Seconds = meter.Stop().Seconds()
	object, err := json.Marshal(v)
	if err == nil {
		_, err = fmt.Fprintf(w, "%s%s\n", before, object[1:])
	}
	return err
}

// Stdout is standard output for work that may outlive a stop. It goes to whichever
// comes first, the work's answer or [Stdout.PrintUnknown].
type Stdout struct {
	Writer io.Writer
	owner  atomic.Int32
}

const (
	byAnswer = 1 + iota
	byUnknown
)

func (s *Stdout) Write(p []byte) (int, error) {
	if s.owner.CompareAndSwap(0, byAnswer); s.owner.Load() != byAnswer {
		return 0, io.ErrClosedPipe
	}
	return s.Writer.Write(p)
}

// PrintUnknown prints the object of a run that was stopped, unless an answer has begun.
func (s *Stdout) PrintUnknown(meter *output.Progress) error {
	if !s.owner.CompareAndSwap(0, byUnknown) {
		return nil
	}
	return (&verdict{Status: output.Unknown}).print(s.Writer, "{", meter)
}

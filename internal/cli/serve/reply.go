package serve

import (
	"bytes"
	"encoding/json"
	"math"
	"math/big"
	"strconv"

	"github.com/geosat-solver/geosat/dpll"
	"github.com/geosat-solver/geosat/internal/base/wide"
)

// keptBytes is the largest buffer that outlives its reply.
const keptBytes = 1 << 23

// reply is a JSON object under way. It is written by hand, since encoding/json would take
// longer over the digits of all marginals than finding them does.
type reply struct{ text []byte }

func (r *reply) begin(id json.RawMessage, ok bool) {
	if cap(r.text) > keptBytes {
		r.text = nil
	}
	// A client may take a bare carriage return within the id for the end of the line.
	out := bytes.NewBuffer(append(r.text[:0], `{"id":`...))
	if json.Compact(out, id) != nil {
		out.WriteString("null")
	}
	r.text = out.Bytes()
	r.flag("ok", ok)
}

func (r *reply) fail(id json.RawMessage, f *failure) {
	r.begin(id, false)
	r.open("error", '{')
	put(r, "code", f.code)
	put(r, "message", f.message)
	r.close('}')
}

func (r *reply) line() []byte { return append(r.text, "}\n"...) }

// next begins a member, or for "" an item of a list.
func (r *reply) next(name string) {
	if last := r.text[len(r.text)-1]; last != '{' && last != '[' {
		r.text = append(r.text, ',')
	}
	if name != "" {
		r.text = append(append(append(r.text, '"'), name...), `":`...)
	}
}

func (r *reply) open(name string, bracket byte) {
	r.next(name)
	r.text = append(r.text, bracket)
}

func (r *reply) close(bracket byte) { r.text = append(r.text, bracket) }

// raw adds text that is JSON already.
func (r *reply) raw(name string, text []byte) {
	r.next(name)
	r.text = append(r.text, text...)
}

// splice adds the members of an object.
func (r *reply) splice(object []byte) {
	object = bytes.TrimSpace(object)
	r.raw("", object[1:len(object)-1])
}

func (r *reply) flag(name string, value bool) {
	r.next(name)
	r.text = strconv.AppendBool(r.text, value)
}

func (r *reply) integer(name string, value int) {
	r.next(name)
	r.text = strconv.AppendInt(r.text, int64(value), 10)
}

func put[T string | []string | float64](r *reply, name string, value T) {
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(value) // These always encode, as no float here is infinite.
	r.raw(name, bytes.TrimSpace(text.Bytes()))
}

// number adds a value as a string, since few readers of JSON keep all of a number's digits.
func (r *reply) number(name string, value *big.Rat, rounded bool) {
	r.open(name, '"')
	if rounded {
		r.text = append(r.text, wide.FromRat(value).String()...)
	} else if r.text = value.Num().Append(r.text, 10); !value.IsInt() {
		r.text = value.Denom().Append(append(r.text, '/'), 10)
	}
	r.close('"')
}

// total adds the fields of a count.
func (r *reply) total(result dpll.Result) {
	r.flag("satisfiable", result.Satisfiable)
	if r.number("count", result.Value, result.Rounded); result.Imaginary != nil {
		r.number("imaginary", result.Imaginary, result.Rounded)
	}
	if result.Rounded {
		put(r, "relative_error", min(result.Error, math.MaxFloat64))
	}
}

// quotientBits leaves a quotient right to the last bit of a float64, but for about one in 2^60.
const quotientBits = 128

func asFloat(value *big.Rat) *big.Float { return new(big.Float).SetPrec(quotientBits).SetRat(value) }

// probability adds a share of a total as a number, or null if the total is 0.
func (r *reply) probability(share *big.Rat, total *big.Float) {
	if r.next("probability"); total.Sign() == 0 {
		r.text = append(r.text, "null"...)
		return
	}
	exact := asFloat(share)
	near, _ := exact.Quo(exact, total).Float64()
	if size := math.Abs(near); share.Sign() == 0 || 1e-300 < size && size < 1e300 {
		r.text = strconv.AppendFloat(r.text, near, 'g', -1, 64)
		return
	}
	ratio, _ := exact.Rat(nil)
	r.text = append(r.text, wide.FromRat(ratio).String()...)
}

package cnf_test

import (
	"bytes"
	"compress/gzip"
	"context"
	"encoding/hex"
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/klauspost/compress/zstd"
	"github.com/stretchr/testify/require"
	"github.com/ulikunitz/xz"
	"golang.org/x/text/encoding/unicode"

	"github.com/geosat-solver/geosat/cnf"
)

// reread returns the text in the writer's dialect, and the warnings.
func reread(r io.Reader, opts cnf.ReadOptions) (text, warnings string, err error) {
	opts.Name, opts.Warn = "f", func(message string) { warnings += message + "\n" }
	f, err := cnf.Read(context.Background(), r, opts)
	if err != nil {
		return "", "", err
	}
	var out strings.Builder
	err = cnf.Write(&out, f)
	return out.String(), warnings, err
}

const plain = "p cnf 4 2\n1 -4 0\n2 3 0\n"

func weights(v int, pos, neg string) string {
	return fmt.Sprintf("c p weight %d %s 0\nc p weight %d %s 0\n", v, pos, -v, neg)
}

var accepted = []struct{ name, input, want, warning string }{
	{"plain", plain, plain, ""},
	{"layout", "\n\tC note\r\n P  CNF 4 2 9\r1\t-4\r\n0 +2\nc-- \xff\n03 0 c done", plain, ""},
	{"last zero missing", "p cnf 4 2\n1 -4 0\n2 3", plain, ""},
	{"trailer", plain + "%\n0\n", plain, ""},
	{"repeated header", "p cnf 4 2\n" + plain, plain, ""},
	{"no header", "1 -4 0\n2 3 0\n", plain, "f:1: no \"p cnf\" header"},
	{"too few clauses", "p cnf 4 7\n1 -4 0\n2 3 0\n", plain, "declares 7 clauses but the file has 2"},
	{"too many clauses", "p cnf 4 1\n1 -4 0\n2 3 0\n", plain, "declares 1 clauses but the file has 2"},
	{"lookalikes", "c p cnf 9 9\nc p edge 1 2\nc t is time\nc ind set\nc weights follow\nc p optshow 1 0\nc red 1 0\n" + plain, plain, ""},
	{"empty clause", "p cnf 0 1\n0\n", "p cnf 0 1\n0\n", ""},
	{"xor", "p cnf 3 3\nx1 2\n-3 0\n1 0\nX -1 2 0\n", "p cnf 3 3\n1 0\nx 1 2 -3 0\nx -1 2 0\n", ""},
	{"dnf", "p dnf 2 1\n1 -2 0\n", "p dnf 2 1\n1 -2 0\n", ""},
	{"names", "c 1 Big Disk\nc 2$ aux\nc 3 USB tristate\nc 4 Gr\xf6\xdfe\nc 9 none\np cnf 4 0\n", "p cnf 4 0\nc 1 Big Disk\nc 2$ aux\nc 3 USB\nc 4 Größe\n", ""},
	{"multipliers", "c MUST MULTIPLY BY 2**3 0\nc must multiply by 010/3\np cnf 0 0\n", "p cnf 0 0\nc MUST MULTIPLY BY 80/3 0\n", ""},
	{"show union", "c ind 3 0\np pcnf 3 0 2\nvp 1 3 0\nc p show 1\n", "c t pmc\np cnf 3 0\nc p show 1 3 0\n", ""},
	{"no show line", "c t pmc\np cnf 1 0\n", "c t pmc\np cnf 1 0\nc p show 0\n", "no line shows"},
	{"task beats show", "c t mc\np cnf 1 0\nc ind 1 0\n", "p cnf 1 0\n", "f:3: the task is mc"},
	{"task beats weights", "c t mc\np cnf 1 0\nc p weight 1 -3 0\n", "p cnf 1 0\n", "weights are ignored"},
	{"one polarity", "p cnf 2 0\nc p weight -1 2.5E-1 0\n", "c t wmc\np cnf 2 0\nc p weight 1 0.75 0\nc p weight -1 0.25 0\n", ""},
	{"2020", "p wcnf 2 1\nw -1 1/3 0\n1 0\n", "c t wmc\np cnf 2 1\nc p weight 1 1 0\nc p weight -1 1/3 0\n1 0\n", ""},
	{"cachet", "p cnf 3 0\nw 1 .1\nw 2 -1\n", "c t wmc\np cnf 3 0\nc p weight 1 0.1 0\nc p weight -1 0.9 0\nc p weight 2 1 0\nc p weight -2 1 0\nc p weight 3 0.5 0\nc p weight -3 0.5 0\n", ""},
	{"list", "c weights 0 -2\np cnf 1 0\n", "c t wmc\np cnf 1 0\nc p weight 1 0 0\nc p weight -1 -2 0\n", ""},
	{"no-break spaces", "c\u00a0ind \u00a02 0\nc p\u00a0show\u00a01 0\nc \u00a0 must multiply\u00a0by 3\nc \xc2\np cnf 3 0\n", "c t pmc\np cnf 3 0\nc p show 1 2 0\nc MUST MULTIPLY BY 3 0\n", ""},
	{"lone zero", "p cnf 1 0\nc p weight 1 0 0\n", "c t wmc\np cnf 1 0\n" + weights(1, "0", "1"), ""},
	{"lone weight of a unit", "p cnf 1 1\nc p weight 1 -3 0\n1 0\n", "c t wmc\np cnf 1 1\n" + weights(1, "-3", "1") + "1 0\n", ""},
	{"signed weights", "c weights -.50 +1e1/-4\np cnf 1 0\n", "c t wmc\np cnf 1 0\n" + weights(1, "-0.5", "-2.5"), ""},
	{"parameters", "c t 2\nc t -0.5\nc t 10s\n" + plain, plain, ""},
	{"capital T", "c T steps\nC  T  Horizon\nc p complex numbers\n" + plain, plain, ""},
	{"capital task", "C T PMC\np cnf 1 0\nc ind 1 0\n", "c t pmc\np cnf 1 0\nc p show 1 0\n", ""},
	{"task beats complex weights", "c t mc\nc p complex 1 0 1 0\n" + plain, plain, "f:2: the task is mc, so the weights are ignored"},
	{"aliases", "c 1 b\nc 1 c\nc 1 a\nc 1 b\nc 1 c\nc 2 x\nc 2 y\np cnf 1 0\n", "p cnf 1 0\nc 1 a\nc 1 b\nc 1 c\n", ""},
	{"varname", "c varname 1 a b\nc VarName 2 n numeric\nc 3 k ct\nc varname x y\nc varname\np cnf 3 0\n", "p cnf 3 0\nc 1 a b\nc 2 n\nc 3 k\n", ""},
	{"cr", "c\ncr 1 2 0\n" + plain, plain, `f:2: "cr … 0" is taken for a comment`},
	{"cr lookalikes", "created 1 0\ncr 1 of 0\ncr 2\ncr\n" + plain, plain, ""},
	{"optshow beats task", "c t mc\np cnf 3 0\nc p show 1 0\nc p optshow 1 2 0\n", "c t pmc\np cnf 3 0\nc p show 1 0\n", ""},
	{"empty optshow", "c t mc\np cnf 3 0\nc p show 0\nc p optshow 0\n", "c t pmc\np cnf 3 0\nc p show 0\n", ""},
	{"optshow weight", "c t wmc\np cnf 70 0\nc p show 1 0\nc p optshow 2 70 0\nc p weight 70 .1 0\n", "c t pwmc\np cnf 70 0\nc p show 1 70 0\n" + weights(70, "0.1", "0.9"), ""},
	{"d4", "p cnf 3 0\nw 1 .5\nw 2 3\n", "c t wmc\np cnf 3 0\n" + weights(1, "0.5", "1") + weights(2, "3", "1"), "f:3: the weight of 2 is no probability"},
	{"d4 negative", "p cnf 1 0\nw 1 -2\n", "c t wmc\np cnf 1 0\n" + weights(1, "-2", "1"), "--weights cachet"},
	{"w readings agree", "p cnf 1 0\nw 1 6\nw -1 2\n", "c t wmc\np cnf 1 0\n" + weights(1, "6", "2"), ""},
	{"w readings agree where shown", "p cnf 2 0\nc ind 1 0\nw 1 6\nw -1 2\n", "c t pwmc\np cnf 2 0\nc p show 1 0\n" + weights(1, "6", "2"), ""},
	{"w readings differ on the rest", "p cnf 2 0\nw 1 6\nw -1 2\n", "c t wmc\np cnf 2 0\n" + weights(1, "6", "2") + weights(2, "0.5", "0.5"), "--weights literal"},
	{"w readings differ on the opposite", "p cnf 1 0\nw -1 .2\n", "c t wmc\np cnf 1 0\n" + weights(1, "0.8", "0.2"), "--weights literal"},
	{"hidden weight", "c t wpmc\np cnf 2 0\nc p show 1 0\nc p weight 2 7 0\n", "c t pwmc\np cnf 2 0\nc p show 1 0\n", "f:4: variable 2 is not shown"},
}

func TestReadAccepts(t *testing.T) {
	for _, c := range accepted {
		t.Run(c.name, func(t *testing.T) {
			got, warnings, err := reread(strings.NewReader(c.input), cnf.ReadOptions{})
			require.NoError(t, err)
			require.Equal(t, c.want, got)
			require.Contains(t, warnings, c.warning)
			require.Equal(t, c.warning == "", warnings == "")
		})
	}
}

var refused = []struct{ input, want string }{
	{"", "f:1: no formula"},
	{"c only words\n", "no formula"},
	{"p cnf 2 1\r\n\r\n1 3 0\r\n", "f:3: literal 3 is out of range"},
	{"p cnf 2 1\n1 -2147483648 0\n", "f:2: literal -2147483648 is out of range"},
	{"p cnf 2 1\n1 two 0\n", `f:2: "two" is not a literal`},
	{"p cnf 2 1\n1 2.0 0\n", `"2.0" is not a literal`},
	{"p cnf 2 1\n1 -0 2 0\n", `"-0" is not a literal`},
	{"p cnf 2 3\n1 0\n2\n\n", "f:3: the file is cut short"},
	{"1 2", "cut short"},
	{"p cnf 99999999999999999999 1\n", "the limit is 67108864"},
	{"p cnf 1 999999999\n", "the limit is 268435456"},
	{"p cnf 1\n", "lacks the number of clauses"},
	{"p cnf -1 0\n", "number of variables"},
	{"p cnf 2 1 1 2 0\n", "after the header"},
	{"p edge 1 1\n", "format"},
	{plain + plain, "f:4: a second header"},
	{"3 0\np cnf 2 1\n", "uses variable 3"},
	{"999999999 0\n", "past the limit"},
	{"p cnf 2 2\n1\nx 2 0\n", "XOR row begins"},
	{"p wcnf 2 1 9\n9 1 0\n", "MaxSAT"},
	{"p wcnf 3 2\n2 -1 0\n1 3 0\n", "MaxSAT"},
	{"h 1 2 0\n", "MaxSAT"},
	{"p cnf 2 0\ne 1 0\n", "QDIMACS"},
	{"c ind 3 0\np cnf 2 0\n", "f:1: variable 3 is out of range"},
	{"p cnf 2 0\nc p show -1 0\n", "can be shown"},
	{"c t mmap\np cnf 1 0\n", `task "mmap" is not supported`},
	{"C T AMC\np cnf 1 0\n", `task "amc" is not supported`},
	{"c t amc-complex\np cnf 1 0\n", "f:1: complex weights (the task amc-complex)"},
	{"C T AMC-COMPLEX\np cnf 1 0\n", "f:1: complex weights"},
	{"p cnf 1 0\nc p complex 1 0.5 0.5 0\n", "f:2: complex weights"},
	{"c t wmc\np cnf 1 0\nc p weight -1 3 0\nc p weight 1 1 0 0\n", "f:4: complex weights"},
	{"p cnf 1 0\nc p weight 1 0.5 -2e-1\n", "f:2: complex weights"},
	{"p cnf 1 0\nc p weight 1 1/2+1/2i 0\n", "f:2: complex weights"},
	{"p cnf 1 0\nc p weight 1 0.5 + 0.5i 0\n", "f:2: complex weights"},
	{"p cnf 1 0\nc MUST MULTIPLY BY 1+0i\n", "complex weights"},
	{"p cnf 1 0\nc MUST MULTIPLY BY 1 + 2i\n", "complex weights"},
	{"c t mc\nc t pmc\n", "contradicts"},
	{"p cnf 1 0\nc p weight 1 1.5 0\n", "f:2: literal -1 needs a weight"},
	{"p cnf 1 1\nc p weight 1 2 0\n-1 0\n", "needs a weight"},
	{"p cnf 1 0\nc p weight 1 -0.1 0\n", "needs a weight"},
	{"p cnf 1 0\nc p optshow 2 0\n", "f:2: variable 2 is out of range"},
	{"# note\np cnf 1 0\n", `f:1: "#" is not a literal`},
	{"c MUST MULTIPLY BY 2**67108864\nc MUST MULTIPLY BY 2**67108864\nc MUST MULTIPLY BY 3\n", "too large"},
	{"p cnf 1 0\nc p weight 1 0,5 0\n", "is not a number"},
	{"p cnf 1 0\nc p weight 1 0x1 0\n", "is not a number"},
	{"p cnf 1 0\nc p weight 1 1/0 0\n", "divides by zero"},
	{"p cnf 1 0\nc p weight 1 1e-99999999 0\n", "exponent past the limit"},
	{"p cnf 1 0\nc p weight 1 0.5 kg 0\n", "unexpected"},
	{"p cnf 1 0\nc p weight 1 .5 0\nc p weight 1 .4 0\n", "another weight on line 2"},
	{"p cnf 1 0\nc p weight 1 .5 0\nw 1 .5\n", "mixed"},
	{"c weights 1 2 3\np cnf 1 0\n", "exactly 2 numbers"},
	{"c MUST MULTIPLY BY 2**9999999999\n", "exponent"},
	{"p\x00 \x00c\x00", "UTF-16"},
}

func TestReadRefuses(t *testing.T) {
	for _, c := range refused {
		_, _, err := reread(strings.NewReader(c.input), cnf.ReadOptions{})
		var parseErr *cnf.ParseError
		require.ErrorAs(t, err, &parseErr, "%q", c.input)
		require.ErrorContains(t, err, c.want)
	}
}

func TestOptionsOverruleTheFile(t *testing.T) {
	const input = "c t wmc\np cnf 2 0\nc p show 1 0\nc p weight 2 0.5 0\n"
	task := cnf.PMC
	got, _, err := reread(strings.NewReader(input), cnf.ReadOptions{Task: &task})
	require.NoError(t, err)
	require.Equal(t, "c t pmc\np cnf 2 0\nc p show 1 0\n", got)

	got, _, err = reread(strings.NewReader(input), cnf.ReadOptions{Show: []int{2}})
	require.NoError(t, err)
	require.Equal(t, "c t pwmc\np cnf 2 0\nc p show 2 0\nc p weight 2 0.5 0\nc p weight -2 0.5 0\n", got)

	_, _, err = reread(strings.NewReader(input), cnf.ReadOptions{Show: []int{3}})
	require.ErrorContains(t, err, "cannot show variable 3")

	task = cnf.MC
	got, warnings, err := reread(strings.NewReader("c t steps\nc p weight 1 2i 0\n"+plain), cnf.ReadOptions{Task: &task})
	require.NoError(t, err)
	require.Equal(t, plain, got)
	require.Contains(t, warnings, `task "steps" is ignored`)
}

func TestInferredWeightsGetOneNote(t *testing.T) {
	for lines, want := range map[string]string{
		weights(1, "2", "3") + "c p weight -2 .1 0\nc p weight 3 .2 0\n": "f:4: literal 2 has no weight",
		"w 1 -1\nw 2 .1\nw 3 .2\n":                                       "--weights literal",
		weights(1, "0.1", "0.9"):                                         "",
		"w 1 .1\nw 2 7\n":                                                "",
		"w -1 .1\n":                                                      "", // It has a warning.
		"c ind 2 0\nc p weight 1 .1 0\n":                                 "",
	} {
		var notes []string
		_, _, err := reread(strings.NewReader("p cnf 3 0\n"+lines), cnf.ReadOptions{Note: func(note string) { notes = append(notes, note) }})
		require.NoError(t, err)
		require.Len(t, notes, min(len(want), 1), lines)
		require.Contains(t, strings.Join(notes, ""), want)
	}
}

func TestReadEncodings(t *testing.T) {
	pack := func(open func(io.Writer) (io.WriteCloser, error)) []byte {
		var out bytes.Buffer
		w, err := open(&out)
		require.NoError(t, err)
		_, err = io.WriteString(w, plain)
		require.NoError(t, err)
		require.NoError(t, w.Close())
		return out.Bytes()
	}
	bzip2, err := hex.DecodeString("425a6839314159265359a8cd759a00000b5980001040027c000901400020002227ea8f4989ea10340d09513542c77ab03086d7c5dc914e14242a335d6680")
	require.NoError(t, err)
	for name, data := range map[string][]byte{
		"gzip":  pack(func(w io.Writer) (io.WriteCloser, error) { return gzip.NewWriter(w), nil }),
		"xz":    pack(func(w io.Writer) (io.WriteCloser, error) { return xz.NewWriter(w) }),
		"zstd":  pack(func(w io.Writer) (io.WriteCloser, error) { return zstd.NewWriter(w) }),
		"bzip2": bzip2,
	} {
		got, _, err := reread(bytes.NewReader(data), cnf.ReadOptions{})
		require.NoError(t, err, name)
		require.Equal(t, plain, got, name)
		for size := 1; size < len(data); size++ {
			// A cut may spare the whole text, but must never pass for a shorter one.
			if got, _, err = reread(bytes.NewReader(data[:size]), cnf.ReadOptions{}); err == nil {
				require.Equal(t, plain, got, "%s cut to %d bytes", name, size)
			}
		}
		_, _, err = reread(bytes.NewReader(data[:len(data)-3]), cnf.ReadOptions{})
		require.ErrorContains(t, err, name+" data is damaged")
	}
	for _, order := range []unicode.Endianness{unicode.LittleEndian, unicode.BigEndian} {
		wide, err := unicode.UTF16(order, unicode.UseBOM).NewEncoder().String(plain)
		require.NoError(t, err)
		got, _, err := reread(strings.NewReader(wide), cnf.ReadOptions{})
		require.NoError(t, err)
		require.Equal(t, plain, got)
	}
}

func TestReadLongLines(t *testing.T) {
	var clause strings.Builder
	for v := 1; v <= 60_000; v++ {
		fmt.Fprint(&clause, v*1000*(1-v%2*2), " ")
	}
	want := "p cnf 60000000 1\n" + clause.String() + "0\n"
	got, _, err := reread(strings.NewReader("c "+strings.Repeat("z", 9<<20)+"\n"+want), cnf.ReadOptions{})
	require.NoError(t, err)
	require.Equal(t, want, got)

	_, _, err = reread(strings.NewReader(strings.Repeat("1", 9<<20)), cnf.ReadOptions{})
	require.ErrorContains(t, err, "a word is longer")
}

func TestNamesStayComments(t *testing.T) {
	var out strings.Builder
	require.NoError(t, cnf.Write(&out, &cnf.Formula{Vars: 1, Names: map[int]string{1: "a\n-1 0\r1 0"}}))
	require.Equal(t, "p cnf 1 0\nc 1 a -1 0 1 0\n", out.String())
}

// FuzzRead holds the fast path equal to the word-by-word one, which is all that
// runs when bytes come singly, and checks that what was written reads back.
func FuzzRead(f *testing.F) {
	const padding = "\n1 -1 0 1 0\n\n          "
	for _, c := range accepted {
		f.Add(c.input)
		f.Add(c.input + padding)
	}
	for _, c := range refused {
		f.Add(c.input + padding)
	}
	f.Fuzz(func(t *testing.T, input string) {
		if strings.Contains(strings.ToLower(input), "w") && strings.Count(strings.Map(digitToZero, input), "00000") > 0 {
			t.Skip("Cachet weights for millions of variables are slow, not wrong")
		}
		text, warnings, err := reread(strings.NewReader(input), cnf.ReadOptions{})
		slowText, slowWarnings, slowErr := reread(iotest.OneByteReader(strings.NewReader(input)), cnf.ReadOptions{})
		require.Equal(t, err == nil, slowErr == nil)
		if err != nil {
			if !strings.Contains(err.Error()+slowErr.Error(), "damaged") {
				require.EqualError(t, slowErr, err.Error())
			}
			return
		}
		require.Equal(t, text+warnings, slowText+slowWarnings)
		again, _, err := reread(strings.NewReader(text), cnf.ReadOptions{})
		require.NoError(t, err)
		require.Equal(t, withoutNames(text), withoutNames(again))
	})
}

func digitToZero(r rune) rune {
	if '0' <= r && r <= '9' {
		return '0'
	}
	return r
}

// withoutNames drops name lines, which lose a Kconfig type on each reading.
func withoutNames(text string) string {
	var kept strings.Builder
	for line := range strings.Lines(text) {
		if !strings.HasPrefix(strings.Map(digitToZero, line), "c 0") {
			kept.WriteString(line)
		}
	}
	return kept.String()
}

func BenchmarkRead(b *testing.B) {
	for _, vars := range []int{40, 1_000_000} {
		var f cnf.Formula
		x := uint32(1)
		for range 500_000 {
			var clause [8]cnf.Lit
			for i := range clause {
				x = x*1664525 + 1013904223
				clause[i] = cnf.Lit((int(x>>8)%vars + 1) * (1 - int(x>>31)*2))
			}
			f.Add(clause[:]...)
		}
		var text bytes.Buffer
		require.NoError(b, cnf.Write(&text, &f))
		b.Run(fmt.Sprint(vars, "-variables"), func(b *testing.B) {
			b.SetBytes(int64(text.Len()))
			for b.Loop() {
				_, err := cnf.Read(b.Context(), bytes.NewReader(text.Bytes()), cnf.ReadOptions{})
				require.NoError(b, err)
			}
		})
	}
}

func TestComplexWeights(t *testing.T) {
	for spelling, want := range map[string]string{
		"weight 1 0.5 -2e-1 0": "0.5-0.2i", "weight 1 0.5 -2": "0.5-2i", "complex 1 1/3 0 0": "1/3+0i", "weight 1 1e-1+1e+1i 0": "0.1+10i", "weight 1 -i": "0-1i",
		"weight 1 1/2 + 1i 0": "0.5+1i", "weight 1 1 - 2i 0": "1-2i", "weight 1 1 + -2i 0": "1-2i", "weight 1 (1+2j) 0": "1+2i", "weight 1 2.5i 0": "0+2.5i", "weight 1 1 2i 0": "1+2i",
	} {
		got, _, err := reread(strings.NewReader("p cnf 1 0\nc p weight -1 1 0\nc p "+spelling+"\n"), cnf.ReadOptions{Complex: true})
		require.NoError(t, err, spelling)
		require.Equal(t, "c t amc-complex\np cnf 1 0\n"+weights(1, want, "1+0i"), got)
	}
	for text, want := range map[string]string{
		"c p weight 1 0.5+1i 0":                          "literal -1 needs a weight too",
		"c p weight 1 1+2+3i 0":                          "is not a complex number",
		"c p weight 1 1+1i 0\nc p weight 1 1+2i 0":       "another weight",
		"c t mc\nc MUST MULTIPLY BY 1+1i":                "needs a weighted task",
		"c MUST MULTIPLY BY 1+1i\nc MUST MULTIPLY BY 2i": "second complex multiplier",
		"c geosat-auxiliary 2":                           "there are only 1",
	} {
		_, _, err := reread(strings.NewReader("p cnf 1 0\n"+text), cnf.ReadOptions{Complex: true})
		require.ErrorContains(t, err, want)
	}
	got, warnings, err := reread(strings.NewReader("p cnf 2 0\nc max 2 0\nc ind 1 0\nc MUST MULTIPLY BY 2\nc MUST MULTIPLY BY 1 + 2i 0\n"), cnf.ReadOptions{Complex: true})
	require.NoError(t, err)
	require.Equal(t, "c t amc-complex\np cnf 2 0\nc MUST MULTIPLY BY 2+4i 0\n", got)
	require.Contains(t, warnings, "--mode pwmc")
}

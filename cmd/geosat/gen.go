package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/compare"
	"github.com/geosat-solver/geosat/encode"
	"github.com/geosat-solver/geosat/geores"
	"github.com/geosat-solver/geosat/internal/base/textio"
	"github.com/geosat-solver/geosat/internal/box/boxfile"
	"github.com/geosat-solver/geosat/internal/box/unary"
	"github.com/geosat-solver/geosat/internal/cli/output"
)

const familiesHelp = `Families:
  parity-path     easy with caching, hard without
  ordered-hard    hard for ordered resolution under every attribute order
  treewidth-hard  hard for ordered resolution at treewidth n
  pigeon-clique   hard for geometric resolution, easy for general resolution
  interleaving    the even values of k bits joined with the odd ones; n is 1`

func newGen() *cobra.Command {
	var (
		lim                    limitFlags
		n, k                   int
		format, encoding, path string
	)
	cmd := &cobra.Command{
		Use:   "gen FAMILY -n N -k K",
		Short: "Write a member of one of the paper's hard families",
		Long: `Write a set of boxes that covers its space, or the unsatisfiable formula that
has a clause against each box.

` + familiesHelp + fmt.Sprintf(`

Variables are numbered attribute by attribute, the most significant bit first.
Opening comments name the family, n, k and each attribute's bits and variables.
A member may have at most %d boxes.`, compare.MaxBoxes),
		Example: `  geosat gen pigeon-clique -n 3 -k 6 -o hard.cnf
  geosat gen ordered-hard -n 3 -k 4 --format boxes`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			family := compare.Family(args[0])
			if family == compare.Interleaving && !cmd.Flags().Changed("dimension") {
				n = 1
			}
			switch {
			case format != "cnf" && format != "boxes":
				return usageError{fmt.Errorf("--format is cnf or boxes, not %q", format)}
			case encoding != "binary" && encoding != "unary":
				return usageError{fmt.Errorf("--encoding is binary or unary, not %q", encoding)}
			case format == "boxes" && encoding == "unary":
				return usageError{errors.New("--encoding unary needs --format cnf")}
			}
			return lim.run(cmd, func(ctx context.Context) error {
				member, err := family.Generate(n, k)
				if err != nil {
					return refusal(err)
				}
				body, err := memberWriter(ctx, member, format, encoding)
				if err != nil {
					return err
				}
				return output.Write(path, cmd.OutOrStdout(), func(w io.Writer) error {
					w = textio.Until(ctx, w)
					title := fmt.Sprintf("family %s, n = %d, k = %d", family, n, k)
					if _, err := io.WriteString(w, memberComment(title, member.Space, format, encoding)); err != nil {
						return err
					}
					return body(w)
				})
			})
		},
	}
	cmd.Flags().IntVarP(&n, "dimension", "n", 3, "attributes; for treewidth-hard, the treewidth")
	cmd.Flags().IntVarP(&k, "bits", "k", 3, "free leading bits; each one doubles or quadruples the boxes")
	cmd.Flags().StringVar(&format, "format", "cnf", "cnf or boxes")
	cmd.Flags().StringVar(&encoding, "encoding", "binary", "binary, a variable for each bit, or unary, one for each value")
	cmd.Flags().StringVarP(&path, "output", "o", "-", "write to `FILE`")
	lim.register(cmd)
	return cmd
}

// refusal makes a usage error of a request that means nothing. One that is only
// too large stays a failure, as a file past a limit would be.
func refusal(err error) error {
	if err == nil || errors.Is(err, compare.ErrTooLarge) {
		return err
	}
	return usageError{err}
}

// memberComment returns the comment lines that open a member's file: its title,
// then each attribute's bits and, in a formula, its variables.
func memberComment(title string, space geores.Space, format, encoding string) string {
	mark := "c"
	switch {
	case format == "boxes":
		mark = "#"
	case encoding == "unary":
		title += "; a variable for each value, from 0 up"
	default:
		title += "; a variable for each bit, the most significant first"
	}
	var text strings.Builder
	fmt.Fprintln(&text, mark, title)
	file, last := boxfile.File{Space: space}, 0
	for attr, bits := range space {
		fmt.Fprintf(&text, "%s attribute %s: bits %d", mark, file.Name(attr), bits)
		vars := bits
		if encoding == "unary" {
			vars = 1 << bits
		}
		if format == "cnf" && vars > 0 {
			fmt.Fprintf(&text, ", variables %d..%d", last+1, last+vars)
		}
		last += vars
		text.WriteByte('\n')
	}
	return text.String()
}

func memberWriter(ctx context.Context, member geores.Problem, format, encoding string) (func(io.Writer) error, error) {
	var (
		f   *cnf.Formula
		err error
	)
	switch {
	case format == "boxes":
		return func(w io.Writer) error {
			return boxfile.Write(w, &boxfile.File{Space: member.Space, Boxes: member.Boxes})
		}, nil
	case encoding == "unary":
		f, err = unary.CNF(ctx, member.Space, member.Boxes)
	default:
		f, err = encode.CNF(member.Space, member.Boxes)
	}
	return func(w io.Writer) error { return cnf.Write(w, f) }, err
}

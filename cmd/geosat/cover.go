package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/geosat-solver/geosat/geores"
	"github.com/geosat-solver/geosat/internal/atomicfile"
	"github.com/geosat-solver/geosat/internal/boxfile"
	"github.com/geosat-solver/geosat/internal/boxplot"
)

func init() { commands = append(commands, newCover) }

type coverCommand struct {
	limits
	variant              variantFlags
	count, decide, stats bool
	certificate, svg     string
}

func newCover() *cobra.Command {
	var c coverCommand
	cmd := &cobra.Command{
		Use:   "cover BOXES",
		Short: "List or count the points that dyadic boxes leave uncovered",
		Long: `Cover runs Tetris on a file of boxes, or on standard input for "-", and prints
each uncovered point as a line of decimal numbers. The file names its attributes
with their widths in bits, and then has a box a line. An interval is a binary
prefix, * for any value, or a decimal range:

  attributes x:2 y:2
  *   0
  10  1..3`,
		Example: "  geosat cover gaps.boxes --count\n  geosat cover gaps.boxes --load reloaded --certificate used.boxes --svg run.svg",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if c.decide && (c.count || c.svg != "" || c.certificate != "") {
				return usageError{errors.New("--decide stops at the first uncovered point, so it cannot go with --count, --certificate or --svg")}
			}
			return c.run(cmd, func(ctx context.Context) error { return c.cover(ctx, cmd, args[0]) })
		},
	}
	flags := cmd.Flags()
	flags.BoolVar(&c.count, "count", false, "print only the number of uncovered points")
	flags.BoolVar(&c.decide, "decide", false, `print only "covered" or "uncovered"`)
	flags.BoolVar(&c.stats, "stats", false, "report resolutions, boxes loaded and the certificate's size on standard error")
	flags.StringVar(&c.certificate, "certificate", "", "write the input boxes that were used to `FILE`")
	flags.StringVar(&c.svg, "svg", "", "draw the gaps, resolvents and outputs of two attributes in `FILE`")
	c.variant.register(cmd, "preloaded")
	c.register(cmd)
	return cmd
}

func (c *coverCommand) cover(ctx context.Context, cmd *cobra.Command, path string) error {
	in, name, err := openInput(cmd, path)
	if err != nil {
		return err
	}
	defer in.Close()
	file, err := boxfile.Read(ctx, in, name)
	if err != nil {
		return err
	}
	problem := geores.Problem{Space: file.Space, Boxes: file.Boxes}
	options := geores.Options{Load: c.variant.load(), Balance: c.variant.balancing(), NoCache: c.variant.noCache}
	if options.Order, err = attributeOrder(file, c.variant.order); err != nil {
		return err
	}
	if c.svg != "" {
		if err := drawCover(ctx, c.svg, file, options); err != nil {
			return err
		}
	}
	tetris, err := geores.New(problem, options)
	if err != nil {
		return err
	}
	if err := c.answer(ctx, cmd.OutOrStdout(), tetris); err != nil {
		return err
	}
	if c.stats {
		printSearchStats(cmd.ErrOrStderr(), tetris.Stats(), "")
	}
	if c.certificate == "" {
		return nil
	}
	used := &boxfile.File{Names: file.Names, Space: file.Space, Boxes: tetris.Certificate()}
	return atomicfile.Write(c.certificate, func(w io.Writer) error { return boxfile.Write(w, used) })
}

func (c *coverCommand) answer(ctx context.Context, w io.Writer, tetris *geores.Tetris) error {
	out := bufio.NewWriter(w)
	switch {
	case c.decide:
		covered, err := tetris.Covered(ctx)
		if err != nil {
			return err
		}
		fmt.Fprintln(out, map[bool]string{true: "covered", false: "uncovered"}[covered])
	case c.count:
		count, err := tetris.Count(ctx)
		if err != nil {
			return err
		}
		fmt.Fprintln(out, count)
	default:
		for point, err := range tetris.Points(ctx) {
			if err != nil {
				return errors.Join(err, out.Flush())
			}
			line := out.AvailableBuffer()
			for _, x := range point {
				line = append(strconv.AppendUint(line, x, 10), ' ')
			}
			if _, err := out.Write(append(line[:len(line)-1], '\n')); err != nil {
				return err
			}
		}
	}
	return out.Flush()
}

func attributeOrder(file *boxfile.File, names []string) ([]int, error) {
	if names == nil {
		return nil, nil
	}
	if !slices.Equal(slices.Sorted(slices.Values(names)), slices.Sorted(slices.Values(file.Names))) {
		return nil, fmt.Errorf("--order must name each of the attributes %q once", file.Names)
	}
	order := make([]int, len(names))
	for i, name := range names {
		order[i] = slices.Index(file.Names, name)
	}
	return order, nil
}

func drawCover(ctx context.Context, path string, file *boxfile.File, options geores.Options) error {
	picture, err := boxplot.Record(ctx, file, options)
	if err != nil {
		return fmt.Errorf("--svg: %w", err)
	}
	return atomicfile.Write(path, picture.Write)
}

package main

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/geosat-solver/geosat/geores"
	"github.com/geosat-solver/geosat/internal/base/atomicfile"
	"github.com/geosat-solver/geosat/internal/box/boxfile"
	"github.com/geosat-solver/geosat/internal/box/boxplot"
	"github.com/geosat-solver/geosat/internal/cli/input"
	"github.com/geosat-solver/geosat/internal/cli/output"
)

type coverCommand struct {
	limitFlags
	variant              variantFlags
	count, decide, stats bool
	certificate          string
	picture              pictureFlags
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
			if c.decide && (c.count || c.picture.wanted() || c.certificate != "") {
				return usageError{errors.New("--decide stops at the first uncovered point, so it cannot go with --count, --certificate, --svg or --pdf")}
			}
			if err := c.picture.validate(cmd); err != nil {
				return err
			}
			return c.run(cmd, func(ctx context.Context) error { return c.cover(ctx, cmd, args[0]) })
		},
	}
	flags := cmd.Flags()
	flags.BoolVar(&c.count, "count", false, "print only the number of uncovered points")
	flags.BoolVar(&c.decide, "decide", false, `print only "covered" or "uncovered"`)
	flags.BoolVar(&c.stats, "stats", false, "report resolutions, boxes loaded and the certificate's size on standard error")
	flags.StringVar(&c.certificate, "certificate", "", "write the input boxes that were used to `FILE`")
	c.picture.register(cmd, "draw a run on two attributes, resolution by resolution,")
	c.variant.register(cmd, "preloaded")
	c.register(cmd)
	return cmd
}

func (c *coverCommand) cover(ctx context.Context, cmd *cobra.Command, path string) error {
	in, name, err := input.Open(path)
	if err != nil {
		return err
	}
	defer in.Close()
	file, err := boxfile.Read(ctx, in, name)
	if err != nil {
		return err
	}
	options := geores.Options{Load: c.variant.load(), Balance: c.variant.balancing(), NoCache: c.variant.noCache}
	if options.Order, err = file.Order(c.variant.order); err != nil {
		return fmt.Errorf("--order %w", err)
	}
	search := c.search
	if c.picture.wanted() {
		search = c.draw
	}
	out := bufio.NewWriter(cmd.OutOrStdout())
	tetris, err := search(ctx, out, file, options)
	if err := cmp.Or(err, out.Flush()); err != nil {
		return err
	}
	if c.stats {
		output.PrintSearchStats(cmd.ErrOrStderr(), tetris.Stats(), "")
	}
	if c.certificate == "" {
		return nil
	}
	used := &boxfile.File{Names: file.Names, Space: file.Space, Boxes: tetris.Certificate()}
	return atomicfile.Write(c.certificate, func(w io.Writer) error { return boxfile.Write(w, used) })
}

// search prints the answer as it is found, and returns the finished run.
func (c *coverCommand) search(ctx context.Context, out *bufio.Writer, file *boxfile.File, options geores.Options) (*geores.Tetris, error) {
	tetris, err := geores.New(geores.Problem{Space: file.Space, Boxes: file.Boxes}, options)
	if err != nil {
		return nil, err
	}
	switch {
	case c.decide:
		covered, err := tetris.Covered(ctx)
		if err != nil {
			return nil, err
		}
		fmt.Fprintln(out, map[bool]string{true: "covered", false: "uncovered"}[covered])
	case c.count:
		count, err := tetris.Count(ctx)
		if err != nil {
			return nil, err
		}
		fmt.Fprintln(out, count)
	default:
		for point, err := range tetris.Points(ctx) {
			if err != nil {
				return nil, err
			}
			if err := output.PrintPoint(out, point); err != nil {
				return nil, err
			}
		}
	}
	return tetris, nil
}

// draw is search for --svg and --pdf: the picture and the answer come from one run.
func (c *coverCommand) draw(ctx context.Context, out *bufio.Writer, file *boxfile.File, options geores.Options) (*geores.Tetris, error) {
	picture, err := boxplot.Record(ctx, file, options)
	if err != nil {
		return nil, fmt.Errorf("cannot draw the run: %w", err)
	}
	if err := c.picture.save(picture.Write); err != nil {
		return nil, err
	}
	if c.count {
		fmt.Fprintln(out, len(picture.Outputs))
		return picture.Tetris, nil
	}
	for _, point := range picture.Outputs {
		if err := output.PrintPoint(out, point[:]); err != nil {
			return nil, err
		}
	}
	return picture.Tetris, nil
}

package main

import (
	"bytes"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/geosat-solver/geosat/internal/base/atomicfile"
	"github.com/geosat-solver/geosat/internal/base/picture"
)

// pictureFlags say where a command draws its picture, and under which title.
type pictureFlags struct{ svg, pdf, title string }

// register takes the words for what is drawn, as in "draw the shares".
func (p *pictureFlags) register(cmd *cobra.Command, what string) {
	cmd.Flags().StringVar(&p.svg, "svg", "", what+" in `FILE.svg`")
	cmd.Flags().StringVar(&p.pdf, "pdf", "", "draw the picture in `FILE.pdf`")
	cmd.Flags().StringVar(&p.title, "title", "", "put `TEXT` above the picture")
}

func (p *pictureFlags) wanted() bool { return p.svg != "" || p.pdf != "" }

// validate refuses a name whose ending promises another format.
func (p *pictureFlags) validate(cmd *cobra.Command) error {
	if !p.wanted() {
		ignore(cmd, "nothing is drawn without --svg or --pdf", "title")
	}
	for _, file := range [][2]string{{"svg", p.svg}, {"pdf", p.pdf}} {
		if format, path := file[0], file[1]; path != "" && !strings.EqualFold(filepath.Ext(path), "."+format) {
			return usageError{fmt.Errorf("--%s writes %s, so its file's name must end in .%[1]s, and %[3]q does not", format, strings.ToUpper(format), path)}
		}
	}
	return nil
}

// save writes the files that were asked for, given a function that writes SVG.
func (p *pictureFlags) save(draw func(io.Writer) error) error {
	var plain bytes.Buffer
	if err := draw(&plain); err != nil {
		return err
	}
	svg, err := picture.Titled(plain.Bytes(), p.title)
	if err == nil && p.svg != "" {
		err = atomicfile.Write(p.svg, atomicfile.Bytes(svg))
	}
	if err != nil || p.pdf == "" {
		return err
	}
	pdf, err := picture.PDF(svg)
	if err != nil {
		return err
	}
	return atomicfile.Write(p.pdf, atomicfile.Bytes(pdf))
}

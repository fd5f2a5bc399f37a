package uvl

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/geosat-solver/geosat/internal/base/atomicfile"
	"github.com/geosat-solver/geosat/internal/base/textio"
	"github.com/geosat-solver/geosat/internal/productline/feature"
)

// Limits on imports. A file counts each time that it is imported.
const (
	maxImports     = 1000
	maxImportDepth = 64
)

// composition is what a file shares with those that it imports.
type composition struct {
	ctx     context.Context
	warn    func(string)
	builder feature.Builder
	main    string   // the name of the main file
	folder  *os.Root // its folder, once that is needed
	files   int
	bytes   int
}

func (c *composition) close() {
	if c.folder != nil {
		_ = c.folder.Close() // It was only read.
	}
}

// imported is a line under "imports".
type imported struct {
	feature.Place
	path string // within the main file's folder
	used bool
}

func (p *parser) importLine() error {
	at := p.place()
	folders, file, err := p.reference("the name of a model")
	owner, alias := folders, file
	if err == nil && p.take("as") {
		owner, alias, err = p.reference("a name for the imported model")
	}
	if err != nil {
		return err
	}
	name := owner + alias
	if first := p.imports[name]; first != nil {
		return at.Errorf("the name %s is already given to the import on line %d", feature.Quote(name), first.Line)
	}
	if p.imports == nil {
		p.imports = map[string]*imported{}
	}
	p.imports[name] = &imported{Place: at, path: filepath.Join(filepath.Dir(p.path), strings.ReplaceAll(folders, ".", "/"), file+".uvl")}
	return p.endLine()
}

// graft puts an imported model under parent, where the tree names its root as in
// "alias.Root". Its features take the alias as a prefix.
func (p *parser) graft(owner, name string, parent int, at feature.Place) (int, error) {
	alias, whole := strings.TrimSuffix(owner, "."), owner+name
	line := p.imports[alias]
	if line == nil {
		return 0, at.Errorf("%s names a feature of %s, which is not imported; a name with a dot needs double quotes", feature.Quote(whole), feature.Quote(alias))
	}
	line.used = true
	source, err := p.load(line.path)
	if err != nil {
		return 0, line.Errorf("cannot import %s: %w", feature.Quote(line.path), err)
	}
	inner := &parser{
		lexer: newLexer(filepath.Join(filepath.Dir(p.main), line.path), source), composition: p.composition,
		importer: p, path: line.path, prefix: p.prefix + owner, parent: parent, depth: p.depth - 1,
	}
	if err := inner.model(); err != nil {
		return 0, err
	}
	root := p.builder.Feature(inner.root)
	if root.Name != p.prefix+whole {
		return 0, at.Errorf("%s is not the root of the imported model; that is %s", feature.Quote(whole), feature.Quote(strings.TrimPrefix(root.Name, p.prefix)))
	}
	root.Place = at
	return inner.root, nil
}

// load returns the text of a file in or below the main file's folder.
func (p *parser) load(path string) (string, error) {
	if p.files++; p.files > maxImports {
		return "", fmt.Errorf("the model has more than the limit of %d imports", maxImports)
	}
	for depth, outer := 1, p; outer != nil; depth, outer = depth+1, outer.importer {
		if outer.path == path || path == filepath.Base(p.main) {
			return "", errors.New("the imports form a cycle")
		}
		if depth > maxImportDepth {
			return "", fmt.Errorf("imports are nested deeper than the limit of %d", maxImportDepth)
		}
	}
	file, err := p.openInFolder(path)
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		return "", fmt.Errorf("%w; imports come from the model's own folder", pathError.Err)
	} else if err != nil {
		return "", err
	}
	defer file.Close()
	plain, err := textio.Open(p.ctx, file, textio.MaxBytes)
	if err != nil {
		return "", err
	}
	source, err := feature.ReadText(plain, path)
	if p.bytes += len(source); p.bytes > feature.MaxBytes {
		return "", fmt.Errorf("the imported files hold more than the limit of %d bytes", feature.MaxBytes)
	}
	return source, err
}

func (c *composition) openInFolder(path string) (file *os.File, err error) {
	if c.folder == nil {
		if info, err := os.Stat(c.main); err != nil || !info.Mode().IsRegular() {
			return nil, errors.New("this model was not read from a file, so it has no folder; give its path")
		}
		if c.folder, err = os.OpenRoot(filepath.Dir(c.main)); err != nil {
			return nil, err
		}
	}
	info, err := c.folder.Stat(path)
	if err != nil {
		return nil, err
	}
	if !info.Mode().IsRegular() {
		return nil, errors.New("it is not a plain file")
	}
	atomicfile.Protect(info, filepath.Join(c.folder.Name(), path))
	return c.folder.Open(path)
}

func (p *parser) warnOfUnusedImports() {
	for _, name := range slices.Sorted(maps.Keys(p.imports)) {
		if line := p.imports[name]; !line.used {
			line.Tell(p.warn, "the tree does not name the root of %s, so that model is left out", feature.Quote(name))
		}
	}
}

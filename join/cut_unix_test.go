//go:build unix

package join

import (
	"context"
	"os"
	"path/filepath"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"
)

// polled is a context that acts when an engine has asked it a number of times whether to go on.
type polled struct {
	context.Context
	left atomic.Int64
	act  func()
}

func (p *polled) Err() error {
	if p.left.Add(-1) == 0 {
		p.act()
	}
	return nil
}

// Done is asked where threads are about to begin that poll a context of their own.
func (p *polled) Done() <-chan struct{} {
	p.act()
	return nil
}

func TestDatabaseThatIsCutInUse(t *testing.T) {
	tables := instance{tables: clique(120)}.newTables(t)
	q, err := Parse("E(a,b), E(b,c), E(a,c), E(c,d), E(a,d), E(b,d)")
	require.NoError(t, err)
	for _, engine := range []Engine{SweepEngine, TetrisEngine} {
		for _, kept := range []func(size int64) int64{
			func(int64) int64 { return 0 },
			func(size int64) int64 { return size / 2 },
			func(size int64) int64 { return size - 8 }, // No page goes, so nothing faults.
		} {
			path := filepath.Join(t.TempDir(), "a.db")
			p, err := Prepare(t.Context(), q, store(t, path, tables), Options{Engine: engine, Threads: 4})
			require.NoError(t, err)
			info, err := os.Stat(path)
			require.NoError(t, err)
			ctx := &polled{Context: context.Background(), act: func() { _ = os.Truncate(path, kept(info.Size())) }}
			ctx.left.Store(4)
			_, err = p.Count(ctx)
			require.EqualError(t, err, path+": the database is cut short or damaged; load it again", "%v", engine)
		}
	}
}

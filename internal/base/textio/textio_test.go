package textio

import (
	"bytes"
	"compress/gzip"
	"io"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestLimitCountsDecompressedBytes(t *testing.T) {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, err := w.Write(bytes.Repeat([]byte("c\n"), 1<<19))
	require.NoError(t, err)
	require.NoError(t, w.Close())
	for limit, want := range map[int64]error{1 << 20: nil, 1<<20 - 1: ErrTooLarge} {
		text, err := Open(t.Context(), bytes.NewReader(packed.Bytes()), limit)
		require.NoError(t, err)
		_, err = io.Copy(io.Discard, text)
		require.ErrorIs(t, err, want)
	}
}

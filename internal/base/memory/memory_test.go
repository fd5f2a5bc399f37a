package memory

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestSizes(t *testing.T) {
	var s Size
	for text, want := range map[string]Size{"4GiB": 4 * GiB, "1.5g": 3 * GiB / 2, "500 MB": 500e6, "67108864": 64 * MiB} {
		require.NoError(t, s.Set(text))
		require.Equal(t, want, s)
	}
	for _, text := range []string{"", "lots", "4", "-1G", "NaNG", "1e30G", "4GG"} {
		require.Error(t, s.Set(text), text)
	}
}

func TestRoomIsKeptForASliceThatGrows(t *testing.T) {
	var g growth
	g.next(MiB)
	require.Equal(t, arena, g.next(401*MiB), "one large allocation")
	require.Equal(t, arena+1000*MiB, g.next(901*MiB), "a larger one after it")
	require.Equal(t, arena+1000*MiB, g.next(902*MiB), "while that one fills")
}

func TestAvailableRespectsSlurm(t *testing.T) {
	t.Setenv("SLURM_MEM_PER_NODE", "100")
	require.Equal(t, 100*MiB, Available())
	t.Setenv("SLURM_MEM_PER_CPU", "20")
	t.Setenv("SLURM_CPUS_ON_NODE", "3")
	require.Equal(t, 60*MiB, Available())
}

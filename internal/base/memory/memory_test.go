package memory

import (
	"testing"
	"testing/fstest"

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

func TestTheLeastMemoryHighAboveTheProcessHolds(t *testing.T) {
	high := func(group, root string) uint64 {
		system := fstest.MapFS{}
		for name, text := range map[string]string{
			"proc/self/cgroup":     "4:cpu:/other\n0::" + group + "\n",
			"proc/self/mountinfo":  "1 0 8:1 / / rw - ext4 disk rw\n2 1 0:2 " + root + " /cg rw shared:9 - cgroup2 none rw\n",
			"cg/memory.high":       "900\n",
			"cg/a/memory.high":     "500\n",
			"cg/a/b/memory.high":   "max\n",
			"cg/a/b/c/memory.high": "700\n",
			"cg/a/d/memory.high":   "300\n",
		} {
			system[name] = &fstest.MapFile{Data: []byte(text)}
		}
		return cgroupHigh(system)
	}
	require.EqualValues(t, 500, high("/a/b/c", "/"))
	require.EqualValues(t, 300, high("/a/d", "/"))
	require.EqualValues(t, 900, high("/", "/"))
	require.EqualValues(t, 500, high("/pod/a", "/pod"))
	require.Zero(t, high("/pods/a", "/pod"))
	require.Zero(t, cgroupHigh(fstest.MapFS{}))
}

func TestReserveKeepsToTheLimit(t *testing.T) {
	require.NoError(t, Reserve(2*GiB), "no limit yet")
	t.Cleanup(func() { aimedAt.Store(0) })
	Aim(GiB)
	require.NoError(t, Reserve(GiB/2))
	require.ErrorContains(t, Reserve(GiB), "the limit is 1GiB")
}

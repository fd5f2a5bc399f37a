package memory

import (
	"io/fs"
	"os"
	"path"
	"strconv"
	"strings"

	"github.com/KimMachineGun/automemlimit/memlimit"
)

// Available returns the least of the machine's memory, the control group's hard
// and soft limits, what ulimit -v leaves and the Slurm job's allocation,
// or 4 GiB where none can be read.
func Available() Size {
	var least Size
	lower := func(bytes uint64, err error) {
		if err == nil && bytes > 0 && bytes < 1<<62 && (least == 0 || Size(bytes) < least) {
			least = Size(bytes)
		}
	}
	lower(memlimit.FromSystem())
	lower(memlimit.FromCgroup())
	lower(cgroupHigh(os.DirFS("/")), nil)
	if limit, ok := addressLimit(); ok {
		// The Go runtime reserves up to about 2 GiB that it never touches, and
		// crashes where it cannot map more.
		lower(uint64(max(limit-2*GiB, limit/8)), nil)
	}
	lower(slurmBytes("SLURM_MEM_PER_NODE", 1))
	cpus, _ := strconv.ParseUint(os.Getenv("SLURM_CPUS_ON_NODE"), 10, 16) // Unset means one.
	lower(slurmBytes("SLURM_MEM_PER_CPU", max(cpus, 1)))
	if least == 0 {
		return 4 * GiB
	}
	return least
}

func slurmBytes(variable string, times uint64) (uint64, error) {
	mebibytes, err := strconv.ParseUint(os.Getenv(variable), 10, 27)
	return mebibytes << 20 * times, err
}

// cgroupHigh returns the least memory.high of the process's control group and
// those above it, or 0 for none. Past it the kernel slows a process to a crawl.
func cgroupHigh(system fs.FS) (least uint64) {
	groups, _ := fs.ReadFile(system, "proc/self/cgroup") // Without the files there is no limit.
	_, group, unified := strings.Cut("\n"+string(groups), "\n0::")
	if !unified {
		return 0
	}
	group, _, _ = strings.Cut(group, "\n")
	mounts, _ := fs.ReadFile(system, "proc/self/mountinfo")
	for line := range strings.Lines(string(mounts)) {
		fields := strings.Fields(line)
		if len(fields) < 5 || !strings.Contains(line, " - cgroup2 ") {
			continue
		}
		// A container may have only its own part of the hierarchy mounted.
		root, mountPoint := strings.TrimSuffix(fields[3], "/"), fields[4]
		below, visible := strings.CutPrefix(group+"/", root+"/")
		for dir := path.Clean(below); visible; dir, visible = path.Dir(dir), dir != "." && dir != "/" {
			text, _ := fs.ReadFile(system, path.Join(".", mountPoint, dir, "memory.high"))
			if high, err := strconv.ParseUint(strings.TrimSpace(string(text)), 10, 64); err == nil && (least == 0 || high < least) {
				least = high
			}
		}
	}
	return least
}

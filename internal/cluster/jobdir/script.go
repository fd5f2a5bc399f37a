package jobdir

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/geosat-solver/geosat/internal/base/atomicfile"
)

// ArraySize is how many parts one submission takes. By default Slurm refuses an
// array index above 1,000.
const ArraySize = 1000

// QueueSize is how many jobs Slurm holds at once by default. Each part is one.
const QueueSize = 10_000

// No path goes into an #SBATCH line, which has no way to quote one.
const script = `#!/bin/sh
#SBATCH --job-name=geosat
#SBATCH --array=0-%d
#SBATCH --requeue
# Give sbatch the time, memory and cores for one part; geosat keeps within them.
# For parts from 1000 on, put --offset after this script's name: "geosat merge"
# prints the commands.
# Set GEOSAT or GEOSAT_JOB if the nodes have the program or the job elsewhere.
[ -n "$GEOSAT" ] || GEOSAT=%s
[ -n "$GEOSAT_JOB" ] || GEOSAT_JOB=%s
exec "$GEOSAT" work --part "${SLURM_ARRAY_TASK_ID:?submit this script with sbatch}" \
	--threads "${SLURM_CPUS_PER_TASK:-1}" "$@" -- "$GEOSAT_JOB"
`

// Script returns the path of the job's Slurm array script.
func (j *Job) Script() string { return j.path(scriptName) }

// Submissions returns the sbatch commands that count the given ascending parts.
func (j *Job) Submissions(parts []int) (commands []string) {
	for len(parts) > 0 {
		offset := parts[0] / ArraySize * ArraySize
		var indices []int
		for ; len(parts) > 0 && parts[0] < offset+ArraySize; parts = parts[1:] {
			indices = append(indices, parts[0]-offset)
		}
		command := fmt.Sprintf("sbatch --array=%s %s", Ranges(indices), Quote(j.Script()))
		if offset > 0 {
			command += fmt.Sprint(" --offset ", offset)
		}
		commands = append(commands, command)
	}
	return commands
}

func (j *Job) writeScript() error {
	program, err := os.Executable()
	if err != nil {
		program = "geosat"
	}
	dir, err := filepath.Abs(j.dir)
	if err != nil {
		return err
	}
	return atomicfile.Write(j.Script(), func(w io.Writer) error {
		_, err := fmt.Fprintf(w, script, min(j.Parts(), ArraySize)-1, Quote(program), Quote(dir))
		return err
	})
}

// Quote makes text one word for a POSIX shell. A line break is followed by a
// pair of quotes, so that no line of the text can pass for an #SBATCH line.
func Quote(text string) string {
	return "'" + strings.NewReplacer("'", `'\''`, "\n", "\n''", "\r", "\r''").Replace(text) + "'"
}

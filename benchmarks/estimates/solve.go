package main

import (
	"bytes"
	"context"
	"fmt"
	"os/exec"
	"regexp"

	"github.com/geosat-solver/geosat/internal/base/process"
)

// outcome is one run of one program.
type outcome struct {
	answered, exact bool
	seconds, log10  float64
}

func (o outcome) String() string {
	switch {
	case !o.answered:
		return "-"
	case o.exact:
		return fmt.Sprintf("%.2fs =%.4f", o.seconds, o.log10)
	}
	return fmt.Sprintf("%.2fs ~%.4f", o.seconds, o.log10)
}

var answerLine = regexp.MustCompile(`(?m)^(c s exact arb int|c s approx arb int|s mc) (\d+)$`)

// solve runs a program for at most limit seconds of user and system time.
func solve(ctx context.Context, limit int, argv []string) (outcome, error) {
	if _, err := exec.LookPath(argv[0]); err != nil {
		return outcome{}, err
	}
	var out bytes.Buffer
	cmd := exec.CommandContext(ctx, "sh", append([]string{"-c", fmt.Sprintf(`ulimit -c 0; ulimit -t %d; exec "$@"`, limit), "sh"}, argv...)...)
	cmd.Stdout = &out
	if err := process.Run(cmd); cmd.ProcessState == nil {
		return outcome{}, err
	}
	o := outcome{seconds: (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds()}
	if match := answerLine.FindStringSubmatch(out.String()); match != nil {
		o.log10, o.answered = log10(match[2])
		o.exact = match[1] == "c s exact arb int"
	}
	return o, nil
}

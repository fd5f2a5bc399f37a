package tune

import (
	"fmt"
	"os"
	"strconv"
	"time"
)

var start = time.Now()
var V = os.Getenv("V") != ""

func F(name string, d float64) float64 {
	if x, err := strconv.ParseFloat(os.Getenv(name), 64); err == nil {
		return x
	}
	return d
}
func I(name string, d int) int { return int(F(name, float64(d))) }
func Log(f string, a ...any) {
	if V {
		fmt.Fprintf(os.Stderr, "%6.2f "+f+"\n", append([]any{time.Since(start).Seconds()}, a...)...)
	}
}

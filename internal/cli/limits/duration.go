package limits

import (
	"errors"
	"time"
)

// Duration is a flag that takes Go's syntax or a bare number of seconds.
type Duration time.Duration

// Type names the flag's kind in help.
func (d *Duration) Type() string { return "duration" }

func (d *Duration) String() string {
	if *d == 0 {
		return "0"
	}
	return time.Duration(*d).String()
}

// Set reads a time that is not negative.
func (d *Duration) Set(text string) error {
	value, err := time.ParseDuration(text)
	if err != nil {
		value, err = time.ParseDuration(text + "s")
	}
	if err != nil || value < 0 {
		return errors.New("want a time such as 30s, 5m or 1h30m")
	}
	*d = Duration(value)
	return nil
}

// Package calendar reads dates and times as databases, spreadsheets and people
// write them, and gives each a key whose order as text is the order of time.
//
// The libraries that guess a layout settle day and month for each text alone. Here
// a date such as 03/04/2021 keeps all its readings until its column is known.
package calendar

import (
	"strings"
	"time"
)

// Order is a set of ways to read a date that is three numbers.
type Order uint8

// The orders of day, month and year.
const (
	DMY Order = 1 << iota
	MDY
	YMD
	AnyOrder = DMY | MDY | YMD
)

// First returns one order of the set, or 0 if it is empty.
func (o Order) First() Order { return o & -o }

// String names the orders as --dates does.
func (o Order) String() string {
	var names []string
	for i, name := range []string{"dmy", "mdy", "ymd"} {
		if o>>i&1 != 0 {
			names = append(names, name)
		}
	}
	return strings.Join(names, " or ")
}

// Moment is a month, a date with or without a time, or a time of day.
type Moment struct {
	// Fits is the orders under which the date exists, or 0 if it has one reading only.
	Fits Order
	// ShortYear reports a year of two digits, which is from 1969 to 2068.
	ShortYear bool
	// Loose reports three numbers that as often are a version, such as 1.2.21.
	Loose bool
	// Sign is the /, . or - between three numbers.
	Sign byte
	// HasDate is false for a time alone, and HasZone true if a time names its zone.
	HasDate, HasZone bool
	// Offset is the seconds by which the zone is ahead of UTC.
	Offset int

	numbers  [3]int // as written if Fits is not 0; else year, month and day, which is 0 for a whole month
	seconds  int    // since midnight
	fraction string // of a second, without zeros at its end
}

// Key spells the moment in UTC as 2021-02, 2021-02-01, 2021-02-01 09:05:00.25 or
// 09:05:00. Midnight is the bare date. It fails if the date needs an order and does not fit this one.
func (m *Moment) Key(order Order) (key string, ok bool) {
	var buffer [40]byte
	text, seconds := buffer[:0], m.seconds
	if m.HasDate {
		if m.Fits != 0 && m.Fits&order == 0 {
			return "", false
		}
		year, month, day := m.date(order)
		if seconds -= m.Offset; seconds < 0 || seconds >= secondsPerDay {
			t := time.Date(year, time.Month(month), day, 0, 0, seconds, 0, time.UTC)
			year, month, day, seconds = t.Year(), int(t.Month()), t.Day(), (t.Hour()*60+t.Minute())*60+t.Second()
		}
		if year > 9999 { // A zone has moved the usual stand-in for "never" past the last day.
			return "9999-12-31 24:00:00", true
		}
		text = appendPair(append(appendPair(appendPair(text, year/100), year%100), '-'), month)
		if day > 0 {
			text = appendPair(append(text, '-'), day)
		}
		if seconds == 0 && m.fraction == "" {
			return string(text), true
		}
		text = append(text, ' ')
	}
	text = appendPair(append(appendPair(append(appendPair(text, seconds/3600), ':'), seconds/60%60), ':'), seconds%60)
	if m.fraction != "" {
		text = append(append(text, '.'), m.fraction...)
	}
	return string(text), true
}

const secondsPerDay = 24 * 60 * 60

func appendPair(text []byte, n int) []byte { return append(text, byte('0'+n/10), byte('0'+n%10)) }

func (m *Moment) date(order Order) (year, month, day int) {
	switch a, b, c := m.numbers[0], m.numbers[1], m.numbers[2]; {
	case m.Fits == 0 || order == YMD:
		year, month, day = a, b, c
	case order == DMY:
		year, month, day = c, b, a
	default:
		year, month, day = c, a, b
	}
	if m.ShortYear {
		year = 1969 + (year+31)%100
	}
	return year, month, day
}

func exists(year, month, day int) bool {
	return year > 0 && month >= 1 && month <= 12 && day >= 1 &&
		(day <= 28 || day <= time.Date(year, time.Month(month+1), 0, 0, 0, 0, 0, time.UTC).Day())
}

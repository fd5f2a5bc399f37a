package calendar

import "strings"

// clock reads 9:05, 09:05:00.25, 9 pm or, after a date, Oracle's 09.05.00. If it
// fails it takes nothing. Hours go up to 99, so that durations are in order too.
func (p *parser) clock() bool {
	q := *p
	hour, digits := q.number()
	if digits == 0 || digits > 2 {
		return false
	}
	sign := ":"
	if p.HasDate && strings.HasPrefix(q.rest, ".") {
		sign = "."
	}
	seconds, parts := 0, 0
	for ; parts < 2 && q.take(sign); parts++ {
		n, digits := q.number()
		if digits != 2 || n > 59+parts { // A minute may have a leap second.
			return false
		}
		seconds += n * [2]int{60, 1}[parts]
	}
	if parts == 2 {
		q.takeFraction()
	}
	if afternoon, found := q.meridiem(); found {
		if hour > 12 {
			return false
		}
		if hour %= 12; afternoon {
			hour += 12
		}
	} else if parts == 0 {
		return false
	}
	q.seconds = hour*3600 + seconds
	*p = q
	return true
}

// compactClock reads the 09, 0905 or 090500 that ISO 8601 allows after a T.
func (p *parser) compactClock() bool {
	n, digits := p.number()
	if digits == 0 || digits%2 == 1 || digits > 6 {
		return false
	}
	if digits == 6 {
		p.takeFraction()
	}
	for ; digits < 6; digits += 2 {
		n *= 100
	}
	p.seconds = n/10000*3600 + n/100%100*60 + n%100
	return n/100%100 < 60 && n%100 < 60
}

// takeFraction also takes the colon with which SQL Server sets off milliseconds.
func (p *parser) takeFraction() {
	if len(p.rest) < 2 {
		return
	}
	after := strings.TrimLeft(p.rest[1:], "0123456789")
	digits := p.rest[1 : len(p.rest)-len(after)]
	if sign := p.rest[0]; digits != "" && (sign == '.' || sign == ',') || sign == ':' && len(digits) == 3 {
		p.fraction, p.rest = strings.TrimRight(digits, "0"), after
	}
}

// meridiem reads am, PM, a.m. or p. m.
func (p *parser) meridiem() (afternoon, found bool) {
	q := *p
	q.skip("")
	word := q.word()
	if len(word) == 1 && q.take(".") {
		q.skip("")
		word += q.word()
	}
	if !isOneOf(word, "am", "pm") {
		return false, false
	}
	q.take(".")
	*p = q
	return isOneOf(word, "pm"), true
}

// zone reads Z, +01, -05:30, CET, "GMT+0100 (Central European Time)" or "+0100 CET", if one is there.
func (p *parser) zone() {
	q := *p
	q.skip("")
	if name := q.word(); name != "" {
		hours, known := zoneHours(name)
		if q.Offset, q.HasZone = hours*3600, true; !known {
			return
		}
		if *p = q; hours != 0 {
			return
		}
		q.skip("")
	}
	west := q.take("-")
	if !west && !q.take("+") {
		return
	}
	hours, digits := q.number()
	minutes, seconds := 0, 0
	if digits == 4 {
		hours, minutes = hours/100, hours%100
	} else if q.take(":") {
		if minutes, _ = q.number(); q.take(":") {
			seconds, _ = q.number()
		}
	}
	if digits == 0 || hours > 15 || minutes > 59 || seconds > 59 {
		return
	}
	if q.Offset, q.HasZone = (hours*60+minutes)*60+seconds, true; west {
		q.Offset = -q.Offset
	}
	*p = q
	// A name after the offset adds nothing.
	q.skip("")
	if name := q.rest; name != "" && (strings.Trim(name, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") == "" && !isOneOf(name, "BC") ||
		name[0] == '(' && strings.HasSuffix(name, ")") || name[0] == '[' && strings.HasSuffix(name, "]")) {
		p.rest = ""
	}
}

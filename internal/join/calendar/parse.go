package calendar

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// Parse reads text that is nothing but a date, a time, or both.
func Parse(text string) (Moment, bool) {
	const shortest, longest = len("9am"), 96
	if len(text) < shortest || len(text) > longest || !strings.ContainsFunc(text, func(c rune) bool { return '0' <= c && c <= '9' }) {
		return Moment{}, false
	}
	if p := (parser{rest: text}); p.clock() {
		// Without a date, a zone could move a time across midnight.
		p.zone()
		return p.Moment, p.rest == "" && p.Offset == 0
	}
	p := parser{rest: text, Moment: Moment{HasDate: true}}
	ok := p.dateAndTime()
	return p.Moment, ok && p.rest == "" && p.seconds <= secondsPerDay
}

// parser takes a moment off the front of a text. It is a value, so a copy is a bookmark.
type parser struct {
	Moment
	rest string
}

func (p *parser) dateAndTime() bool {
	word := p.word()
	if isWeekday(word) && (monthOf(word) == 0 || p.monthFollows()) {
		p.skip(".,")
		word = p.word()
	}
	if word != "" && !p.fromMonth(monthOf(word)) || word == "" && !p.fromNumber() {
		return false
	}
	if p.rest == "" {
		return true
	}
	if p.Fits == 0 && p.numbers[2] == 0 {
		return false
	}
	if p.take("T") {
		if !p.clock() && !p.compactClock() {
			return false
		}
	} else if p.skip(",:_-"); !p.afterFiller().clock() {
		return false
	}
	p.zone()
	return true
}

// monthFollows tells the French and Spanish Tuesday from March.
func (p parser) monthFollows() bool {
	p.skip(".,")
	p.number()
	p.skip(".")
	return monthOf(p.afterFiller().word()) != 0
}

// fromMonth reads the rest of "February 1, 2021", "Feb 2021" or "Feb 1 09:00:00 UTC 2021".
func (p *parser) fromMonth(month int) bool {
	if month == 0 {
		return false
	}
	dashed := strings.HasPrefix(p.rest, "-")
	p.skip(".,-/")
	day, digits := p.number()
	if dashed && digits == 2 && p.rest == "" { // Excel's Feb-21.
		p.numbers, p.ShortYear = [3]int{day, month, 0}, true
		return true
	}
	if digits == 4 {
		return p.wholeMonth(day, month)
	}
	p.ordinal()
	if p.skip(".,-/"); p.clock() {
		p.zone()
		p.skip("")
	}
	return digits <= 2 && p.endWithYear(month, day)
}

// fromNumber reads a date that begins with its day, its month or its year.
func (p *parser) fromNumber() bool {
	first, digits := p.number()
	if digits == 8 && strings.HasPrefix(p.rest, "T") {
		return p.set(first/10000, first/100%100, first%100)
	}
	if digits == 0 || digits == 3 || digits > 4 {
		return false
	}
	p.ordinal()
	sign := p.sign()
	if word := p.afterFiller().word(); word != "" {
		month := monthOf(word)
		if p.skip(".,-/"); digits <= 2 {
			return p.afterFiller().endWithYear(month, first)
		}
		if day, digits := p.number(); digits > 0 {
			return p.set(first, month, day)
		}
		return p.wholeMonth(first, month)
	}
	second, secondDigits := p.number()
	switch {
	case sign == 0 || secondDigits == 0:
		return false
	case p.rest == "" && digits == 4:
		return sign != '.' && secondDigits <= 2 && p.wholeMonth(first, second)
	case p.rest == "":
		return sign != '.' && digits <= 2 && secondDigits == 4 && p.wholeMonth(second, first)
	case secondDigits > 2 || p.sign() != sign:
		return false
	}
	third, thirdDigits := p.number()
	if digits == 4 {
		_ = p.take("日") || p.take("일") || sign == '.' && p.take(".")
		return thirdDigits <= 2 && p.set(first, second, third)
	}
	p.numbers, p.ShortYear, p.Sign = [3]int{first, second, third}, thirdDigits == 2, sign
	p.Loose = p.ShortYear && sign == '.' && digits+secondDigits < 4
	for order := DMY; order <= YMD; order <<= 1 {
		reading := p.Moment
		if reading.Fits = order; exists(reading.date(order)) && (order != YMD || p.ShortYear && digits == 2) {
			p.Fits |= order
		}
	}
	return p.Fits != 0 && (thirdDigits == 2 || thirdDigits == 4)
}

func (p *parser) endWithYear(month, day int) bool {
	year, digits := p.number()
	p.ShortYear = digits == 2
	return (digits == 2 || digits == 4) && p.set(year, month, day)
}

func (p *parser) set(year, month, day int) bool {
	p.numbers = [3]int{year, month, day}
	return exists(p.date(0))
}

// wholeMonth takes only years that are not more likely some other number.
func (p *parser) wholeMonth(year, month int) bool {
	p.numbers = [3]int{year, month, 0}
	return year >= 1800 && year < 2200 && exists(year, month, 1)
}

// sign takes what stands between two parts of a date, and returns it unless it is only space.
func (p *parser) sign() (sign byte) {
	if p.rest != "" && (p.rest[0] == '-' || p.rest[0] == '/' || p.rest[0] == '.') {
		sign, p.rest = p.rest[0], p.rest[1:]
	} else if p.take("年") || p.take("月") || p.take("년") || p.take("월") {
		sign = '/'
	}
	p.skip("")
	return sign
}

func (p *parser) ordinal() {
	ahead := *p
	if isOneOf(ahead.word(), "st", "nd", "rd", "th", "er") {
		*p = ahead
	}
}

// afterFiller takes a word that only links two parts, as in "1st of May at 9:00".
func (p *parser) afterFiller() *parser {
	ahead := *p
	if isOneOf(ahead.word(), "of", "de", "at") {
		ahead.skip("")
		*p = ahead
	}
	return p
}

// number takes digits. It says that there are 9 if there are more.
func (p *parser) number() (n, digits int) {
	for ; digits < min(len(p.rest), 9) && p.rest[digits]-'0' <= 9; digits++ {
		n = n*10 + int(p.rest[digits]-'0')
	}
	p.rest = p.rest[digits:]
	return n, digits
}

func (p *parser) word() string {
	end := 0
	for end < len(p.rest) {
		c, size := utf8.DecodeRuneInString(p.rest[end:])
		if !unicode.IsLetter(c) {
			break
		}
		end += size
	}
	word := p.rest[:end]
	p.rest = p.rest[end:]
	return word
}

// skip takes one of some signs, if there is one, and the space around it.
func (p *parser) skip(signs string) {
	p.rest = strings.TrimLeftFunc(p.rest, unicode.IsSpace)
	if p.rest != "" && strings.IndexByte(signs, p.rest[0]) >= 0 {
		p.rest = strings.TrimLeftFunc(p.rest[1:], unicode.IsSpace)
	}
}

func (p *parser) take(prefix string) (found bool) {
	p.rest, found = strings.CutPrefix(p.rest, prefix)
	return found
}

// ParseCompact reads eight digits such as 20210201, which are a date only beside other dates.
func ParseCompact(text string) (Moment, bool) {
	p := parser{rest: text, Moment: Moment{HasDate: true}}
	if len(text) != 8 {
		return p.Moment, false
	}
	n, digits := p.number()
	ok := digits == 8 && p.wholeMonth(n/10000, n/100%100) && p.set(n/10000, n/100%100, n%100)
	return p.Moment, ok
}

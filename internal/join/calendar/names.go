package calendar

import (
	"slices"
	"strings"
	"sync"
)

func isOneOf(word string, words ...string) bool {
	return slices.ContainsFunc(words, func(other string) bool { return len(word) == len(other) && strings.EqualFold(word, other) })
}

// monthNames are English, German, French, Spanish, Italian, Portuguese and Dutch.
const monthNames = `january januar jänner janvier enero gennaio janeiro januari
february februar février fevrier febrero febbraio fevereiro februari
march märz maerz mrz mars marzo março maart mrt
april avril abril aprile
may mai mayo maggio maio mei
june juni juin junio giugno junho
july juli juillet julio luglio julho
august août aout agosto augustus
september septembre septiembre settembre setembro
october oktober octobre octubre ottobre outubro
november novembre noviembre novembro
december dezember décembre diciembre dicembre dezembro`

const weekdayNames = `monday tuesday wednesday thursday friday saturday sunday
montag dienstag mittwoch donnerstag freitag samstag sonntag lundi mardi mercredi jeudi vendredi samedi dimanche
lunes martes miércoles jueves viernes sábado domingo`

// abridge maps each name, and its first three or four letters, to its line from 1,
// or to 0 if it is on two.
func abridge(names string) map[string]int {
	lines := map[string]int{}
	for i, line := range strings.Split(names, "\n") {
		for name := range strings.FieldsSeq(line) {
			letters := []rune(name)
			for _, length := range []int{3, 4, len(letters)} {
				short := string(letters[:min(length, len(letters))])
				if other, taken := lines[short]; taken && other != i+1 {
					lines[short] = 0
				} else {
					lines[short] = i + 1
				}
			}
		}
	}
	return lines
}

var (
	months   = sync.OnceValue(func() map[string]int { return abridge(monthNames) })
	weekdays = sync.OnceValue(func() map[string]int { return abridge(weekdayNames + " thurs") })
)

// monthOf returns the month that a word names, from 1, or 0.
func monthOf(word string) int {
	if len(word) < 3 {
		return 0
	}
	return months()[strings.ToLower(word)]
}

func isWeekday(word string) bool {
	if len(word) < 3 {
		return false
	}
	_, found := weekdays()[strings.ToLower(word)]
	return found
}

// zoneHours knows the names of zones that are in wide use and mean one offset, and
// those that RFC 822 gives to North America.
func zoneHours(name string) (hours int, known bool) {
	switch strings.ToUpper(name) {
	case "Z", "UT", "UTC", "GMT", "WET":
		return 0, true
	case "CET", "MEZ", "BST", "WEST":
		return 1, true
	case "CEST", "MESZ", "EET", "SAST":
		return 2, true
	case "EEST", "MSK":
		return 3, true
	case "HKT", "SGT", "AWST":
		return 8, true
	case "JST", "KST":
		return 9, true
	case "AEST":
		return 10, true
	case "AEDT":
		return 11, true
	case "NZST":
		return 12, true
	case "NZDT":
		return 13, true
	case "EDT":
		return -4, true
	case "EST", "CDT":
		return -5, true
	case "CST", "MDT":
		return -6, true
	case "MST", "PDT":
		return -7, true
	case "PST":
		return -8, true
	}
	return 0, false
}

// Resembles reports text that [Parse] may refuse and a person would take for a date:
// a short one with a month's name and a number, or with a number, a word and a year.
func Resembles(text string) bool {
	const longest = len("30. października 2021")
	if len(text) > longest {
		return false
	}
	p := parser{rest: text}
	_, dayDigits := p.number()
	p.skip(".-/")
	word := p.word()
	p.skip(".,-/")
	_, digits := p.number()
	return dayDigits <= 2 && (monthOf(word) != 0 && dayDigits+digits > 0 || len(word) >= 3 && dayDigits > 0 && digits == 4)
}

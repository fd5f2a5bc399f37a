package calendar

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

var spellings = map[string][]string{
	"2021-02-01": {
		"2021-02-01", "2021-2-1", "2021/02/01", "2021.02.01", "2021. 02. 01.", "2021年2月1日", "01/02/2021", "1.2.2021", "1. 2. 2021", "1-2-21", "01.02.21",
		"01-Feb-2021", "1-FEB-21", "01FEB2021", "1 February 2021", "1st of February, 2021", "February 1, 2021", "Feb. 1st 2021", "Feb 1, 21", "2021-Feb-01",
		"Monday, February 1, 2021", "Mon 1 Feb 2021", "1. Februar 2021", "1 févr. 2021", "1 de febrero de 2021",
		"2021-02-01 00:00:00.000", "2021-02-01T00:00Z", "1/2/2021 12:00 AM", "2021-01-31 24:00", "2021-01-31 19:00:00-05", "2021-02-01 05:30:00+05:30",
	},
	"2021-02-01 21:05:00": {
		"2021-02-01T21:05", "20210201T210500Z", "1/2/21 9:05 pm", "1/2/2021, 9:05:00\u202fPM", "Feb  1 2021  9:05:00:000PM", "February 1, 2021 at 9:05 p.m.",
		"Mon Feb  1 21:05:00 2021", "Mon Feb 1 22:05:00 CET 2021", "Mon, 01 Feb 2021 21:05:00 GMT", "01/Feb/2021:13:05:00 -0800", "01FEB2021:21:05:00",
		"01-FEB-21 09.05.00.000000 PM", "2021-02-01 22:05:00 +0100 CET", "Mon Feb 01 2021 22:05:00 GMT+0100 (Central European Time)", "2021-02-01 21:05:00 UTC",
	},
	"2021-02-01 12:00:00":   {"2021-02-01T12", "2021-02-01 12 pm"},
	"2021-02-01 09:05:00.5": {"2021-02-01 09:05:00.500000", "2021-02-01 9:05:00,5"},
	"2021-03-02":            {"Mar 2 2021", "mar. 2 mars 2021", "2 März 2021"},
	"2021-02":               {"2021-02", "2021/02", "02/2021", "Feb 2021", "February, 2021", "2021-Feb", "Feb-21", "2021-2", "2/2021"},
	"1969-01-01":            {"1/1/69"},
	"2068-01-01":            {"1/1/68"},
	"2000-02-29":            {"29/02/00"},
	"09:05:00":              {"9:05", "09:05:00", "9:05 AM", "09:05:00.000Z"},
	"00:30:00":              {"12:30 am"},
	"36:00:00":              {"36:00"},
}

func TestSpellings(t *testing.T) {
	for want, texts := range spellings {
		for _, text := range texts {
			m, ok := Parse(text)
			key, _ := m.Key(DMY)
			assert.True(t, ok, text)
			assert.Equal(t, want, key, text)
		}
	}
}

func TestWhatIsNoDate(t *testing.T) {
	for _, text := range []string{
		"", "2021", "20210201", "3.10", "2021.02", "1/2", "1.2.3", "1.2.345", "10.0.0.1", "31/02/2021", "29.02.1900", "13/13/2021", "0000-00-00", "2021-02-", "2021-22",
		"1-2/2021", "2021-02-01x", "2021-02-01 25:00", "2021-02 9:00", "Feb 30 2021", "Feb 1", "May", "Room 1 2021", "1 jui 2021", "9:5", "9:60", "13:00 pm", "09:00+01",
		"2021-02-01 09:00 IST", "555-12-3456", "0044-03-15 12:00:00+00 BC", "12:34:56:78", "2021-Feb-123",
	} {
		_, ok := Parse(text)
		assert.False(t, ok, text)
	}
}

func TestOrdersThatFit(t *testing.T) {
	for text, want := range map[string]Order{
		"03/04/2021": DMY | MDY, "13/04/2021": DMY, "04/13/2021": MDY, "03-04-21": AnyOrder, "3/4/21": DMY | MDY, "99/12/31": YMD, "2021/03/04": 0, "3 Apr 21": 0,
	} {
		m, _ := Parse(text)
		assert.Equal(t, want, m.Fits, text)
	}
}

func TestKeysAreInTheOrderOfTime(t *testing.T) {
	layouts := []string{time.RFC3339Nano, "1/2/2006 3:04:05.000 PM -07:00", "Monday, January 2, 2006 15:04:05.999 -0700", "02-Jan-06 15:04:05.000000Z07:00"}
	rapid.Check(t, func(t *rapid.T) {
		draw := func(near int64) (time.Time, string) {
			at := time.UnixMilli(near + rapid.Int64Range(-400, 400).Draw(t, "steps")*rapid.SampledFrom([]int64{1, 1000, 3600_000, 86400_000}).Draw(t, "step"))
			text := at.In(time.FixedZone("", 1800*rapid.IntRange(-24, 28).Draw(t, "zone"))).Format(rapid.SampledFrom(layouts).Draw(t, "layout"))
			m, ok := Parse(text)
			require.True(t, ok, text)
			key, _ := m.Key(MDY)
			return at, key
		}
		near := 86400_000 * rapid.Int64Range(500, 30000).Draw(t, "day")
		a, aKey := draw(near)
		b, bKey := draw(near)
		require.Equal(t, a.Compare(b), strings.Compare(aKey, bKey), "%s and %s", aKey, bKey)
	})
}

func FuzzParse(f *testing.F) {
	for _, texts := range spellings {
		for _, text := range texts {
			f.Add(text)
		}
	}
	f.Fuzz(func(t *testing.T, text string) {
		if m, ok := Parse(text); ok {
			key, ok := m.Key(m.Fits.First())
			require.True(t, ok)
			require.Regexp(t, `^(\d{4}-\d\d(-\d\d)?)? ?(\d\d:\d\d:\d\d(\.\d*[1-9])?)?$`, key)
		}
	})
}

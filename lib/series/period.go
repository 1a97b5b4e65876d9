package series

import (
	"fmt"
	"strings"
	"time"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
)

// Frequency is the length of the periods that date a series.
type Frequency int

// The frequencies, from coarse to fine. The zero Frequency means undated.
const (
	Annual Frequency = iota + 1
	Quarterly
	Monthly
	Daily // dated by day, which includes weekly and irregular data
)

// String returns the frequency as an adjective, such as "quarterly".
func (f Frequency) String() string {
	if !f.valid() {
		return "undated"
	}
	return [...]string{Annual: "annual", Quarterly: "quarterly", Monthly: "monthly", Daily: "daily"}[f]
}

// PerYear returns 1, 4 or 12. It is 0 for daily data, which have no fixed count.
func (f Frequency) PerYear() int {
	if !f.valid() {
		return 0
	}
	return [...]int{Annual: 1, Quarterly: 4, Monthly: 12, Daily: 0}[f]
}

func (f Frequency) valid() bool { return f >= Annual && f <= Daily }

const (
	lastYear      = 9999
	firstDay      = -719162 // 0001-01-01, in days since 1970
	lastDay       = 2932896 // 9999-12-31
	secondsPerDay = 24 * 60 * 60
)

// Period is a year, quarter, month or day of the years 1 to 9999. Periods can be
// compared with ==. A date that does not exist, such as Quarter(2000, 5), gives
// the zero Period, which every operation refuses.
type Period struct {
	frequency int32
	ordinal   int32 // periods since year 0, or days since 1970
}

// Year returns a calendar year.
func Year(year int) Period { return partOfYear(Annual, year, 1) }

// Quarter returns a calendar quarter, counted from 1 to 4.
func Quarter(year, quarter int) Period { return partOfYear(Quarterly, year, quarter) }

// Month returns a calendar month, counted from 1 to 12.
func Month(year, month int) Period { return partOfYear(Monthly, year, month) }

// Day returns a calendar day.
func Day(year, month, day int) Period {
	t := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	if y, m, d := t.Date(); y != year || int(m) != month || d != day || year < 1 || year > lastYear {
		return Period{}
	}
	return Period{int32(Daily), int32(t.Unix() / secondsPerDay)}
}

func partOfYear(f Frequency, year, part int) Period {
	if year < 1 || year > lastYear || part < 1 || part > f.PerYear() {
		return Period{}
	}
	return Period{int32(f), int32(year*f.PerYear() + part - 1)}
}

// Frequency returns the length of the period.
func (p Period) Frequency() Frequency { return Frequency(p.frequency) }

// Time returns the start of the period's first day, in UTC.
func (p Period) Time() time.Time {
	switch f := p.Frequency(); {
	case !f.valid():
		return time.Time{}
	case f == Daily:
		return time.Unix(int64(p.ordinal)*secondsPerDay, 0).UTC()
	default:
		return time.Date(0, time.Month(1+int(p.ordinal)*12/f.PerYear()), 1, 0, 0, 0, 0, time.UTC)
	}
}

// Years returns the start of the period as a number, such as 1990.25 for the
// second quarter of 1990. Date axes of figures take these.
func (p Period) Years() float64 {
	if perYear := p.Frequency().PerYear(); perYear > 0 {
		return float64(p.ordinal) / float64(perYear)
	}
	t := p.Time()
	daysInMonth := time.Date(t.Year(), t.Month()+1, 0, 0, 0, 0, 0, time.UTC).Day()
	return float64(t.Year()) + (float64(t.Month()-1)+float64(t.Day()-1)/float64(daysInMonth))/12
}

// In returns the period of frequency f that holds the first day of p.
func (p Period) In(f Frequency) Period {
	if p == (Period{}) || f == p.Frequency() {
		return p
	}
	year, month, day := p.Time().Date()
	if f == Daily {
		return Day(year, int(month), day)
	}
	return partOfYear(f, year, 1+int(month-1)*f.PerYear()/12)
}

// lastIn returns the period of frequency f that holds the last day of p.
func (p Period) lastIn(f Frequency) Period {
	year, month, day := Period{p.frequency, p.ordinal + 1}.Time().AddDate(0, 0, -1).Date()
	return Day(year, int(month), day).In(f)
}

// Add returns the period n periods later, or earlier for a negative n.
func (p Period) Add(n int) Period {
	const daysInCalendar = 366 * lastYear
	if p == (Period{}) || n < -daysInCalendar || n > daysInCalendar {
		return Period{}
	}
	p.ordinal += int32(n)
	lo, hi := p.Frequency().PerYear(), p.Frequency().PerYear()*(lastYear+1)-1
	if p.Frequency() == Daily {
		lo, hi = firstDay, lastDay
	}
	if int(p.ordinal) < lo || int(p.ordinal) > hi {
		return Period{}
	}
	return p
}

// Sub returns the number of periods, of p's frequency, from the start of q to p.
func (p Period) Sub(q Period) int { return int(p.ordinal - q.In(p.Frequency()).ordinal) }

// String returns 1990, 1990Q3, 1990-08 or 1990-08-15.
func (p Period) String() string {
	switch t := p.Time(); p.Frequency() {
	case Annual:
		return t.Format("2006")
	case Quarterly:
		return fmt.Sprintf("%04dQ%d", t.Year(), p.ordinal%4+1)
	case Monthly:
		return t.Format("2006-01")
	case Daily:
		return t.Format(time.DateOnly)
	default:
		return noDate
	}
}

const noDate = "no date"

// MarshalText returns the form of [Period.String].
func (p Period) MarshalText() ([]byte, error) { return []byte(p.String()), nil }

// UnmarshalText reads the form of [Period.String].
func (p *Period) UnmarshalText(text []byte) error {
	var year, part, day int
	var mark rune
	count, _ := fmt.Sscanf(string(text), "%d%c%d-%d", &year, &mark, &part, &day) // the result is checked below
	switch {
	case count == 1:
		*p = Year(year)
	case mark == 'Q':
		*p = Quarter(year, part)
	case count == 3:
		*p = Month(year, part)
	default:
		*p = Day(year, part, day)
	}
	if p.String() != string(text) {
		return check.BadInput("%q is not a period such as 1990, 1990Q3, 1990-08 or 1990-08-15", text)
	}
	return nil
}

// GobEncode encodes the period as its text.
func (p Period) GobEncode() ([]byte, error) { return p.MarshalText() }

// GobDecode reverses [Period.GobEncode].
func (p *Period) GobDecode(data []byte) error { return p.UnmarshalText(data) }

// compounded turns the units of a rate over one period into those over a longer one.
func compounded(units string, from, to Frequency) string {
	per := map[Frequency]string{Daily: " a day", Monthly: " a month", Quarterly: " a quarter", Annual: " a year"}
	if rate, found := strings.CutSuffix(units, per[from]); found {
		return rate + per[to]
	}
	return units
}

package dates

import (
	"math"
	"slices"
	"time"

	"github.com/pricingkernel/pricingkernel/lib/series"
)

// reading is one way to turn the cells of a column into periods. It returns the
// zero Period for a cell that it cannot read.
type reading struct {
	name      string
	shape     shape            // it is tried if some cell has this shape
	order     Order            // the option that asks for it, if any
	frequency series.Frequency // likewise
	// A tie between two rivals is refused. Any other goes to the earlier reading.
	rival bool
	read  func(t token) series.Period
}

func readings(epoch1904 bool) []reading {
	const firstSerial, lastSerial = 1000, 110_000 // 1902 to 2201
	serial := func(t token) series.Period {
		if t.shape != integer && t.shape != decimal || t.parts[0] < firstSerial || t.parts[0] > lastSerial {
			return series.Period{}
		}
		return (&Serials{Epoch1904: epoch1904}).day(float64(t.parts[0]))
	}
	return []reading{
		{name: "month/day/year", shape: triple, order: MonthFirst, rival: true, read: inOrder(2, 0, 1)},
		{name: "day/month/year", shape: triple, order: DayFirst, rival: true, read: inOrder(2, 1, 0)},
		{name: "year/month/day", shape: triple, read: inOrder(0, 1, 2)},
		{name: "year and quarter", shape: yearPart, frequency: series.Quarterly, rival: true, read: parts(yearPart, series.Quarter)},
		{name: "year and month", shape: yearPart, frequency: series.Monthly, rival: true, read: parts(yearPart, series.Month)},
		{name: "years", shape: integer, read: packed(1, func(year, _ int) series.Period { return series.Year(year) })},
		{name: "yyyyq", shape: integer, read: packed(10, series.Quarter)},
		{name: "yyyymm", shape: integer, read: packed(100, series.Month)},
		{name: "yyyyqq", shape: integer, frequency: series.Quarterly, read: packed(100, series.Quarter)},
		{name: "yyyymmdd", shape: integer, read: packed(10000, func(year, rest int) series.Period { return series.Day(year, rest/100, rest%100) })},
		{name: "year.month, with .1 for October", shape: decimal, frequency: series.Monthly, rival: true, read: hundredths},
		{name: "year.quarter", shape: decimal, frequency: series.Quarterly, rival: true, read: parts(decimal, series.Quarter)},
		{name: "year.month, with .1 for January", shape: decimal, frequency: series.Monthly, read: parts(decimal, series.Month)},
		{name: "fractions of a year", shape: decimal, read: fractionOfYear},
		{name: serialName, shape: integer, read: serial},
		{name: serialName, shape: decimal, read: serial},
		{name: fiscalName, shape: dashed, frequency: series.Annual, read: fiscalYear},
		{name: fiscalName, shape: yearPart, frequency: series.Annual, read: fiscalYear},
		{shape: exact, read: func(token) series.Period { return series.Period{} }},
		{name: "year and quarter", shape: dashed, frequency: series.Quarterly, read: parts(dashed, series.Quarter)},
	}
}

const (
	serialName = "spreadsheet serial numbers"
	fiscalName = "fiscal years, each dated by the year in which it starts"
)

func fiscalYear(t token) series.Period {
	next := t.parts[0] + 1
	if (t.shape != dashed || next%100 != t.parts[1]) && (t.shape != yearPart || next%10 != t.parts[1]) {
		return series.Period{}
	}
	return series.Year(int(t.parts[0]))
}

// areFiscal reports whether nearly all cells are like 2004-05. A single one that
// can be a month is a month.
func areFiscal(tokens []token) bool {
	count := 0
	for _, t := range tokens {
		if fiscalYear(t) != (series.Period{}) {
			count++
		}
	}
	return float64(count) >= mostly*float64(len(tokens)) && (count > 1 || tokens[0].shape == dashed && tokens[0].period == series.Period{})
}

func inOrder(year, month, day int) func(token) series.Period {
	return func(t token) series.Period {
		if t.shape != triple || year == 0 && !t.shortYear {
			return series.Period{}
		}
		y := int(t.parts[year])
		if t.shortYear {
			y += 2000
		}
		return series.Day(y, int(t.parts[month]), int(t.parts[day]))
	}
}

func isYear(n int32) bool { return n >= 1000 && n <= 9999 }

func parts(s shape, period func(year, part int) series.Period) func(token) series.Period {
	return func(t token) series.Period {
		if t.shape != s || !isYear(t.parts[0]) {
			return series.Period{}
		}
		return period(int(t.parts[0]), int(t.parts[1]))
	}
}

// packed reads an integer whose first four digits are the year.
func packed(scale int32, period func(year, rest int) series.Period) func(token) series.Period {
	return func(t token) series.Period {
		if t.shape != integer || !isYear(t.parts[0]/scale) {
			return series.Period{}
		}
		return period(int(t.parts[0]/scale), int(t.parts[0]%scale))
	}
}

func (t token) fraction() float64 { return float64(t.parts[1]) / math.Pow10(int(t.parts[2])) }

// hundredths reads Shiller's dates, which are numbers and so lose October's zero.
func hundredths(t token) series.Period {
	month := 100 * t.fraction()
	if t.shape != decimal || !isYear(t.parts[0]) || math.Abs(month-math.Round(month)) > 1e-6 {
		return series.Period{}
	}
	return series.Month(int(t.parts[0]), int(math.Round(month)))
}

// fractionOfYear reads the start or the middle of a month, to two decimals or more.
func fractionOfYear(t token) series.Period {
	const tolerance = 0.125 // of half a month
	halfMonths := 24 * t.fraction()
	if t.shape != decimal && t.shape != integer || !isYear(t.parts[0]) || math.Abs(halfMonths-math.Round(halfMonths)) > tolerance {
		return series.Period{}
	}
	return series.Month(int(t.parts[0]), 1+int(math.Round(halfMonths))/2)
}

// settleCenturies moves two-digit years so that the dates run on without a jump
// and, as far as possible, lie in the past. Dates in no order each go to the
// latest year that is not in the future.
func settleCenturies(dates []series.Period, tokens []token) {
	const forecastYears = 15
	now := time.Now().Year()
	var rows, years []int
	for i, t := range tokens {
		if t.shortYear && dates[i] != (series.Period{}) {
			year := dates[i].Time().Year()
			if len(years) > 0 {
				year -= 100 * int(math.Round(float64(year-years[len(years)-1])/100))
			}
			rows, years = append(rows, i), append(years, year)
		}
	}
	if len(rows) == 0 {
		return
	}
	lo, hi := slices.Min(years), slices.Max(years)
	ordered := slices.IsSorted(years) || slices.IsSortedFunc(years, func(a, b int) int { return b - a })
	shift := 100 * int(math.Floor(float64(min(now-lo, now+forecastYears-hi))/100))
	for k, i := range rows {
		t := dates[i].Time()
		year := years[k] + shift
		if !ordered {
			year = now - ((now-t.Year())%100+100)%100
		}
		dates[i] = series.Day(year, int(t.Month()), t.Day()).In(dates[i].Frequency())
	}
}

package dates

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/grid"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

// Habit is how a program numbers the days before March 1900. Excel has none
// before 1900, and counts a 29 February in that year which never was.
type Habit int

// The habits, named for a program that has each.
const (
	Openpyxl    Habit = iota // as Excel from 1900, and from 30 December 1899 before it
	Xlwt                     // from 31 December 1899
	xlsxWriter               // likewise, but 0 is 1 January 1900
	libreOffice              // from 30 December 1899
)

const firstTrueMarch = 61

// Serials turns the numbers of a worksheet into text.
type Serials struct {
	Epoch1904 bool
	Habit     Habit // the likeliest, given the program that wrote the file

	early, later []float64 // the first dates before March 1900, and from then on
}

func (s *Serials) time(serial float64) (time.Time, bool) {
	const (
		lastSerial = 2958465 // 31 December 9999
		daysTo1904 = 1462
		daysTo1970 = 25569
	)
	switch {
	case s.Epoch1904:
		serial += daysTo1904
	case serial >= firstTrueMarch-1 || s.Habit == libreOffice || s.Habit == Openpyxl && serial < 0:
	case s.Habit == xlsxWriter && math.Floor(serial) == 0:
		serial += 2
	default:
		serial++
	}
	if !(serial > -daysTo1970*10 && serial < lastSerial+1) {
		return time.Time{}, false
	}
	return time.UnixMilli(int64((serial - daysTo1970) * 24 * 60 * 60 * 1000)).Round(time.Second).UTC(), true
}

func (s *Serials) day(serial float64) series.Period {
	t, ok := s.time(serial)
	if !ok {
		return series.Period{}
	}
	return series.Day(t.Year(), int(t.Month()), t.Day())
}

// Text returns the cell for a number, which is an ISO date if it is styled as one.
func (s *Serials) Text(v float64, isDate bool) string {
	const enough = 2000
	t, ok := s.time(v)
	if !isDate || !ok {
		return grid.NumberText(v, 64)
	}
	if v < firstTrueMarch && !s.Epoch1904 {
		s.early = append(s.early[:min(len(s.early), enough)], v)
	} else if len(s.later) < enough {
		s.later = append(s.later, v)
	}
	return grid.TimeText(t)
}

// Read returns the grid that load makes with s.Text. If another habit puts its
// early dates on a more regular calendar, the grid is made again with that one.
func (s Serials) Read(budget *grid.Budget, load func(*Serials, *grid.Budget) (*grid.Grid, error)) (*grid.Grid, error) {
	before := *budget
	read := func(budget *grid.Budget) (*grid.Grid, error) { return load(&s, budget) }
	g, err := budget.Bound(read)
	if err != nil || !slices.ContainsFunc(s.early, func(v float64) bool { return v < 0 || v >= 1 || len(s.later) > 0 }) { // times of day alone
		return g, err
	}
	tidy := func(habit Habit) int {
		var days []series.Period
		for _, serial := range slices.Concat(s.early, s.later) {
			days = append(days, (&Serials{Habit: habit}).day(serial))
		}
		return tidiness(days)
	}
	if best := slices.MaxFunc([]Habit{s.Habit, Openpyxl, Xlwt, xlsxWriter, libreOffice}, func(a, b Habit) int { return tidy(a) - tidy(b) }); best != s.Habit {
		s.Habit, *budget = best, before
		if g, err = read(budget); err != nil {
			return nil, err
		}
	}
	g.Notes = append(g.Notes, fmt.Sprintf("Programs differ by a day in how they store dates before March 1900. Going by the calendar and the program that wrote the file, %v was read as %v.",
		s.early[0], s.day(s.early[0])))
	return g, nil
}

var formatLiterals = regexp.MustCompile(`"[^"]*"|\[[^\]]*\]|[\\_*].`)

// IsFormat reports whether a number format shows a date. A built-in format has
// an id and no code (ECMA-376 part 1, 18.8.30).
func IsFormat(id int, code string) bool {
	if code == "" {
		return id >= 14 && id <= 17 || id == 22 || id >= 27 && id <= 31 || id == 36 || id >= 50 && id <= 58
	}
	code = strings.ToLower(formatLiterals.ReplaceAllString(code, ""))
	return strings.Contains(code, "y") || strings.Contains(code, "m") && strings.Contains(code, "d")
}

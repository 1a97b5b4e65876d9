package check

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
)

// fewRows is the sample below which large-sample standard errors are doubtful.
const fewRows = 50

// Short warns of a sample too small for large-sample theory.
func Short(rows int) []string {
	if rows >= fewRows {
		return nil
	}
	return []string{fmt.Sprintf("The sample has only %d periods, too few to trust standard errors, bands and tests.", rows)}
}

// Outliers warns of each column that has rows far from all the others, as growth
// has in 2020. It names a row by its date, if there are dates.
func Outliers[Date fmt.Stringer](dates []Date, columns ...Spread) (warnings []string) {
	for _, s := range columns {
		row, distance := s.Outlier()
		if row < 0 {
			continue
		}
		place := fmt.Sprintf("Row %d", row)
		if len(dates) == len(s.Values) {
			place = dates[row].String()
		}
		warnings = append(warnings, fmt.Sprintf("%s of %s is an outlier: %.4g is %.0f standard deviations from the other rows. "+
			"It can steer the result; compare with a sample that leaves it out.", place, s.Name, s.Values[row], distance))
	}
	return warnings
}

// Undated is the dates of columns that have none.
var Undated []fmt.Stringer

// An outlier is measured against the rows that are left when a few suspects are
// set aside, since outliers would inflate their own yardstick.
const (
	suspects = 5
	farOut   = 8 // standard deviations of the rest
	isolated = 3 // times as far out as any of the rest, which a fat tail alone seldom is
)

// Outlier returns the furthest row if it is an outlier, and otherwise -1.
func (s Spread) Outlier() (row int, distance float64) {
	row, distance = s.furthest()
	if row >= 0 && s.Lo > 0 && s.Values[row] > s.Mean { // a skewed level must stand out in logs too
		if inLogs, _ := Describe(s.Name, sample.Logs(s.Values)).furthest(); inLogs < 0 {
			return -1, 0
		}
	}
	return row, distance
}

func (s Spread) furthest() (row int, distance float64) {
	n := float64(len(s.Values))
	aside, reach := min(suspects, len(s.Values)/8), max(s.Hi-s.Mean, s.Mean-s.Lo)
	leastVariance := s.StdDev*s.StdDev - 2*suspects*reach*reach/n // of the rest
	if aside == 0 || 1.5*reach*reach < farOut*farOut*leastVariance {
		return -1, 0
	}
	rest := slices.Clone(s.Values)
	for range aside {
		extreme := Describe("", rest).extreme()
		rest[extreme] = rest[len(rest)-1]
		rest = rest[:len(rest)-1]
	}
	bulk := Describe("", rest)
	row = s.extreme()
	gap := math.Abs(s.Values[row] - bulk.Mean)
	if bulk.Lo == bulk.Hi || !(gap > farOut*bulk.StdDev && gap > isolated*max(bulk.Hi-bulk.Mean, bulk.Mean-bulk.Lo)) {
		return -1, 0 // a constant rest marks a dummy
	}
	return row, gap / bulk.StdDev
}

// extreme is the row that is furthest from the mean.
func (s Spread) extreme() int {
	if s.Mean-s.Lo > s.Hi-s.Mean {
		return floats.MinIdx(s.Values)
	}
	return floats.MaxIdx(s.Values)
}

// Persistent returns a column's autocorrelation, and whether it is too near 1 for the
// sample's length. Bands fail well before Dickey and Fuller's test would accept a unit root.
func (s Spread) Persistent() (rho float64, tooNear bool) {
	periods := len(s.Values) - 1
	_, rho = stat.LinearRegression(s.Values[:periods], s.Values[1:], nil, false)
	return rho, rho >= max(0.85, 1-25/float64(periods))
}

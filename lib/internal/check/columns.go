package check

import (
	"fmt"
	"math"
	"slices"
)

// Finite requires a column without NaN or infinities.
func Finite(name string, x []float64) error {
	for i, v := range x {
		if !IsFinite(v) {
			return BadInput("%s[%d] is %v; fill row %d or choose a window without it", name, i, v, i)
		}
	}
	return nil
}

// AllPositive requires a finite column above zero, as levels and gross rates are.
func AllPositive(name string, x []float64) error {
	for i, v := range x {
		if v <= 0 {
			return BadInput("%s[%d] is %v; every row must be above 0 (levels or gross rates, not logs or net rates)", name, i, v)
		}
	}
	return Finite(name, x)
}

// Rows requires a column of at least the given length.
func Rows(name string, x []float64, least int) error {
	if len(x) < least {
		return BadInput("%s is too short: it has %d rows and needs at least %d", name, len(x), least)
	}
	return nil
}

// SameLength requires two columns to have equally many rows.
func SameLength(nameA string, a []float64, nameB string, b []float64) error {
	if len(a) != len(b) {
		return BadInput("%s has %d rows but %s has %d; align them to the same length first", nameA, len(a), nameB, len(b))
	}
	return nil
}

// SameRows is [SameLength] for time series, which cutting to one length would
// set beside each other at different dates.
func SameRows(nameA string, a []float64, nameB string, b []float64) error {
	if len(a) != len(b) {
		return BadInput("%s has %d rows but %s has %d; align them by date, with the dated call (FitSeries, LongHorizonSeries, EulerSeries or DataFrom) or series.Join", nameA, len(a), nameB, len(b))
	}
	return nil
}

// Varies requires a column whose spread is more than rounding noise.
func Varies(name string, x []float64) error {
	if len(x) == 0 {
		return BadInput("%s is empty", name)
	}
	lo, hi := slices.Min(x), slices.Max(x)
	if hi-lo <= 1e-10*max(math.Abs(lo), math.Abs(hi)) {
		return BadInput("%s is constant at %.6g; it must vary for anything to be learned from it", name, lo)
	}
	return nil
}

// Within these bounds the fourth power of a value is still a normal number.
const (
	Largest  = 1e50
	smallest = 1e-50
)

// Moderate requires a finite column whose fourth powers stay in range.
func Moderate(name string, x []float64) error {
	if err := Finite(name, x); err != nil {
		return err
	}
	var size float64
	for _, v := range x {
		if math.Abs(v) > size { // quicker than floats.Norm, which allows for NaN
			size = math.Abs(v)
		}
	}
	if size > Largest || size > 0 && size < smallest {
		return BadInput("%s is of the order of %.1g; rescale it to lie between %g and %g", name, size, smallest, Largest)
	}
	return nil
}

// Variable requires a [Moderate] column that varies.
func Variable(name string, x []float64) error { return First(Moderate(name, x), Varies(name, x)) }

// Columns requires each of name[0], name[1], ... to be as long as another column,
// and to pass a check such as [Finite].
func Columns(name string, columns [][]float64, likeName string, like []float64, each func(name string, x []float64) error) error {
	for k, column := range columns {
		name := fmt.Sprintf("%s[%d]", name, k)
		if err := First(SameRows(name, column, likeName, like), each(name, column)); err != nil {
			return err
		}
	}
	return nil
}

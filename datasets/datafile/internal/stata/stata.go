// Package stata reads the values and labels of a Stata .dta file of formats 113
// to 119 (Stata 8 and later), following "help dta", "help dta_117" and
// "help dta_114" in Stata's manual, whose names the comments use.
package stata

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/grid"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

const taggedSignature = "<stata_dta>"

// Is reports whether a file starts as a .dta file of any format does. Before 117
// that is the format, the byte order and a 1.
func Is(head []byte) bool {
	const oldest, lastUntagged = 102, 115
	return bytes.HasPrefix(head, []byte(taggedSignature)) ||
		len(head) > 3 && head[0] >= oldest && head[0] <= lastUntagged && (head[1] == 1 || head[1] == 2) && head[2] == 1
}

// Sheet returns the one table of a .dta file. Its lines are the observations.
func Sheet(content grid.Content) grid.Sheet {
	return grid.Sheet{Format: "Stata file", Load: func(budget *grid.Budget) (*grid.Grid, error) {
		d, err := describe(content)
		if err != nil {
			return nil, err
		}
		return budget.Bound(func(budget *grid.Budget) (*grid.Grid, error) { return d.readData(content, budget) })
	}}
}

func (d *dataset) readData(content grid.Content, budget *grid.Budget) (*grid.Grid, error) {
	r := newReader(content)
	r.order, r.unicode = d.order, d.release >= 118
	r.skip(d.dataStart)
	g := &grid.Grid{}
	for _, v := range d.variables {
		g.Add(v.name)
		g.Variables = append(g.Variables, grid.Variable{
			Label: v.label, ValueLabels: d.valueLabels[v.labelSet], IsText: v.kind <= strL, IsYear: v.unit == 'y',
		})
	}
	err := g.EndRow(0, budget)
	for line := 1; line <= d.observations && err == nil && r.err == nil; line++ {
		for _, v := range d.variables {
			g.Add(d.cell(r, v))
		}
		err = g.EndRow(line, budget)
	}
	return g, errors.Join(err, r.failure())
}

func (d *dataset) cell(r *reader, v variable) string {
	// The codes . and .a to .z lie above the largest number of each type.
	var value, largest float64
	bits := 64
	switch v.kind {
	case byteKind:
		value, largest = float64(int8(r.uint(1))), 100
	case intKind:
		value, largest = float64(int16(r.uint(2))), 32740
	case longKind:
		value, largest = float64(int32(r.uint(4))), 2147483620
	case floatKind:
		value, largest, bits = float64(math.Float32frombits(uint32(r.uint(4)))), 0x1.fffffep126, 32
	case doubleKind:
		value, largest = math.Float64frombits(r.uint(8)), 0x1.fffffffffffffp1022
	case strL:
		return d.longStrings[reference{r.uint(d.variableBytes), r.uint(8 - d.variableBytes)}]
	default:
		return r.text(v.kind)
	}
	switch {
	case !(value <= largest) || math.IsInf(value, 0):
		return "."
	case v.unit != 0 && v.unit != 'y':
		return dateText(value, v.unit)
	}
	return grid.NumberText(value, bits)
}

// timeUnit returns the letter of a date format such as %tq or %-tdCCYY, or else 0.
func timeUnit(format string) byte {
	format = strings.TrimLeft(format, "%-")
	switch {
	case strings.HasPrefix(format, "d"): // as %td was once written
		return 'd'
	case len(format) >= 2 && format[0] == 't' && format[1] != 'g':
		return format[1]
	}
	return 0
}

// dateText writes a count of milliseconds, days, weeks, months, quarters or
// half-years since the start of 1960. It is no date if the unit is any other.
func dateText(count float64, unit byte) string {
	const weeksPerYear, farthest = 52, 1 << 48
	n := int(math.Floor(count))
	var period series.Period
	switch start := series.Day(1960, 1, 1); {
	case math.Abs(count) > farthest:
	case unit == 'c':
		return grid.TimeText(time.UnixMilli(start.Time().UnixMilli() + int64(count)).UTC())
	case unit == 'C': // with leap seconds, which are under half a minute in all
		return grid.TimeText(time.UnixMilli(start.Time().UnixMilli() + int64(count)).UTC().Round(time.Minute))
	case unit == 'd':
		period = start.Add(n)
	case unit == 'w':
		years := int(math.Floor(count / weeksPerYear))
		period = series.Day(1960+years, 1, 1).Add(7 * (n - weeksPerYear*years))
	case unit == 'm':
		period = start.In(series.Monthly).Add(n)
	case unit == 'q':
		period = start.In(series.Quarterly).Add(n)
	case unit == 'h':
		period = start.In(series.Quarterly).Add(2 * n)
	}
	if period == (series.Period{}) {
		return fmt.Sprintf("%%t%c %s", unit, strconv.FormatFloat(count, 'f', -1, 64))
	}
	return grid.PeriodText(period)
}

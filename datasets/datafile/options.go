package datafile

import (
	"fmt"

	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/dates"
	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/layout"
	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/number"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

// Options settle what a file leaves open. The zero Options work everything out
// from the file, and an error says which to set if that cannot be done.
type Options struct {
	// Sheet names a worksheet, a member of a zip or a block of a file; see
	// [File.Others]. A frequency such as "annual" picks the first table that has
	// it. By default the first that holds data is read.
	Sheet string
	// Where keeps the rows of one country or security of a panel, as in
	// map[string]string{"iso": "FRA"}. A row must match every entry. Case and
	// spaces do not matter, and a Stata value may be given by its label.
	Where map[string]string
	// Columns are the only columns to read. By default all with numbers are.
	Columns []string
	// Missing lists further texts that mean a missing value, as the file writes them.
	Missing []string
	// Decimal is the decimal mark.
	Decimal DecimalMark

	// DateColumn names the column of dates.
	DateColumn string
	// DateOrder says how to read 1/2/2000.
	DateOrder DateOrder
	// DateOrigin is the period that 0 stands for where dates are bare counts: for
	// Stata's, series.Day(1960, 1, 1), Month(1960, 1) or Quarter(1960, 1).
	DateOrigin series.Period
	// Frequency is that of the rows. It never aggregates them.
	Frequency series.Frequency
	// Undated reads plain columns in the file's order, as for a whole panel.
	Undated bool
}

// DateOrder is the order of day and month in a date such as 1/2/2000.
type DateOrder int

// The orders. The zero DateOrder takes the one that gives a regular calendar.
const (
	MonthFirst DateOrder = iota + 1
	DayFirst
)

// DecimalMark is what separates a number's whole part from its fraction.
type DecimalMark int

// The marks. The zero DecimalMark takes the one that the table's numbers show.
const (
	DecimalPoint DecimalMark = iota + 1 // 1,234.5
	DecimalComma                        // 1.234,5
)

func (o Options) forLayout() (layout.Options, error) {
	order, knownOrder := map[DateOrder]dates.Order{0: 0, MonthFirst: dates.MonthFirst, DayFirst: dates.DayFirst}[o.DateOrder]
	mark, knownMark := map[DecimalMark]number.Marks{0: 0, DecimalPoint: number.Point, DecimalComma: number.Comma}[o.Decimal]
	var err error
	switch {
	case !knownOrder:
		err = fmt.Errorf("the option DateOrder is %d; use MonthFirst or DayFirst", o.DateOrder)
	case !knownMark:
		err = fmt.Errorf("the option Decimal is %d; use DecimalPoint or DecimalComma", o.Decimal)
	case o.Frequency < 0 || o.Frequency > series.Daily:
		err = fmt.Errorf("the option Frequency is %d; use series.Annual, Quarterly, Monthly or Daily", int(o.Frequency))
	case o.Undated && (o.DateColumn != "" || o.DateOrder != 0 || o.Frequency != 0 || o.DateOrigin != series.Period{}):
		err = fmt.Errorf("the option Undated contradicts DateColumn, DateOrder, DateOrigin and Frequency; leave those unset")
	}
	return layout.Options{
		Order: order, Frequency: o.Frequency, Decimal: mark, DateOrigin: o.DateOrigin, Where: o.Where,
		DateColumn: o.DateColumn, Undated: o.Undated, Columns: o.Columns, Missing: o.Missing,
	}, err
}

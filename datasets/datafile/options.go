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
	// Frequency is that of the rows. It never aggregates them.
	Frequency series.Frequency
	// Undated reads plain columns in the file's order, as a panel needs.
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
	case o.Undated && (o.DateColumn != "" || o.DateOrder != 0 || o.Frequency != 0):
		err = fmt.Errorf("the option Undated contradicts DateColumn, DateOrder and Frequency; set it alone")
	}
	return layout.Options{
		Order: order, Frequency: o.Frequency, Decimal: mark,
		DateColumn: o.DateColumn, Undated: o.Undated, Columns: o.Columns, Missing: o.Missing,
	}, err
}

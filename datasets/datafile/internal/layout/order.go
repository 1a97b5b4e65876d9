package layout

import (
	"fmt"
	"math"
	"slices"

	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/grid"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

// order sorts the table's rows by date, drops exact repeats, and refuses a date
// that has two different rows.
func (b *Block) order(t *Table, h header) error {
	order := make([]int, len(t.Dates))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, j int) int {
		if step := t.Dates[i].Sub(t.Dates[j]); step != 0 {
			return step
		}
		return i - j
	})
	if !slices.IsSorted(order) {
		t.note("Sorted the rows, oldest first.")
	}
	kept := order[:1]
	for _, i := range order[1:] {
		if previous := kept[len(kept)-1]; t.Dates[i] != t.Dates[previous] {
			kept = append(kept, i)
		} else if err := b.refuseConflict(t, previous, i); err != nil {
			return err
		}
	}
	if repeats := len(order) - len(kept); repeats > 0 {
		t.note("Dropped %d rows that repeat another row's date and values.", repeats)
	}
	if err := b.refuseSplice(t, h, kept); err != nil {
		return err
	}
	t.Dates = pick(t.Dates, kept)
	for _, columns := range [][]Column{t.Columns, t.aside} {
		for k, column := range columns {
			columns[k].Values = pick(column.Values, kept)
		}
	}
	t.warnOfAbsentRows()
	return nil
}

func pick[T any](from []T, indexes []int) []T {
	picked := make([]T, len(indexes))
	for k, i := range indexes {
		picked[k] = from[i]
	}
	return picked
}

func (b *Block) refuseConflict(t *Table, i, j int) error {
	for _, column := range t.Columns {
		if x, y := column.Values[i], column.Values[j]; x != y && (!math.IsNaN(x) || !math.IsNaN(y)) {
			return fmt.Errorf("the date %v is on line %d and again on line %d, with different values of %s (%v and %v); keep one, or for a panel set the option Where (-where COLUMN=VALUE) or Undated (-undated)",
				t.Dates[i], b.Line(b.rows[i], b.key.column), b.Line(b.rows[j], b.key.column), grid.Quote(column.Name), x, y)
		}
	}
	return nil
}

func (t *Table) warnOfAbsentRows() {
	if gaps := series.FromDates("", t.Dates, make([]float64, len(t.Dates))).Gaps(); len(gaps) > 0 {
		t.warn("The %v dates have gaps: no row for %d of them, the first being %v.", gaps[0].Frequency(), len(gaps), gaps[0])
	}
}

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
func (b *Block) order(t *Table) error {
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
	t.Dates = pick(t.Dates, kept)
	for k, column := range t.Columns {
		t.Columns[k].Values = pick(column.Values, kept)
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
			return fmt.Errorf("the date %v is on line %d and again on line %d, with different values of %s (%v and %v); keep one, or for a panel set the option Undated (-undated)",
				t.Dates[i], b.Line(b.rows[i], b.key.column), b.Line(b.rows[j], b.key.column), grid.Quote(column.Name), x, y)
		}
	}
	return nil
}

func (t *Table) warnOfAbsentRows() {
	first, last := t.Dates[0], t.Dates[len(t.Dates)-1]
	absent := last.Sub(first) + 1 - len(t.Dates)
	if first.Frequency() == series.Daily || absent == 0 {
		return
	}
	i := 1
	for t.Dates[i].Sub(t.Dates[i-1]) == 1 {
		i++
	}
	t.warn("The %v dates have gaps: no row for %d of them, the first being %v.", first.Frequency(), absent, t.Dates[i-1].Add(1))
}

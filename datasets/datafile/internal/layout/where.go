package layout

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/grid"
	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/number"
)

// ErrNoColumn marks a sheet that lacks a column which the options name. Another
// sheet of the file may have it.
var ErrNoColumn = errors.New("there is no column")

// heading is where a column's name stands.
type heading struct {
	position
	part int // of a cell that joins several, as Eurostat's "unit,geo\time"; or -1
}

// findHeading returns the cell that names a column. Of several it takes the one in
// the widest row, since a preamble may use the same word.
func (s *sheet) findHeading(matches func(name string) bool) (found heading, ok bool) {
	const deepest = 100
	for row := range min(s.Rows()-1, deepest) {
		for column := 0; column < s.Width(row) && (!ok || s.filledWidth(row) > s.filledWidth(found.row)); column++ {
			cell := s.Cell(row, column)
			names, _, joined := strings.Cut(cell, `\`)
			if label := s.Variable(column).Label; matches(cell) || row == 0 && label != "" && matches(label) {
				found, ok = heading{position{row, column}, -1}, true
			} else if part := slices.IndexFunc(strings.Split(names, ","), matches); joined && part >= 0 {
				found, ok = heading{position{row, column}, part}, true
			}
		}
	}
	return found, ok
}

func (s *sheet) noColumn(name, purpose string) error {
	header := 0
	if sample := s.sample(); len(sample) > 0 && sample[0] > 0 {
		header = sample[0] - 1
	}
	var names []string
	for column := range s.filledWidth(header) {
		names = append(names, s.Cell(header, column))
	}
	return fmt.Errorf("%w %s %s; line %d has %s", ErrNoColumn, grid.Quote(name), purpose, s.Line(header, 0), QuoteAll(names, mostChoices))
}

func (s *sheet) hasNumber(row int) bool {
	for column := range s.Width(row) {
		if number.Is(s.Cell(row, column)) {
			return true
		}
	}
	return false
}

// keepGroup drops the rows of all but the group that the option Where names.
func (s *sheet) keepGroup() error {
	if len(s.options.Where) == 0 {
		return nil
	}
	dropped := make([]bool, s.Rows())
	for _, name := range slices.Sorted(maps.Keys(s.options.Where)) {
		h, ok := s.findHeading(func(cell string) bool { return Fold(cell) == Fold(name) })
		if !ok {
			return s.noColumn(name, "to choose rows by")
		}
		if err := s.dropOthers(h, name, dropped); err != nil {
			return err
		}
	}
	s.Grid = s.Edited(func(row int, cells []string) []string {
		if dropped[row] {
			return nil
		}
		return cells
	})
	return nil
}

func (s *sheet) dropOthers(h heading, name string, dropped []bool) error {
	wanted, labels := strings.TrimSpace(s.options.Where[name]), s.Variable(h.column).ValueLabels
	values := s.groupsBelow(h)
	var choices []string
	seen := map[string]bool{}
	for row, value := range values {
		if value != "" && !dropped[row] && !seen[value] {
			seen[value], choices = true, append(choices, value)
		}
	}
	chosen := map[string]bool{}
	for _, matches := range []func(value string) bool{
		func(value string) bool { return value == wanted },
		func(value string) bool { return labels[value] == wanted && wanted != "" },
		func(value string) bool { return Fold(value) == Fold(wanted) || sameNumber(value, wanted) },
		func(value string) bool { return Fold(labels[value]) == Fold(wanted) && wanted != "" },
	} {
		if len(chosen) > 0 {
			break
		}
		for _, value := range choices {
			if matches(value) {
				chosen[value] = true
			}
		}
	}
	if len(chosen) == 0 {
		return fmt.Errorf("no row has %s in column %s; set the option Where (-where) to one of %s",
			grid.Quote(wanted), grid.Quote(name), QuoteAll(labelled(choices, labels), mostChoices))
	}
	for row := h.row + 1; row < len(values); row++ {
		isNote := values[row] == "" && (s.Cell(row, h.column) == s.Cell(h.row, h.column) || !s.hasNumber(row))
		dropped[row] = dropped[row] || !isNote && !chosen[values[row]]
	}
	s.notes = append(s.notes, fmt.Sprintf("Kept only the rows where %s is %s.", grid.Quote(name), grid.Quote(wanted)))
	return nil
}

// groupsBelow returns each row's value in a column, and none for its header.
// Where no value is ever written twice running, as in a pivot table, an empty
// cell takes the one above it.
func (s *sheet) groupsBelow(h heading) []string {
	values := make([]string, s.Rows())
	writtenOnce := len(s.Variables) == 0 && s.Cell(h.row+1, h.column) != "" && h.column+1 < s.filledWidth(h.row)
	for row := h.row + 1; row < len(values); row++ {
		if values[row] = s.Cell(row, h.column); values[row] == s.Cell(h.row, h.column) {
			values[row] = ""
		} else if h.part >= 0 {
			values[row] = strings.Split(values[row]+strings.Repeat(",", h.part), ",")[h.part]
		}
		writtenOnce = writtenOnce && (values[row] == "" || values[row] != values[row-1])
	}
	for row := h.row + 1; writtenOnce && row < len(values); row++ {
		if s.Cell(row, h.column) == "" && s.hasNumber(row) {
			values[row] = values[row-1]
		}
	}
	return values
}

// sameNumber reports whether two texts such as 001690 and 1690.0 are one number.
func sameNumber(a, b string) bool {
	x, y := number.Read(a), number.Read(b)
	return x.Marks != 0 && y.Marks != 0 && !x.Ambiguous() && !y.Ambiguous() && x.Value(x.Marks) == y.Value(y.Marks)
}

// labelled returns values by their labels, where they have any.
func labelled(values []string, labels map[string]string) []string {
	shown := slices.Clone(values)
	for i, value := range values {
		if label := labels[value]; label != "" {
			shown[i] = label
		}
	}
	return shown
}

// countFromOrigin writes out dates that are counts from the option DateOrigin.
func (s *sheet) countFromOrigin() error {
	origin, name := s.options.DateOrigin, s.options.DateColumn
	if origin.Frequency() == 0 {
		return nil
	}
	h, ok := s.findHeading(func(cell string) bool {
		return Fold(cell) == Fold(name) && name != "" || name == "" && oneOf(cell, dateNames)
	})
	if !ok && name == "" {
		h, ok = s.findHeading(func(cell string) bool { return oneOf(cell, periodNames) || dateHint.MatchString(cell) })
	}
	if !ok {
		return fmt.Errorf("%w of dates to count from the option DateOrigin; name it in DateColumn (-date-column)", ErrNoColumn)
	}
	s.options.DateColumn = s.Cell(h.row, h.column)
	s.Grid = s.Edited(func(row int, cells []string) []string {
		if r := number.Read(s.Cell(row, h.column)); row > h.row && r.Marks != 0 {
			cells[h.column] = grid.PeriodText(origin.Add(int(max(min(math.Floor(r.Count()), math.MaxInt32), math.MinInt32))))
		}
		return cells
	})
	s.notes = append(s.notes, fmt.Sprintf("Counted the dates from %v.", origin))
	return nil
}

package layout

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/dates"
	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/grid"
	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/number"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

var (
	// securityNames head identifiers that outlast a change of name or ticker.
	securityNames = strings.Fields("permno permco gvkey")
	// codeHeading heads identifiers even if they are numbers.
	codeHeading = regexp.MustCompile(`(?i)^(permno|permco|gvkey|(geo)?fips|ifs|ccode|code|cusip|country.?(code|id)?|(firm|unit|panel|series|.*[_ .])?id|firm)$`)
	groupNames  = strings.Fields(`countryname cntry ctry nation economy entity iso iso2 iso3 iso2c iso3c isocode geo geoname location refarea area region
		state province county city company name comnam conm security stock ticker tic symbol isin series indicator variable
		sector industry portfolio fund asset group land pays pais`)
)

// grouping is a column that may say which country or security a row belongs to.
type grouping struct {
	Column
	named  bool     // its heading says so
	isText bool     // or has labels
	values []string // each once
	of     []int    // each row's index in values
}

// groupings returns the columns of text or of whole numbers that may name groups.
func (b *Block) groupings(h header, key dateKey, anyNumbers bool) []grouping {
	var all []grouping
	for _, column := range h.columns {
		first, labels := b.Cell(b.rows[0], column.index), b.Variable(column.index).ValueLabels
		// The first country may be Namibia, whose code is NA.
		g := grouping{Column: column, isText: len(labels) > 0 || b.isWords(first) || first == "NA"}
		g.named = codeHeading.MatchString(column.Name) || g.isText && oneOf(column.Name, groupNames)
		if key.uses(column.index) || first == "" || dates.IsText(first) || !g.isText && !g.named && !anyNumbers {
			continue
		}
		if b.fill(&g) && (g.repeats() || g.isText) {
			g.values = labelled(g.values, labels)
			all = append(all, g)
		}
	}
	return all
}

// fill reads a column's groups, unless it turns out to hold measurements.
func (b *Block) fill(g *grouping) bool {
	indexes, value := map[string]int{}, ""
	for _, row := range b.rows {
		value = cmp.Or(b.Cell(row, g.index), value) // a pivot table writes each name once
		if _, seen := indexes[value]; !seen {
			if r := number.Read(value); r.Marks != 0 && (math.Mod(r.Value(r.Marks), 1) != 0 || slices.Equal(g.values, []string{"NA"})) {
				return false
			}
			indexes[value], g.values = len(g.values), append(g.values, value)
		}
		g.of = append(g.of, indexes[value])
	}
	return true
}

func (g grouping) repeats() bool { return len(g.of) >= 2*len(g.values) }

// merit orders the columns by how well they serve to choose a group.
func (g grouping) merit() int {
	return 4*rank(oneOf(g.Name, securityNames)) + 2*rank(g.named) + rank(g.isText)
}

// refine numbers the distinct pairs of a row's key and its group.
func refine[K comparable](keys []K, groups []int) (refined []int, count int) {
	type pair struct {
		key   K
		group int
	}
	numbers := map[pair]int{}
	refined = make([]int, len(keys))
	for i, key := range keys {
		p := pair{key, groups[i]}
		if _, seen := numbers[p]; !seen {
			numbers[p] = len(numbers)
		}
		refined[i] = numbers[p]
	}
	return refined, len(numbers)
}

// panelBy returns the columns that tell apart rows of one date, and how many rows
// they leave untold.
func (b *Block) panelBy(h header, key dateKey, periods []series.Period) (by []grouping, untold int) {
	const mostColumns = 4
	if strictlyOrdered(periods) {
		return nil, 0
	}
	keys, count := refine(periods, make([]int, len(periods)))
	if count == len(keys) {
		return nil, 0
	}
	candidates := b.groupings(h, key, true)
	for distinctDates := count; len(by) < mostColumns && count < len(keys); {
		best, bestKeys, bestCount := grouping{}, keys, count
		for _, g := range candidates {
			refined, n := refine(keys, g.of)
			// A remark that differs between two rows of one date makes no panel.
			fits := n > count && (g.named || g.repeats() && 4*n >= 5*distinctDates)
			if fits && (bestCount == count || cmp.Or(g.merit()-best.merit(), n-bestCount) > 0) {
				best, bestKeys, bestCount = g, refined, n
			}
		}
		if bestCount == count {
			break
		}
		by, keys, count = append(by, best), bestKeys, bestCount
	}
	return by, len(keys) - count
}

func rank(preferred bool) int {
	if preferred {
		return 1
	}
	return 0
}

var plainArgument = regexp.MustCompile(`^[\w.=+-]+$`)

// describePanel names the columns, their values and the option.
func describePanel(by []grouping) string {
	const mostValues = 60
	var columns, flags []string
	for _, g := range by {
		columns = append(columns, fmt.Sprintf("%s (%s)", grid.Quote(g.Name), QuoteAll(g.values, mostValues)))
		choice := g.Name + "=" + g.values[0]
		if !plainArgument.MatchString(choice) {
			choice = "'" + strings.ReplaceAll(oneLine(choice), "'", `'\''`) + "'"
		}
		flags = append(flags, "-where "+choice)
	}
	return fmt.Sprintf("a panel by %s; choose one series with the option Where (%s), or read all rows as plain columns with Undated (-undated)",
		strings.Join(columns, " and "), strings.Join(flags, " "))
}

// refusePanel refuses groups that share dates.
func (b *Block) refusePanel(h header, periods []series.Period) error {
	if by, _ := b.panelBy(h, b.key, periods); len(by) > 0 {
		return fmt.Errorf("dates repeat, since it is %s", describePanel(by))
	}
	return nil
}

const panelWarning = "The rows have no dates, since this is "

// IsPanelWarning tells the warning that says why a panel was read as plain columns.
func IsPanelWarning(warning string) bool { return strings.HasPrefix(warning, panelWarning) }

// warnOfPanel looks at a table that is undated because its periods repeat or jump.
// Text of this shape has always been read as plain columns, and still is.
func (b *Block) warnOfPanel(t *Table, h header) error {
	if !b.repeated.dated() {
		return nil
	}
	calendar, err := b.readDates(b.repeated, b.rows)
	if err != nil {
		return nil // then they are no dates
	}
	by, untold := b.panelBy(h, b.repeated, calendar.Dates)
	if len(by) == 0 && untold == 0 { // its groups share no date
		by = slices.DeleteFunc(b.groupings(h, b.repeated, false), func(g grouping) bool { return !g.named || len(g.values) == 1 })
		by = by[:min(len(by), 1)]
	}
	switch {
	case len(by) == 0 || 10*untold > len(b.rows) || !by[0].repeats():
	case len(b.Variables) > 0:
		return fmt.Errorf("it is %s", describePanel(by))
	default:
		t.warn(panelWarning+"%s.", describePanel(by))
	}
	return nil
}

// refuseSplice looks for groups that follow each other in time, and so would pass
// for one series. A column of remarks or regimes can do that too, so one without
// a telling name is refused only if the data break where it changes.
func (b *Block) refuseSplice(t *Table, h header, order []int) error {
	groupings := b.groupings(h, b.key, false)
	isSingle := func(g grouping) bool { return g.named && len(g.values) == 1 }
	if slices.ContainsFunc(groupings, func(g grouping) bool { return isSingle(g) && oneOf(g.Name, securityNames) }) {
		return nil
	}
	for _, g := range groupings {
		var seams []int
		for k := 1; k < len(order); k++ {
			if g.of[order[k]] != g.of[order[k-1]] {
				seams = append(seams, k)
			}
		}
		inTurn := len(seams) == len(g.values)-1 && g.repeats()
		if len(seams) == 0 || !inTurn && !g.named {
			continue
		}
		leads, breaks := g.index < t.Columns[0].index, t.breaksAt(seams, order)
		switch {
		case inTurn && (g.named && (breaks || !hasLoneRow(seams, len(order))) || leads && breaks && b.options.DateColumn == ""):
			return fmt.Errorf("its groups follow each other in time, but it is %s", describePanel([]grouping{g}))
		case g.named || breaks || leads && !slices.ContainsFunc(groupings, isSingle):
			t.warn("All rows were read as one series, but it may be %s.", describePanel([]grouping{g}))
			return nil
		}
	}
	return nil
}

// hasLoneRow reports whether a group has one row, as a slip in typing would.
func hasLoneRow(seams []int, rows int) bool {
	return seams[0] == 1 || slices.ContainsFunc(seams, func(k int) bool {
		_, endsAtOnce := slices.BinarySearch(seams, k+1)
		return endsAtOnce || k+1 == rows
	})
}

// breaksAt reports whether periods are absent at a seam, or most columns jump
// there far more than anywhere else.
func (t *Table) breaksAt(seams, order []int) bool {
	const far = 4
	jumps := 0
	for _, column := range t.Columns {
		var within, across float64
		for k := 1; k < len(order); k++ {
			step := math.Abs(column.Values[order[k]] - column.Values[order[k-1]])
			if _, isSeam := slices.BinarySearch(seams, k); isSeam && step > across {
				across = step
			} else if !isSeam && step > within {
				within = step
			}
		}
		jumps += rank(across > far*within && within > 0)
	}
	return 2*jumps >= len(t.Columns) || t.Dates[0].Frequency() != series.Daily &&
		slices.ContainsFunc(seams, func(k int) bool { return t.Dates[order[k]].Sub(t.Dates[order[k-1]]) > 1 })
}

package datafile

import (
	"cmp"
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/delimited"
	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/grid"
	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/layout"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

// catalogue chooses one table among a file's sheets and their blocks. It parses
// a sheet only when it must, so a flaw in another costs nothing.
type catalogue struct {
	sheets []grid.Sheet
	opts   layout.Options
	budget grid.Budget
	parts  map[int][]part // of the sheets parsed so far
	whyNot error          // why the first sheet without data has none

	rowsOfWhyNot int
}

// part is a block with the name that the option Sheet knows it by.
type part struct {
	*layout.Block
	sheet int
	name  string
}

func (c *catalogue) read(wanted string) (*File, error) {
	c.parts = map[int][]part{}
	chosen, err := c.choose(wanted)
	if err != nil {
		return nil, err
	}
	table, err := chosen.Read()
	if err != nil {
		return nil, within(chosen.name, err)
	}
	others := slices.DeleteFunc(c.names(), func(name string) bool { return name == chosen.name })
	return newFile(table, c.sheets[chosen.sheet], chosen.name, others), nil
}

func within(name string, err error) error {
	if name == "" {
		return err
	}
	return fmt.Errorf("in %s: %w", grid.Quote(name), err)
}

func (c *catalogue) choose(wanted string) (part, error) {
	if strings.TrimSpace(wanted) == "" {
		// Hidden sheets and stray numbers on a sheet of notes come last.
		chosen, err := c.first(func(p part) bool { return !c.sheets[p.sheet].Hidden && p.Plausible() }, func(part) bool { return true })
		if err == nil && chosen.Block == nil {
			err = cmp.Or(c.whyNot, errors.New("it holds no table of numbers"))
		}
		return chosen, err
	}
	folded := layout.Fold(wanted)
	for i, sheet := range c.sheets {
		if base := path.Base(sheet.Name); layout.Fold(sheet.Name) == folded || layout.Fold(base) == folded || layout.Fold(strings.TrimSuffix(base, path.Ext(base))) == folded {
			parts, err := c.partsOf(i)
			if err != nil || len(parts) == 0 {
				return part{}, cmp.Or(err, c.whyNot)
			}
			return parts[max(slices.IndexFunc(parts, part.Plausible), 0)], nil
		}
	}
	chosen, err := c.first(
		func(p part) bool { return layout.Fold(p.name) == folded },
		func(p part) bool { return hasFrequency(p, folded) },
		func(p part) bool { return strings.Contains(layout.Fold(p.name), folded) },
	)
	if err == nil && chosen.Block == nil && errors.Is(c.whyNot, layout.ErrNoColumn) {
		err = c.whyNot
	} else if err == nil && chosen.Block == nil {
		err = fmt.Errorf("there is no sheet or block %s; there are %s", grid.Quote(wanted), layout.QuoteAll(c.names(), 100))
		if slices.Equal(c.names(), []string{""}) {
			err = fmt.Errorf("there is no sheet %s: the file has one table and no sheets; leave the option Sheet (-sheet) unset", grid.Quote(wanted))
		}
	}
	return chosen, err
}

func hasFrequency(p part, name string) bool {
	for f := series.Annual; f <= series.Daily; f++ {
		if f.String() == name {
			table, err := p.Read()
			return err == nil && len(table.Dates) > 0 && table.Dates[0].Frequency() == f
		}
	}
	return false
}

// first returns the first part that passes the first test that any part passes.
func (c *catalogue) first(tests ...func(part) bool) (part, error) {
	for _, passes := range tests {
		for i := range c.sheets {
			parts, err := c.partsOf(i)
			if err != nil {
				return part{}, err
			}
			if k := slices.IndexFunc(parts, passes); k >= 0 {
				return parts[k], nil
			}
		}
	}
	return part{}, nil
}

func (c *catalogue) partsOf(i int) ([]part, error) {
	if parts, ok := c.parts[i]; ok {
		return parts, nil
	}
	sheet := c.sheets[i]
	c.parts[i] = nil
	g, err := sheet.Load(&c.budget)
	if errors.Is(err, delimited.ErrNotText) { // a zip may hold documentation too
		c.whyNot = cmp.Or(c.whyNot, within(sheet.Name, err))
		return nil, nil
	}
	var blocks []*layout.Block
	if err == nil {
		blocks, err = layout.Find(g, c.opts)
	}
	if errors.Is(err, layout.ErrNoColumn) { // the sheet that has more rows is likelier the one meant
		if g.Rows() > c.rowsOfWhyNot {
			c.whyNot, c.rowsOfWhyNot = within(sheet.Name, err), g.Rows()
		}
		return nil, nil
	}
	if err != nil {
		return nil, within(sheet.Name, err)
	}
	if len(blocks) == 0 {
		c.whyNot = cmp.Or(c.whyNot, within(sheet.Name, noTable(g)))
	}
	titles := map[string]int{}
	for _, block := range blocks {
		titles[block.Title]++
	}
	for k, block := range blocks {
		title := block.Title
		if len(blocks) == 1 {
			title = ""
		} else if title == "" || titles[title] > 1 {
			title = joinNames(fmt.Sprintf("block %d", k+1), title)
		}
		c.parts[i] = append(c.parts[i], part{block, i, joinNames(sheet.Name, title)})
	}
	return c.parts[i], nil
}

func noTable(g *grid.Grid) error {
	if g.Rows() == 0 {
		return errors.New("it holds no table: every line is empty")
	}
	return fmt.Errorf("it holds no table of numbers: line %d is %s; if that is an error message, download the file again", g.Line(0, 0), grid.Quote(g.Text(0)))
}

// names lists the blocks of the sheets parsed, and the other sheets by name.
func (c *catalogue) names() []string {
	var names []string
	for i, sheet := range c.sheets {
		if len(c.parts[i]) == 0 {
			names = append(names, sheet.Name)
		}
		for _, p := range c.parts[i] {
			names = append(names, p.name)
		}
	}
	return names
}

package report

import "slices"

// Figure is a chart as plain data. Package chart draws it.
type Figure struct {
	Title      string
	X, Y       Axis
	Lines      []Line
	Bands      []Band
	Histograms []Histogram
	Rules      []Rule
	HeatMap    *HeatMap
	// Rug marks where the data are, by ticks along the x axis. It never widens the axis,
	// and a note counts any values beyond it.
	Rug []float64
	// Categories, if any, name the heights 1, 2, ... on the y axis, in place of numbers.
	Categories []string
	// Panels, if any, are drawn in a grid under Title, PanelColumns to a row
	// (0 chooses), and the figure holds no data of its own. A panel without an
	// axis label takes the figure's.
	Panels       []Figure
	PanelColumns int
	// Width and Height are in CSS pixels; 0 chooses, 720 by 420 for one panel.
	// A figure grows if its labels need more room.
	Width, Height int

	// Warnings are doubts about the result, drawn beneath the figure together with
	// those of its Panels.
	Warnings []string
}

// Axis describes one axis of a figure.
type Axis struct {
	Label string // with units
	Log   bool
	Dates bool // values are years, with 1990.25 for 1 April 1990
	// Min and Max fix the range when Min < Max; otherwise it follows the data.
	// So does an infinite end: Min 0 and Max +Inf fix only the lower one.
	Min, Max float64
}

// Style says how a [Line] is drawn.
type Style int

// The styles of a line.
const (
	Solid Style = iota
	Dashed
	Points
	LinePoints
	Faint // thin and grey, for many draws behind a main line
)

// Line is a curve or a cloud of points. NaN leaves a gap. A line without a
// name stays out of the legend.
type Line struct {
	Name  string
	X, Y  []float64
	Style Style
	// Labels, if any, are written beside the points, one for each. A label that
	// would cover an earlier one is left out.
	Labels []string
}

// Add appends a point.
func (l *Line) Add(x, y float64) { l.X, l.Y = append(l.X, x), append(l.Y, y) }

// Band is a shaded region. The i-th band takes the colour of the i-th line
// that is not Faint. An infinite edge runs to the frame.
type Band struct {
	Name            string
	X, Lower, Upper []float64
	// Fade pales the first band over this region, in place of adding a shade.
	Fade bool
}

// Histogram shows the distribution of Values, scaled to integrate to one.
type Histogram struct {
	Name   string
	Values []float64
	Bins   int  // 0 chooses
	Smooth bool // a kernel density in place of bars
}

// Rule is a reference line across the figure, horizontal unless Vertical.
type Rule struct {
	Name     string
	At       float64
	Vertical bool
}

// HeatMap colours a grid: Z[j][i] is the value at X[i], Y[j]. NaN is blank.
type HeatMap struct {
	Label string // of the colour scale
	X, Y  []float64
	Z     [][]float64
}

// Lines is a figure of lines over x. A line with its own X keeps it.
func Lines(title string, x []float64, lines ...Line) Figure {
	figure := Figure{Title: title}
	for _, line := range lines {
		if line.X == nil {
			line.X = x
		}
		figure.Lines = append(figure.Lines, line)
	}
	return figure
}

// Panels is a figure made of smaller ones.
func Panels(title string, panels ...Figure) Figure {
	return Figure{Title: title, Panels: panels}
}

// WithTitle returns the figure under another title.
func (f Figure) WithTitle(title string) Figure {
	f.Title = title
	return f
}

// WithLines returns the figure with further lines, such as the truth beside a fit.
func (f Figure) WithLines(lines ...Line) Figure {
	f.Lines = slices.Concat(f.Lines, lines)
	return f
}

// WithRules returns the figure with further reference lines.
func (f Figure) WithRules(rules ...Rule) Figure {
	f.Rules = slices.Concat(f.Rules, rules)
	return f
}

// WithAxes returns the figure with both axes labelled.
func (f Figure) WithAxes(x, y string) Figure {
	f.X.Label, f.Y.Label = x, y
	return f
}

// WithWarnings returns the figure with further warnings, such as a fit's.
func (f Figure) WithWarnings(warnings ...string) Figure {
	f.Warnings = slices.Concat(f.Warnings, warnings)
	return f
}

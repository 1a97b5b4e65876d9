package cui

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/datasets"
	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/pspline"
	"github.com/pricingkernel/pricingkernel/lib/report"
	"github.com/pricingkernel/pricingkernel/lib/series"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

const quartersPerYear = 4

// ApplicationOptions adjust [Apply]. The zero value takes the paper's dates and
// preferences, and the default fit of package pspline.
type ApplicationOptions struct {
	// From and To are the first and last quarters of consumption to use, by
	// default 1947Q1 and 2016Q1.
	From, To series.Period
	// Prefs left at zero are the paper's, β = 0.96 and γ = 2.5. As in the paper,
	// Beta discounts one quarter in the fit and one year in the present values.
	Prefs utility.CRRA
	Fit   pspline.Options
}

// PaperFit is section 5's linear splines on 50 intervals, with the paper's GCV read
// as two-stage GCV. Set its Method to pspline.Structural for the other reading.
func PaperFit() pspline.Options {
	return pspline.Options{Method: pspline.TwoStage, Degree: pspline.Linear}
}

// Application is the paper's section 5: the price-dividend ratio that consumption
// implies, beside the stock market. All its series are quarterly, on the same dates.
type Application struct {
	Fit     *pspline.Result
	Options ApplicationOptions // with the defaults filled in

	Growth  series.Series // log, of real consumption per head
	Implied series.Series // the fitted ratio f at each quarter's growth

	Price    series.Series // nominal, at the end of the quarter
	Dividend series.Series // nominal, the total of the last four quarters
	CPI      series.Series
	BillRate series.Series // a fraction a year, in the quarter's last month

	Sources string // of the data
}

// Apply fits the price-dividend function to quarterly consumption, and joins it to
// the stock index. Pass [datasets.USQuarterly] for the bundled data, or use its
// With methods to put a FRED or Goyal-Welch file in their place.
func Apply(us datasets.US, opts ApplicationOptions) (*Application, error) {
	if us.Frequency != series.Quarterly {
		return nil, check.BadInput("the application needs quarterly data; start from datasets.USQuarterly()")
	}
	opts.From, opts.To = cmp.Or(opts.From, series.Quarter(1947, 1)), cmp.Or(opts.To, series.Quarter(2016, 1))
	opts.Prefs = cmp.Or(opts.Prefs, B11().Prefs)
	growth := us.Consumption.Between(opts.From, opts.To).LogDiff()
	if err := growth.Err(); err != nil {
		return nil, fmt.Errorf("%w (the dates are ApplicationOptions.From and To)", err)
	}
	fit, err := pspline.FitSeries(growth, opts.Prefs, opts.Fit)
	if err != nil {
		return nil, err
	}
	quarterEnd := func(s series.Series) series.Series { return s.Aggregate(series.Quarterly, series.Last) }
	data := series.Join(
		growth, series.New("implied price-dividend ratio", growth.Start(), fit.Fitted()),
		quarterEnd(us.Stocks.Price), quarterEnd(us.Stocks.Dividend), quarterEnd(us.Stocks.CPI),
		quarterEnd(us.MonthlyBillRate).Scale(0.01).Named("bill rate", "fraction a year"),
	)
	if err := data.Err(); err != nil {
		return nil, err
	}
	c := data.Columns
	a := &Application{
		Fit: fit, Options: opts, Growth: c[0], Implied: c[1], Price: c[2], Dividend: c[3], CPI: c[4], BillRate: c[5],
		Sources: sources(us),
	}
	if err := a.validate(); err != nil {
		return nil, err
	}
	if highest := floats.Max(a.BillRate.Values); highest < 0.002 && len(a.BillRate.Values) > 10*quartersPerYear {
		return nil, check.BadInput("the bill rate never tops %.2g percent a year, so it looks like a fraction, as Goyal and Welch's tbl is; "+
			"scale it by 100 before WithBillRate", 100*highest)
	}
	return a, nil
}

func sources(us datasets.US) string {
	of := func(s series.Series) string { return cmp.Or(s.Source, s.Name, "unnamed") }
	stocks, consumption, bills := of(us.Stocks.Price), of(us.Consumption), of(us.MonthlyBillRate)
	if consumption == bills {
		return fmt.Sprintf("Stocks: %s. Consumption and bills: %s.", stocks, bills)
	}
	return fmt.Sprintf("Stocks: %s. Consumption: %s. Bills: %s.", stocks, consumption, bills)
}

func (a *Application) validate() error {
	if a.Fit == nil {
		return check.BadInput("the application is empty; use one that cui.Apply returned")
	}
	return check.First(
		check.Rows("the sample shared by consumption and the stock index", a.Price.Values, 5*quartersPerYear),
		a.Price.Log().Err(), a.Dividend.Log().Err(), a.CPI.Log().Err(),
	)
}

// observed is price over a year's dividends.
func (a *Application) observed() series.Series { return a.Price.Over(a.Dividend) }

// impliedInYears has the units of the observed ratio.
func (a *Application) impliedInYears() []float64 {
	return a.Implied.Scale(1.0 / quartersPerYear).Values
}

// Summary sets the implied ratio beside the market's.
func (a *Application) Summary() report.Table {
	table := report.Table{Title: "Implied and observed price-dividend ratios"}
	if err := a.validate(); err != nil {
		table.Warnings = []string{err.Error()}
		return table
	}
	table.Title += fmt.Sprintf(", %v to %v", a.Implied.Start(), a.Implied.End())
	table.Columns = []string{"", "mean", "standard deviation", "lowest", "highest"}
	add := func(name string, x []float64) {
		mean, sd := stat.MeanStdDev(x, nil)
		table.Add(report.Text(name), report.Number(mean), report.Number(sd), report.Number(floats.Min(x)), report.Number(floats.Max(x)))
	}
	observed := a.observed().Values
	add("implied by consumption", a.Implied.Values)
	add("observed", observed)
	add("implied, over a year's dividends", a.impliedInYears())
	table.Notes = []string{
		fmt.Sprintf("Their correlation is %.2f. The fit is %v, with %v.", correlation(a.Implied.Values, observed), a.Fit.Method, a.Options.Prefs),
		"The implied ratio is to one quarter's dividend, with β applied each quarter; the observed one is to a year's. The paper compares them as they stand.",
		a.Sources,
	}
	table.Warnings = slices.Clone(a.Fit.Warnings)
	return table
}

// correlation is zero where a series is constant, as under log utility.
func correlation(x, y []float64) float64 {
	if check.First(check.Varies("x", x), check.Varies("y", y)) != nil {
		return 0
	}
	return stat.Correlation(x, y, nil)
}

// Figure draws the implied ratio through time, beside the market's and on its own.
// Both are ratios to a year's dividends, so the implied one is f/4.
func (a *Application) Figure() report.Figure {
	const title = "The price-dividend ratio that consumption implies"
	if a.validate() != nil {
		return report.Figure{Title: title}
	}
	implied := report.Line{Name: "implied by consumption", Y: a.impliedInYears()}
	figure := report.Panels(title,
		throughTime("Beside the market", "price / a year's dividends", a.Implied, implied, report.Line{Name: "observed", Y: a.observed().Values}),
		throughTime("On its own scale", "price / a year's dividends", a.Implied, implied),
	)
	figure.PanelColumns = 1
	return figure.WithWarnings(a.Fit.Warnings...)
}

// throughTime draws lines over the dates of a series.
func throughTime(title, units string, dated series.Series, lines ...report.Line) report.Figure {
	figure := report.Lines(title, dated.Years(), lines...).WithAxes("year", units)
	figure.X.Dates = true
	return figure
}

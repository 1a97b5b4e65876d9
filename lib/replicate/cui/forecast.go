package cui

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/curve"
	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/regress"
	"github.com/pricingkernel/pricingkernel/lib/report"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

// Target is what a predictive regression forecasts.
type Target int

const (
	// ExcessReturn is the mean of log((P + D/4)/P₋₁) - r₋₁/4 over the horizon, times
	// four to make it annual, as in Table 5.
	ExcessReturn Target = iota
	// DividendGrowth is the mean of nominal log dividend growth over the horizon, per
	// quarter, as in Table 6.
	DividendGrowth
)

// String names the target as titles print it.
func (t Target) String() string {
	return check.Enum(t, "excess returns", "dividend growth")
}

// Column k of Tables 5 and 6 has the first k of these.
var regressorNames = []string{"dividend yield", "bill rate", "implied yield", "asymmetric effect"}

// observedRegressors do not depend on the fitted ratio.
const observedRegressors = 2

// Forecast holds the data of the paper's equation 21 over one window. Its four
// regressors are
//
//	dividend yield     log(D/P), with a year's dividends
//	bill rate          a fraction a year
//	implied yield      4 log(1/f)
//	asymmetric effect  the unexplained yield of [YieldSplit] where positive, else 0
//
// The paper's text describes other forms of the last two. These are the ones that
// its tables bear out; see docs/errata.md.
type Forecast struct {
	Target     Target
	Options    ForecastOptions
	Outcome    series.Series // in each quarter, not yet averaged over a horizon
	Regressors []series.Series
	Warnings   []string // of the fit behind the last two regressors
}

// ForecastOptions adjust the last two regressors of a [Forecast].
type ForecastOptions struct {
	// Dummy makes the asymmetric effect what the paper's text describes: 1 where the
	// unexplained yield is below zero, and else 0.
	Dummy bool
	// PastOnly fits f and F anew in each quarter, so that no regressor depends on later
	// data: f from the first quarter of the data, and F from five years before the
	// window. The slopes still come from the whole window.
	PastOnly bool
}

// Forecast prepares the predictive regressions between two quarters. Outcomes
// after the second are not used, but f is fitted to the whole sample and F to the
// whole window.
func (a *Application) Forecast(target Target, from, to series.Period) (*Forecast, error) {
	return a.ForecastWith(context.Background(), target, from, to, ForecastOptions{})
}

// ForecastWith is [Application.Forecast] with options.
func (a *Application) ForecastWith(ctx context.Context, target Target, from, to series.Period, opts ForecastOptions) (*Forecast, error) {
	split, err := a.Split(from, to)
	if err != nil {
		return nil, err
	}
	var outcome series.Series
	switch target {
	case ExcessReturn:
		logReturn := a.Price.Plus(a.Dividend.Scale(1.0 / quartersPerYear)).Over(a.Price.Lag(1)).Log()
		outcome = logReturn.Scale(quartersPerYear).Minus(a.BillRate.Lag(1)).Named(target.String(), "log, a year")
	case DividendGrowth:
		outcome = a.Dividend.LogDiff().Named(target.String(), "nominal log, a quarter")
	default:
		return nil, check.BadInput("target is %d; use cui.ExcessReturn or cui.DividendGrowth", target)
	}
	implied, unexplained, warnings := a.Implied, split.Unexplained, split.Warnings
	if opts.PastOnly {
		if implied, unexplained, warnings, err = a.pastOnly(ctx, split.Observed.Dates); err != nil {
			return nil, err
		}
	}
	data := series.Join(outcome, split.Observed, a.BillRate, implied.Log().Scale(-quartersPerYear), unexplained.Map(opts.asymmetry))
	if err := data.Err(); err != nil {
		return nil, err
	}
	f := &Forecast{Target: target, Options: opts, Outcome: data.Columns[0], Warnings: warnings}
	for k, s := range data.Columns[1:] {
		f.Regressors = append(f.Regressors, s.Named(regressorNames[k], ""))
	}
	if check.Varies("the asymmetric effect", f.Regressors[len(regressorNames)-1].Values) != nil {
		f.Warnings = append(f.Warnings, "The unexplained yield never changes sign in this window, so model 4 cannot be fitted; choose a longer window.")
	}
	return f, nil
}

func (o ForecastOptions) asymmetry(unexplained float64) float64 {
	switch {
	case !o.Dummy:
		return max(unexplained, 0)
	case unexplained < 0:
		return 1
	}
	return 0
}

// Regress forecasts the mean outcome over the next horizon quarters with the
// first few regressors, from 1 to 4. [regress.NeweyWest] takes as many lags as the
// horizon, which matches the paper's standard errors. [regress.Automatic] gives
// Hodrick's for returns, as they are more reliable where horizons overlap. For
// dividend growth it gives Newey-West's: Hodrick's assume an outcome without
// autocorrelation, and four-quarter dividends have much.
func (f *Forecast) Regress(regressors, horizon int, errors regress.Errors) (*regress.Result, error) {
	if err := check.First(check.Count("the number of regressors", regressors, 1, len(f.Regressors)),
		check.Count("the horizon", horizon, 1, len(f.Outcome.Values))); err != nil {
		return nil, err
	}
	if errors == regress.Automatic && f.Target == DividendGrowth {
		errors = regress.NeweyWest
	}
	opts := regress.Options{Errors: errors}
	if errors == regress.NeweyWest {
		opts.Lags = horizon
	}
	var x [][]float64
	for _, s := range f.Regressors[:regressors] {
		x, opts.Names = append(x, s.Values), append(opts.Names, s.Name)
	}
	fit, err := regress.LongHorizon(f.Outcome.Scale(1/float64(horizon)).Values, x, horizon, opts)
	if err == nil && regressors > observedRegressors {
		fit.Warnings = append(fit.Warnings, f.Warnings...)
	}
	return fit, err
}

func (f *Forecast) title() string {
	title := fmt.Sprintf("Forecasts of %v, %v to %v", f.Target, f.Outcome.Start(), f.Outcome.End())
	if f.Options.Dummy {
		title += ", with the dummy"
	}
	if f.Options.PastOnly {
		title += ", f and F fitted to the past only"
	}
	return title
}

// tableHorizons are those of Tables 5 and 6, in quarters.
var tableHorizons = [...]int{1, 4, 12, 20}

// Summary is one half of Table 5 or 6, turned so that each row is a regression.
func (f *Forecast) Summary() report.Table {
	table := report.Table{
		Title:    f.title(),
		Columns:  slices.Concat([]string{"j", "model"}, regressorNames, []string{"constant", "N", "adjusted R²"}),
		Notes:    []string{"j is the horizon in quarters. Newey-West standard errors, with j lags, are in parentheses."},
		Warnings: slices.Clone(f.Warnings),
	}
	if !f.Options.PastOnly {
		table.Notes = append(table.Notes, "The last two regressors come from fits that use later data; ForecastOptions.PastOnly avoids that.")
	}
	for _, horizon := range tableHorizons {
		for model := 1; model <= len(regressorNames); model++ {
			fit, err := f.Regress(model, horizon, regress.NeweyWest)
			if err != nil {
				table.Warnings = append(table.Warnings, fmt.Sprintf("Model %d at j = %d: %v.", model, horizon, err))
				continue
			}
			for _, warning := range fit.Warnings {
				if !slices.Contains(table.Warnings, warning) {
					table.Warnings = append(table.Warnings, warning)
				}
			}
			slopes := make([]report.Cell, len(regressorNames))
			for k := range model {
				slopes[k] = report.Estimate(fit.Coef[k+1], fit.StdErr[k+1]).Round(3)
			}
			table.Add(slices.Concat([]report.Cell{report.Int(horizon), report.Int(model)}, slopes, []report.Cell{
				report.Estimate(fit.Coef[0], fit.StdErr[0]).Round(3), report.Int(fit.N), report.Number(fit.AdjustedR2).Round(3),
			})...)
		}
	}
	return table
}

// Figure is one of the paper's Figures 13 to 16: the t-statistics of the model with
// all four regressors, at horizons up to ten years. To the paper's classical and
// Newey-West statistics it adds Hodrick's for returns. A horizon too long for the
// window is left blank.
func (f *Forecast) Figure() report.Figure {
	horizons := curve.Grid(1, longestHorizon, longestHorizon)
	classical, neweyWest := f.statistics(regress.Classical), f.statistics(regress.NeweyWest)
	var hodrick [][]float64
	if f.Target == ExcessReturn {
		hodrick = f.statistics(regress.Hodrick1B)
	}
	var panels []report.Figure
	for k, name := range regressorNames {
		panel := report.Lines(name, horizons,
			report.Line{Name: "Newey-West", Y: neweyWest[k]}, report.Line{Name: "classical", Y: classical[k], Style: report.Dashed})
		if hodrick != nil {
			panel.Lines = append(panel.Lines, report.Line{Name: "Hodrick", X: horizons, Y: hodrick[k]})
		}
		panel.Rules = []report.Rule{{At: 1.96}, {At: -1.96}}
		panels = append(panels, panel)
	}
	return report.Panels(f.title(), panels...).WithAxes("horizon, quarters", "t-statistic (rules at ±1.96)").WithWarnings(f.Warnings...)
}

const longestHorizon = 10 * quartersPerYear

// statistics gives each regressor's t-statistic at each horizon, or NaN.
func (f *Forecast) statistics(errors regress.Errors) [][]float64 {
	statistics := make([][]float64, len(regressorNames))
	for horizon := 1; horizon <= longestHorizon; horizon++ {
		fit, err := f.Regress(len(regressorNames), horizon, errors)
		for k := range statistics {
			t := math.NaN()
			if err == nil {
				t = fit.Coef[k+1] / fit.StdErr[k+1]
			}
			statistics[k] = append(statistics[k], t)
		}
	}
	return statistics
}

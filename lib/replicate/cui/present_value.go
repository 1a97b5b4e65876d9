package cui

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/pspline"
	"github.com/pricingkernel/pricingkernel/lib/report"
	"github.com/pricingkernel/pricingkernel/lib/series"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// terminalYears is the span whose dividend growth is assumed to go on for ever.
const terminalYears = 30

// PresentValues are the prices of the paper's Figure 12, in the money of the last
// quarter.
type PresentValues struct {
	Price series.Series // the real stock index

	// Shiller's prices discount the dividends that were in fact paid, by
	// P[t] = M[t+1] (D[t+1]/4 + P[t+1]), with D the dividends of four quarters.
	// All end at one terminal value, by Gordon's formula.
	ConstantRate series.Series // 1/M is the index's geometric mean return
	BillRates    series.Series // 1/M is the real bill return, times a constant premium
	Consumption  series.Series // M is β^(1/4) exp(-γ Δc), the paper's equation 19

	// Implied is the paper's price f·D, which needs neither future dividends nor a
	// terminal value. It takes a ratio to one quarter's dividend, with an annual β,
	// for a ratio to a year's.
	Implied series.Series
	// ImpliedQuarterly keeps the units straight: f·D/4, with f fitted at β^(1/4).
	// It is empty, with a warning, if that price is not finite.
	ImpliedQuarterly series.Series

	Return, TerminalGrowth float64 // real, logs a year
	Warnings               []string
}

// PresentValues computes Shiller's three present values and the implied price.
func (a *Application) PresentValues() (*PresentValues, error) {
	if err := a.validate(); err != nil {
		return nil, err
	}
	deflator := a.CPI.Scale(100 / a.CPI.Values[len(a.CPI.Values)-1])
	price, dividend := a.Price.Deflate(deflator), a.Dividend.Deflate(deflator)
	paid := dividend.Scale(1.0 / quartersPerYear)

	// Logs per quarter. The first two start a quarter after the prices.
	stockReturn := stat.Mean(price.Plus(paid).Over(price.Lag(1)).Log().Values, nil)
	billReturns := a.BillRate.Lag(1).Scale(1.0 / quartersPerYear).Minus(a.CPI.LogDiff()).Values
	premium := stockReturn - stat.Mean(billReturns, nil)
	recent := dividend.LogDiff().Values
	growth := stat.Mean(recent[max(0, len(recent)-terminalYears*quartersPerYear):], nil)
	if growth >= stockReturn {
		return nil, check.NoFinitePrice("real dividends lately grew by %.2f%% a year and the mean real return is only %.2f%%, "+
			"so they have no terminal value; choose a longer sample", 100*quartersPerYear*growth, 100*quartersPerYear*stockReturn)
	}
	terminal := paid.Values[len(paid.Values)-1] / math.Expm1(stockReturn-growth)

	const units = "real index points"
	discounted := func(name string, discount func(t int) float64) series.Series {
		values := make([]float64, len(paid.Values))
		values[len(values)-1] = terminal
		for t := len(values) - 2; t >= 0; t-- {
			values[t] = discount(t) * (paid.Values[t+1] + values[t+1])
		}
		return series.New(name, paid.Start(), values).Named(name, units)
	}
	quarterly := utility.CRRA{Beta: math.Pow(a.Options.Prefs.Beta, 1.0/quartersPerYear), Gamma: a.Options.Prefs.Gamma}
	v := &PresentValues{
		Price:        price.Named("stock index", units),
		ConstantRate: discounted("constant rate", func(int) float64 { return math.Exp(-stockReturn) }),
		BillRates:    discounted("actual bill rates", func(t int) float64 { return math.Exp(-billReturns[t] - premium) }),
		Consumption:  discounted("consumption discounted", func(t int) float64 { return quarterly.Discount(a.Growth.Values[t+1]) }),
		Implied:      a.Implied.Times(dividend).Named("implied, as in the paper", units),
		Return:       quartersPerYear * stockReturn, TerminalGrowth: quartersPerYear * growth,
		Warnings: slices.Clone(a.Fit.Warnings),
	}
	if fit, err := pspline.FitSeries(a.Growth, quarterly, a.Options.Fit); err != nil {
		v.Warnings = append(v.Warnings, fmt.Sprintf("There is no implied price at a quarterly β of %.4f: %v.", quarterly.Beta, err))
	} else {
		v.ImpliedQuarterly = series.New("f", paid.Start(), fit.Fitted()).Times(paid).Named("implied, quarterly β", units)
		for _, warning := range fit.Warnings {
			if !slices.Contains(v.Warnings, warning) {
				v.Warnings = append(v.Warnings, "At the quarterly β: "+warning)
			}
		}
	}
	return v, nil
}

func (v *PresentValues) measures() []series.Series {
	all := []series.Series{v.Price, v.ConstantRate, v.BillRates, v.Consumption, v.Implied, v.ImpliedQuarterly}
	return slices.DeleteFunc(all, func(s series.Series) bool { return len(s.Values) == 0 })
}

// Summary compares each present value with the index, in level and in volatility.
func (v *PresentValues) Summary() report.Table {
	table := report.Table{
		Title:   "Present values against the real stock index",
		Columns: []string{"", "mean ratio to the index", "volatility, % a year", "correlation of changes"},
		Notes: []string{fmt.Sprintf("Volatility and correlation are of quarterly log changes. The mean real return is %.2f%% a year, "+
			"and the terminal value lets real dividends grow by %.2f%%.", 100*v.Return, 100*v.TerminalGrowth)},
		Warnings: slices.Clone(v.Warnings),
	}
	for _, s := range v.measures() {
		changes := series.Join(s.LogDiff(), v.Price.LogDiff()).Columns
		table.Add(report.Text(s.Name), report.Number(stat.Mean(s.Over(v.Price).Values, nil)).Round(2),
			report.Number(100*math.Sqrt(quartersPerYear)*stat.StdDev(changes[0].Values, nil)).Round(1),
			report.Number(correlation(changes[0].Values, changes[1].Values)).Round(2))
	}
	return table
}

// Figure is the paper's Figure 12, on a log scale, with the implied prices and
// Shiller's in a panel each.
func (v *PresentValues) Figure() report.Figure {
	panel := func(title string, firstSlot int, prices ...series.Series) report.Figure {
		figure := throughTime(title, "real points (log scale)", v.Price, report.Line{Name: v.Price.Name, Y: v.Price.Values})
		figure.Lines = append(figure.Lines, blankLines(firstSlot-1)...)
		for _, s := range prices {
			if len(s.Values) > 0 {
				figure.Lines = append(figure.Lines, report.Line{Name: s.Name, X: s.Years(), Y: s.Values})
			}
		}
		figure.Y.Log = true
		return figure
	}
	figure := report.Panels("The real stock index and present values of its dividends",
		panel("Implied by consumption", 1, v.Implied, v.ImpliedQuarterly),
		panel("Shiller's, from the dividends later paid", 6, v.ConstantRate, v.BillRates, v.Consumption))
	figure.PanelColumns = 1
	return figure.WithWarnings(v.Warnings...)
}

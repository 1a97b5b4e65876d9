package beliefs

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/lib/internal/dated"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
	"github.com/pricingkernel/pricingkernel/lib/report"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

// Summary gives the preferences, the means and the forecast errors.
func (r *Result) Summary() report.Table {
	about := "the " + r.System.variable()
	if len(r.Variables) > 1 {
		about = fmt.Sprintf("%d log variables", len(r.Variables))
	}
	table := report.Table{
		Title: "Beliefs about " + about + " (" + r.System.String() + ")", Columns: []string{"", "value"}, Warnings: slices.Clone(r.Warnings),
		Notes: []string{"A sentiment is the belief less history's forecast. It is deduced from the pricing error, so wrong preferences look the same."},
	}
	if r.beliefsGiven() {
		table.Notes = []string{"A sentiment is the given belief less history's forecast."}
	} else if r.System == SystemCR {
		table.Notes = append(table.Notes, "Only the bill tells the sentiments apart: investors are taken to have none about its real return.")
	}
	if r.Model != nil && r.Method == Automatic && r.Horizon > 1 {
		table.Notes = append(table.Notes, fmt.Sprintf("Your Euler function is taken to discount all %d periods.", r.Horizon))
	}
	add := func(name string, value report.Cell) { table.Add(report.Text(name), value) }
	if r.Model != nil {
		add("model", report.Text(r.Model.Name))
	}
	if r.Method != Automatic {
		gamma, beta := report.Estimate(r.Prefs.Gamma, r.GammaStdErr), report.Estimate(r.Prefs.Beta, r.BetaStdErr)
		if r.Method == Given {
			gamma, beta = report.Number(r.Prefs.Gamma), report.Number(r.Prefs.Beta)
		}
		add("preferences from", report.Text(r.Method.String()))
		add("risk aversion γ", gamma)
		add("discount factor β", beta.Round(4))
	}
	if r.Horizon > 1 {
		add("periods ahead, summed", report.Int(r.Horizon))
	}
	if r.Learning != WholeSample {
		add("forecasts learnt from", report.Text(r.Learning.String()))
	}
	r.addMoments(add)
	dated.AddSpan(&table, r.Periods)
	if len(r.Periods) > 0 {
		add("window", report.Text(dated.Span(r.Periods[r.N-r.Window:])))
	}
	add("rows", report.Int(r.N))
	add("rows in the window", report.Int(r.Window))
	add("lags", report.Int(r.Lags))
	add("fitted variances raised to a floor", report.Int(r.Repaired))
	return table
}

func (r *Result) addMoments(add func(string, report.Cell)) {
	outcomes := r.History.variables(r.System)
	for i, v := range r.Variables {
		number := func(name string, value float64) {
			if len(r.Variables) > 1 {
				name = v.Name + ": " + name
			}
			add(name, report.Number(value))
		}
		if r.AboutVariance {
			number("historical standard deviation", stat.PopStdDev(outcomes[i], nil))
			number("that implied by beliefs", math.Sqrt(stat.PopVariance(v.Mean, nil)+floats.Dot(v.StdDev, v.StdDev)/float64(r.Window)))
		} else {
			number("historical mean", stat.Mean(outcomes[i], nil))
			number("mean implied by beliefs", stat.Mean(v.Mean, nil))
		}
		number("mean sentiment", stat.Mean(v.Sentiment, nil))
	}
	if len(r.Variables) == 1 && !r.AboutVariance {
		add("actual mean in the window", report.Number(stat.Mean(r.Actual, nil)))
		add("RMSE of history's forecast", report.Number(r.StationaryRMSE))
		add("RMSE of the believed forecast", report.Number(r.BeliefRMSE))
	}
}

// SentimentSeries is the sentiment about each of Variables, with the dates of the
// outcomes that it is about, if the data came from [DataFrom].
func (r *Result) SentimentSeries() []series.Series {
	units := "log change"
	if r.AboutVariance || r.Model != nil {
		units = ""
	}
	var all []series.Series
	for _, v := range r.Variables {
		all = append(all, dated.Series("Sentiment about "+v.Name, units, r.Periods, v.Sentiment, r.Warnings))
	}
	return all
}

// FittedSeries is Belief with the dates of the outcomes that it forecasts, if the
// data came from [DataFrom].
func (r *Result) FittedSeries() series.Series {
	return dated.Series("Believed "+r.System.variable(), "log change", r.Periods, r.Belief, r.Warnings)
}

// ResidualSeries is Actual less Belief, with those dates.
func (r *Result) ResidualSeries() series.Series {
	errors := floats.SubTo(make([]float64, len(r.Actual)), r.Actual, r.Belief)
	return dated.Series("Error of the belief", "log change", r.Periods, errors, r.Warnings)
}

// Figure draws the outcomes with both forecasts: the paper's Figures 2 and 4. For
// sentiments about the variance it draws both standard deviations. Each variable has a panel.
func (r *Result) Figure() report.Figure {
	if r.AboutVariance {
		return r.overWindow("Standard deviations", func(v Variable, _ []float64) []report.Line {
			return []report.Line{{Name: "history's forecast", Y: v.StationaryStdDev}, {Name: "believed", Y: v.StdDev}}
		})
	}
	return r.overWindow("Outcomes and forecasts", func(v Variable, actual []float64) []report.Line {
		return []report.Line{{Name: "history's forecast", Y: v.StationaryMean}, {Name: "believed mean", Y: v.Mean}, {Name: "actual", Y: actual, Style: report.Points}}
	})
}

// SentimentFigure draws the stationary mean and what beliefs add to it: the paper's
// Figures 1 and 3. For sentiments about the variance it draws the same of the
// standard deviation.
func (r *Result) SentimentFigure() report.Figure {
	title := "Forecast mean and sentiment"
	if r.AboutVariance {
		title = "Forecast volatility and sentiment"
	}
	return r.overWindow(title, func(v Variable, _ []float64) []report.Line {
		forecast, believed := v.StationaryMean, v.Mean
		if r.AboutVariance {
			forecast, believed = v.StationaryStdDev, v.StdDev
		}
		added := floats.SubTo(make([]float64, len(forecast)), believed, forecast)
		return []report.Line{{Name: "history's forecast", Y: forecast}, {Name: "sentiment", Y: added, Style: report.Dashed}}
	}, report.Rule{At: 0})
}

func (r *Result) overWindow(title string, draw func(v Variable, actual []float64) []report.Line, rules ...report.Rule) report.Figure {
	x, label := r.Dates, "year"
	if last := r.N + r.Lags + r.Horizon - 2; len(x) == 0 && r.Window > 0 {
		x, label = sample.Grid(float64(last+1-r.Window), float64(last), r.Window), "row"
	}
	title += ", " + r.System.String()
	var panels []report.Figure
	for i, v := range r.Variables {
		lines := draw(v, r.History.variables(r.System)[i][r.N-r.Window:])
		for k := range lines {
			lines[k].Y = percent(lines[k].Y)
		}
		panel := report.Lines(v.Name, slices.Clone(x), lines...).WithAxes(label, "log change"+inPercent(r.Horizon))
		panel.X.Dates, panel.Rules = len(r.Dates) > 0, rules
		if len(r.Variables) == 1 {
			panel.Title = title
			return panel.WithAxes(label, r.System.variable()+inPercent(r.Horizon)).WithWarnings(r.Warnings...)
		}
		panels = append(panels, panel)
	}
	return report.Panels(title, panels...).WithWarnings(r.Warnings...)
}

func inPercent(horizon int) string {
	if horizon > 1 {
		return fmt.Sprintf(" (%% over %d periods)", horizon)
	}
	return " (% per period)"
}

func percent(x []float64) []float64 {
	scaled := make([]float64, len(x))
	for t, v := range x {
		scaled[t] = 100 * v
	}
	return scaled
}

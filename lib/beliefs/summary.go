package beliefs

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/lib/internal/dated"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
	"github.com/pricingkernel/pricingkernel/lib/report"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

const lookAlike = "Sentiments are the model's pricing errors under another name: wrong preferences look the same as sentiments."

// notes say what a design can and cannot detect.
func notes(method Method, beliefsGiven bool) []string {
	var reach string
	switch {
	case beliefsGiven:
		return []string{"The beliefs are given, so their test does not depend on preferences. Where beliefs are deduced from prices, wrong preferences look the same as sentiments."}
	case method == Paper || method == EarlierRows:
		reach = "Preferences fitted to the return absorb any constant bias in beliefs. This design can detect a break in mean returns between the window and earlier rows; it cannot detect a lasting bias."
	case method == AllRows:
		reach = "Preferences fitted to the return on all rows make beliefs agree with history by construction. This design can detect neither a lasting bias nor a break."
	default:
		reach = "Preferences that are not fitted to the return leave a lasting bias in view. This design tests beliefs and preferences jointly: a rejection may be the equity premium puzzle."
	}
	return []string{reach, lookAlike}
}

// Summary gives the preferences, the means and the forecast errors.
func (r *Result) Summary() report.Table {
	table := report.Table{
		Title: "Beliefs about the " + r.System.variable() + " (" + r.System.String() + ")", Columns: []string{"", "value"},
		Notes: notes(r.Method, r.beliefsGiven()), Warnings: slices.Clone(r.Warnings),
	}
	add := func(name string, value report.Cell) { table.Add(report.Text(name), value) }
	if r.Method != Automatic {
		gamma, beta := report.Estimate(r.Prefs.Gamma, r.GammaStdErr), report.Estimate(r.Prefs.Beta, r.BetaStdErr)
		if r.Method == Given {
			gamma, beta = report.Number(r.Prefs.Gamma), report.Number(r.Prefs.Beta)
		}
		add("preferences from", report.Text(r.Method.String()))
		add("risk aversion γ", gamma)
		add("discount factor β", beta.Round(4))
	}
	add("historical mean", report.Number(r.HistoricalMean))
	add("mean implied by beliefs", report.Number(r.BeliefMean))
	add("actual mean in the window", report.Number(stat.Mean(r.Actual, nil)))
	add("mean sentiment", report.Number(stat.Mean(r.Sentiment, nil)))
	add("RMSE of the stationary forecast", report.Number(r.StationaryRMSE))
	add("RMSE of the believed forecast", report.Number(r.BeliefRMSE))
	dated.AddSpan(&table, r.Periods)
	if len(r.Periods) > 0 {
		add("window", report.Text(dated.Span(r.Periods[r.N-r.Window:])))
	}
	add("rows", report.Int(r.N))
	add("rows in the window", report.Int(r.Window))
	add("lags", report.Int(r.Lags))
	add("variances repaired", report.Int(r.Repaired))
	return table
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

// Figure draws the outcomes with both forecasts: the paper's Figures 2 and 4.
func (r *Result) Figure() report.Figure {
	return r.overWindow("Outcomes and forecasts",
		report.Line{Name: "stationary mean", Y: r.stationaryMeans()},
		report.Line{Name: "believed mean", Y: r.Belief},
		report.Line{Name: "actual", Y: r.Actual, Style: report.Points})
}

// SentimentFigure draws the stationary mean and the sentiment: the paper's
// Figures 1 and 3.
func (r *Result) SentimentFigure() report.Figure {
	figure := r.overWindow("Stationary mean and sentiment",
		report.Line{Name: "stationary mean", Y: r.stationaryMeans()},
		report.Line{Name: "sentiment", Y: r.Sentiment, Style: report.Dashed})
	figure.Rules = []report.Rule{{At: 0}}
	return figure
}

func (r *Result) overWindow(title string, lines ...report.Line) report.Figure {
	for i := range lines {
		lines[i].Y = percent(lines[i].Y)
	}
	x, label := slices.Clone(r.Dates), "year"
	if len(x) == 0 {
		x, label = sample.Grid(float64(r.N+r.Lags-r.Window), float64(r.N+r.Lags-1), r.Window), "row"
	}
	figure := report.Lines(title+", "+r.System.String(), x, lines...).WithAxes(label, r.System.variable()+" (% per period)")
	figure.X.Dates = len(r.Dates) > 0
	return figure.WithWarnings(r.Warnings...)
}

func percent(x []float64) []float64 {
	scaled := make([]float64, len(x))
	for t, v := range x {
		scaled[t] = 100 * v
	}
	return scaled
}

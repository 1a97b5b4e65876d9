package collindufresne

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/lib/internal/parallel"
	"github.com/pricingkernel/pricingkernel/lib/learning"
)

func table1Claims(ctx context.Context, s *sheet) {
	open, err := UnitElasticity(false).Solve(ctx)
	s.failed(err)
	bounded, err := UnitElasticity(true).Solve(ctx)
	if s.failed(err) {
		return
	}
	const note = "Closed forms, in percent."
	const why = "The paper's column follows its equation 87, which multiplies by a term whose log should be added. Truncation does matter for a diffuse prior."
	for _, row := range []struct {
		quarters                                   int
		spread, full, revealed, truncated, between string
	}{
		{40, "0.21", "53", "43", "43", "-0.6"}, {100, "0.13", "29", "20", "20", "-0.3"}, {200, "0.10", "17", "11", "11", "0.0"},
		{400, "0.07", "9", "6", "6", "0.0"}, {800, "0.05", "5", "3", "3", "0.0"},
	} {
		free, err := open.Welfare(row.quarters-40, meanGrowth)
		s.failed(err)
		cut, err := bounded.Welfare(row.quarters-40, meanGrowth)
		s.failed(err)
		item := fmt.Sprintf("Table 1, t=%d, ", row.quarters)
		s.add(item+"s.d. of the mean", row.spread, 100*open.Model.Sigma/math.Sqrt(float64(row.quarters)), note, "")
		s.add(item+"full learning", row.full, 100*free.Learning, note, "")
		s.add(item+"revealed", row.revealed, 100*free.Revealed, note, "")
		s.add(item+"truncated", row.truncated, 100*cut.Revealed, note, why)
		s.add(item+"truncated less revealed", row.between, 100*(cut.Revealed-free.Revealed), note, why)
	}
	for _, t := range []int{0, 100} {
		const plotted = "Annualized sd(ln M)."
		s.add(fmt.Sprintf("Figure 1, t=%d, price of risk, untruncated", t), "", open.At(t, meanGrowth).Annual().KernelVolatility, plotted, "")
		s.add(fmt.Sprintf("Figure 1, t=%d, price of risk, truncated", t), "", bounded.At(t, meanGrowth).Annual().KernelVolatility, plotted, "")
	}
}

const (
	conditional = "Annualized, at an unbiased belief; rates in percent."
	whyRough    = "The text gives one rough number for the curves of ψ = 2 and ψ = 0.5, read from a plot."
)

func meanClaims(ctx context.Context, s *sheet) {
	known, unit := Mean(2), Mean(1)
	known.Prior.A, unit.Prior.Lo, unit.Prior.Hi = 0, 0, 0
	var economies [4]*learning.MeanEconomy
	for i, model := range []learning.UnknownMean{known, unit, Mean(2), Mean(0.5)} {
		var err error
		if economies[i], err = model.Solve(ctx); s.failed(err) {
			return
		}
	}
	at := func(e *learning.MeanEconomy, t int) learning.Prices { return e.At(t, meanGrowth).Annual() }
	base, closed, high, low := at(economies[0], 0), economies[1], economies[2], economies[3]
	s.add("Section 3.2, known mean, price of risk", "0.33", base.PriceOfRisk, conditional, "")
	s.add("Section 3.2, known mean, premium", "1.7", 100*base.Premium, conditional, "")
	s.add("Section 3.2, known mean, volatility", "5", 100*base.Volatility, conditional, "")
	for _, e := range []*learning.MeanEconomy{high, low} {
		figureClaims(s, e)
	}
	s.add("Figure 3, ψ=2, t=0, premium", "12", 100*at(high, 0).Premium, conditional, "")
	s.add("Figure 3, ψ=2, t=400, premium", "3", 100*at(high, 400).Premium, conditional, "")
	s.add("Figure 3, ψ=2, t=400, volatility", "6.2", 100*at(high, 400).Volatility, conditional, "")
	s.add("Figure 3, ψ=0.5, t=0, premium", "", 100*at(low, 0).Premium, conditional, "")
	calmest := 0
	for t := range quarters {
		if at(low, t).Volatility < at(low, calmest).Volatility {
			calmest = t
		}
	}
	s.add("Figure 3, ψ=0.5, quarter of least volatility", "1.8e2", float64(calmest), "The text says around 180.", "It is read from a plot.")
	s.add("Section 3.2, t=400, s.d. of the mean", "0.09", 100*sigma/math.Sqrt(1+quarters), "σ/√401, in percent.", "")
	s.add("Section 3.2, ψ=1, sensitivity", "1495", beta*s.number(closed.Sensitivity(0, meanGrowth)), "The paper's formula (γ-1)β/(1-β).", "")

	const part = "The part of the price of risk above its known-mean level."
	added := func(e *learning.MeanEconomy, t int) float64 { return at(e, t).PriceOfRisk - base.PriceOfRisk }
	inLogs := func(t int) float64 { return at(closed, t).KernelVolatility - base.KernelVolatility }
	s.add("Section 3.2, ψ=2, fall in learning risk over 50 years", "3", added(high, 0)/added(high, 200), part, "")
	s.add("Section 3.2, ψ=1, fall in learning risk over 50 years", "200", inLogs(0)/inLogs(200), part,
		"A falls 201-fold, but by equation 25 this part is nearly proportional to A/√(1+A).")
	s.add("Section 3.2, t=400, learning risk at ψ=2 over ψ=0.5", "2", added(high, 400)/added(low, 400), part, "")
}

// figureClaims covers what Figures 2 and 3 show for both elasticities.
func figureClaims(s *sheet, e *learning.MeanEconomy) {
	for i, published := range []string{"1.15", "0.6", "0.45"} {
		t := 200 * i
		now, state := e.At(t, meanGrowth), fmt.Sprintf("ψ=%v, t=%d, ", e.Model.Prefs.Psi, t)
		s.add("Figure 2, "+state+"price of risk", published, now.Annual().PriceOfRisk, conditional, whyRough)
		s.add("Figure 2, "+state+"sensitivity", "", s.number(e.Sensitivity(t, meanGrowth)), "(1-θ) d ln PC/dm.", "")
		s.add("Figure 3, "+state+"yield spread", "", 400*(s.number(e.Yield(t, meanGrowth, 40))-now.RiskFree), conditional, "")
	}
}

func varianceClaims(ctx context.Context, s *sheet) {
	mean, err := Mean(2).Solve(ctx)
	s.failed(err)
	only, err := Variance().Solve(ctx)
	s.failed(err)
	both, err := MeanAndVariance().Solve(ctx)
	if s.failed(err) {
		return
	}
	const note = "Mean simple excess return over quarters 40 to 439 under the true process, by quadrature; percent a year."
	const why = "The cause is unknown. Restarting from unbiased beliefs after ten years, or other bounds on the variance, do not close the gap."
	ofMean, ofBoth := s.number(centuryPremium(ctx, mean.Average)), s.number(centuryPremium(ctx, both.Average))
	s.add("Section 3.3, premium, unknown mean", "4.4", ofMean, note, "")
	s.add("Section 3.3, premium, unknown variance", "1.8", s.number(centuryPremium(ctx, only.Average)), note, "")
	s.add("Section 3.3, premium, unknown mean and variance", "4.9", ofBoth, note, why)
	for i, average := range []averager{mean.Average, only.Average, both.Average} {
		for _, t := range []int{0, 20, 40, 400} {
			a, err := average(t, Truth())
			s.failed(err)
			s.add(fmt.Sprintf("Figure 4, unknown %s, t=%d", panelNames[PanelA+Panel(i)], t), "", a.Annual().KernelVolatility,
				"Annualized sd(ln M), averaged over histories. The text has the curve of both always above that of the mean; ours is not.", "")
		}
	}
}

type averager func(t int, truth learning.Growth) (learning.Average, error)

// centuryPremium drops the first ten years, as section 3.3 does.
func centuryPremium(ctx context.Context, average averager) (float64, error) {
	var premia [quarters]float64
	err := parallel.For(ctx, quarters, func(_, t int) error {
		a, err := average(40+t, Truth())
		premia[t] = 100 * a.Annual().ExcessReturn
		return err
	})
	return stat.Mean(premia[:], nil), err
}

// priorClaims covers the spread of the priors, which the text quotes in percent.
func priorClaims(_ context.Context, s *sheet) {
	spread := func(prior learning.InverseGamma, of func(variance float64) float64) float64 {
		scenarios, err := prior.Scenarios()
		s.failed(err)
		var values, weights []float64
		for _, scenario := range scenarios {
			values, weights = append(values, of(scenario.Parameters[0])), append(weights, scenario.Weight)
		}
		return stat.PopStdDev(values, weights)
	}
	const note = "By quadrature over the truncated prior, in percent."
	itself, depression := func(v float64) float64 { return v }, Depression(PanelC, 3.9, 100)
	s.add("Section 3.3, root of the prior s.d. of σ²", "1.85", 100*math.Sqrt(spread(Variance().Variance, itself)), note, "")
	s.add("Section 6.1, root of the prior s.d. of σ₂²", "0.91", 100*math.Sqrt(spread(depression.Variance, itself)), note, "")
	s.add("Section 6.1, prior s.d. of σ₂", "0.27", 100*spread(depression.Variance, math.Sqrt), note, "")
	s.add("Section 6.1, prior s.d. of μ₂", "0.3675", 100*depression.Regimes.Depression.Sigma*math.Sqrt(depression.Mean.A), "With A = 1/16, not the printed 16; in percent.", "")
}

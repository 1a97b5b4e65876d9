package chernozhukov

import (
	"cmp"
	"context"

	"github.com/pricingkernel/pricingkernel/datasets"
	"github.com/pricingkernel/pricingkernel/lib/beliefs"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
	"github.com/pricingkernel/pricingkernel/lib/progress"
	"github.com/pricingkernel/pricingkernel/lib/replicate/ledger"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

// Sample is the bundled data closest to the paper's 460 months, which it does not
// date: February 1959 to May 1997, with real S&P and bill returns.
//
// The paper's mean growth matches real nondurables a head, whose price index is
// not bundled. Growth here is that of nondurables spending a head over the price
// index of all consumption. It is a rough proxy, which takes changes in relative
// prices for changes in quantity.
func Sample() (beliefs.Data, error) {
	us := datasets.USMonthly()
	return sampleOf(us, us.ConsumptionPrices)
}

func sampleOf(us datasets.US, prices series.Series) (beliefs.Data, error) {
	return sampleWith(us, us.NominalNondurables.Over(prices).Over(us.Population))
}

func sampleWith(us datasets.US, consumption series.Series) (beliefs.Data, error) {
	months := us.WithConsumption(consumption).Aligned().Between(series.Month(1959, 2), series.Month(1997, 5))
	if err := months.Err(); err != nil {
		return beliefs.Data{}, err
	}
	return beliefs.Data{
		Growth: months.ConsumptionGrowth.Values, Return: months.StockReturn.Values, Bill: months.BillReturn.Values,
		Dates: months.StockReturn.Years(),
	}, nil
}

const (
	bundledNote = "Bundled data, 1959-02 to 1997-05: S&P returns, and nondurables spending a head over the price index of all consumption, a rough proxy for real nondurables."
	fitNote     = " One lag; preferences from the window."
	rmseNote    = "The paper calls it a mean squared error; its size is that of the root. "
)

// published holds the figures of section 4.3 for one system, each with what is
// known of why ours could differ.
type published struct {
	system                     beliefs.System
	historical, belief         claim
	stationaryRMSE, beliefRMSE claim
	canonicalVerdict           string
}

type claim struct{ printed, why string }

func publishedFigures() []published {
	const oneTheta = " The paper's two belief means cannot both come from one concave utility: the systems' sentiments then have opposite signs, and it reports pessimism in both."
	return []published{{
		system:           beliefs.SystemC,
		historical:       claim{"0.001121", "The bundled proxy grows more slowly than real nondurables. With their own price index, which is not bundled, the mean is within 1% of the paper's."},
		belief:           claim{"0.0003579", "System C divides by risk aversion, which 65 rows do not identify; the sign of this mean changes with the lags and the measure of consumption." + oneTheta},
		stationaryRMSE:   claim{"0.004111", "The paper names neither its consumption series nor its regressors. Real nondurables give about the same error as the proxy."},
		beliefRMSE:       claim{"0.003776", "The paper has beliefs forecasting consumption better than the stationary measure. They forecast worse with every bundled measure of consumption."},
		canonicalVerdict: "does not reject",
	}, {
		system:           beliefs.SystemR,
		historical:       claim{"0.0056", "The paper does not date its sample; one that ends in March 1998 has this mean."},
		belief:           claim{"0.003474", "A discount factor fitted to the window puts the believed mean near the window's actual mean, which was above the historical one: optimism, not pessimism." + oneTheta},
		stationaryRMSE:   claim{"0.02241", "The paper does not give its regressors or its dates."},
		beliefRMSE:       claim{"0.02567", "The paper has beliefs forecasting returns worse than the stationary measure. Ours do better, because preferences fitted to the window know its mean."},
		canonicalVerdict: "rejects at 2%",
	}}
}

// Ledger recomputes the figures of the paper's section 4.3 on [Sample].
func Ledger(ctx context.Context) (ledger.Ledger, error) {
	data, err := Sample()
	if err != nil {
		return nil, err
	}
	return ledgerOf(ctx, data)
}

// LedgerWith is [Ledger] on the monthly level of real nondurables a head, in place of
// the proxy. It takes the series on trust; replicate.LedgerWith checks it first.
func LedgerWith(ctx context.Context, nondurables series.Series) (ledger.Ledger, error) {
	data, err := sampleWith(datasets.USMonthly(), nondurables)
	if err != nil {
		return nil, err
	}
	return judge(ctx, data, "Bundled S&P returns, 1959-02 to 1997-05, and consumption from "+cmp.Or(nondurables.Source, nondurables.Name, "the user")+".")
}

func ledgerOf(ctx context.Context, data beliefs.Data) (ledger.Ledger, error) {
	return judge(ctx, data, bundledNote)
}

func judge(ctx context.Context, data beliefs.Data, source string) (ledger.Ledger, error) {
	var claims []ledger.Claim
	systems := publishedFigures()
	for i, p := range systems {
		opts := beliefs.Options{System: p.system, Method: beliefs.Paper}
		fit, test, err := fitAndTest(progress.With(ctx, nil), data, opts, beliefs.TestOptions{Draws: 9999})
		if err != nil {
			return nil, err
		}
		claims = append(claims, p.claims(fit, test, source+fitNote)...)
		progress.Report(ctx, i+1, len(systems))
	}
	return mainClaims.Judge(claims)
}

func (p published) claims(fit *beliefs.Result, test *beliefs.TestResult, dataNote string) []ledger.Claim {
	system := ", " + p.system.String() + ", "
	printed := func(item string, c claim, ours float64, note string) ledger.Claim {
		return ledger.Claim{Item: "Section 4.3" + system + item, Published: c.printed, Basis: ledger.Estimated, Ours: ours, Note: note, Why: c.why}
	}
	figure := "Figure 6"
	if p.system == beliefs.SystemC {
		figure = "Figure 5"
	}
	price := fit.PriceOfRisk()
	priceNote := "The paper says that beliefs are the larger part, and prints no number. " + dataNote
	claims := []ledger.Claim{
		printed("historical mean", p.historical, fit.HistoricalMean, dataNote),
		printed("mean implied by beliefs", p.belief, fit.BeliefMean, dataNote),
		printed("RMSE of the stationary forecast", p.stationaryRMSE, fit.StationaryRMSE, rmseNote+dataNote),
		printed("RMSE of the believed forecast", p.beliefRMSE, fit.BeliefRMSE, rmseNote+dataNote),
		{Item: "Section 4.3" + system + "median price of risk, consumption", Ours: sample.Quantile(price.Consumption, 0.5), Note: priceNote},
		{Item: "Section 4.3" + system + "median price of risk, beliefs", Ours: sample.Quantile(price.Belief, 0.5), Note: priceNote},
		{Item: figure + system + "canonical p-value", Ours: test.Canonical.Mean.PValue, Note: "The paper " + p.canonicalVerdict + ". " + dataNote},
		{Item: figure + system + "Bonferroni p-value", Ours: test.Bonferroni, Note: "The paper does not reject. " + dataNote},
	}
	for i := range claims {
		claims[i].Unstated = true // the dates, the consumption series and the regressors
	}
	if p.system == beliefs.SystemC {
		claims[0].Uncounted = ledger.Calibrated // this mean is how we chose nondurables
	}
	return claims
}

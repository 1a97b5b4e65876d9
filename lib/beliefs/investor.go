package beliefs

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// law is the beliefs about one variable, by row of the window.
type law struct {
	sentiments, means, variances []float64
	quantiles                    [][]float64 // at the shocks of quantileRule; nil for a normal law
}

// gather copies the given rows, counted from first, of another law.
func (l law) gather(from law, rows []int, first int) {
	for t, row := range rows {
		l.means[t], l.variances[t] = from.means[row-first], from.variances[row-first]
		if l.quantiles != nil {
			copy(l.quantiles[t], from.quantiles[row-first])
		}
	}
}

// investor learns a history's stationary measure, and adds the sentiments that
// prices call for. The fit and every bootstrap draw are one pass of it.
type investor struct {
	Options
	history  history
	assets   int        // the risky ones
	measures []*measure // of growth with each risky asset, and in system CR with the bill
	family   *family
	pricer   *pricer // nil where the sentiments have a closed form

	stationary, believed [][]Forecast // by measure and row of the window
	laws                 []law        // by variable
	repaired             int          // rows of the window, for the asset with the most
	floored              int          // rows in which no variance is low enough
	disagreement         float64      // the sum of squares of each asset's sentiment less system C's
	each                 []float64    // by asset
}

func newInvestor(h history, opts Options, integration rule) (*investor, error) {
	opts.Horizon = max(opts.Horizon, 1)
	a := &investor{Options: opts, history: h, assets: 1 + len(h.Assets), each: make([]float64, 1+len(h.Assets))}
	for _, returns := range h.returns() {
		a.measures = append(a.measures, newMeasure(h, returns, opts))
	}
	if opts.System == SystemCR {
		bill := newMeasure(h, h.Bill, opts)
		bill.safe, bill.constantVariance = true, true
		a.measures = append(a.measures, bill)
	}
	for range a.measures {
		a.stationary, a.believed = append(a.stationary, make([]Forecast, opts.Window)), append(a.believed, make([]Forecast, opts.Window))
	}
	var err error
	if a.family, err = newFamily(opts.Model); err != nil {
		return nil, err
	}
	if opts.Model != nil {
		a.pricer = &pricer{
			rule: integration, euler: opts.Model.Euler, family: a.family,
			outcome: Outcome{Conditioning: make([]float64, len(h.State))}, spread: make([]float64, len(integration.rest.Nodes)),
		}
	}
	for range h.variables(opts.System) {
		l := law{sentiments: make([]float64, opts.Window), means: make([]float64, opts.Window), variances: make([]float64, opts.Window)}
		if a.family != nil {
			l.quantiles = dense.New(opts.Window, len(quantileRule().Nodes)).Slices()
		}
		a.laws = append(a.laws, l)
	}
	return a, nil
}

// learn fills the stationary forecasts.
func (a *investor) learn() error {
	a.repaired = 0
	for j, m := range a.measures {
		repairs, err := m.learn(a.stationary[j], a.Options)
		if err != nil {
			return err
		}
		a.repaired = max(a.repaired, repairs)
	}
	return nil
}

// repairs counts over every row that has a forecast.
func (a *investor) repairs() (most int) {
	if a.Learning != WholeSample {
		return a.repaired
	}
	for _, m := range a.measures {
		count := 0
		for t := range a.history.Growth {
			if _, repaired := m.forecast(t); repaired {
				count++
			}
		}
		most = max(most, count)
	}
	return most
}

// marginal is the mean and variance of variable v in row t of some forecasts.
func (a *investor) marginal(forecasts [][]Forecast, v, t int) (mean, variance float64) {
	if a.System == SystemC || v == a.assets {
		return forecasts[0][t].MeanGrowth, forecasts[0][t].VarGrowth
	}
	return forecasts[v][t].MeanReturn, forecasts[v][t].VarReturn
}

// with adds a sentiment about one moment.
func (n Forecast) with(about System, sentiment float64) Forecast {
	switch about {
	case SystemC:
		n.MeanGrowth += sentiment
	case SystemV:
		n.VarReturn += sentiment
	default:
		n.MeanReturn += sentiment
	}
	return n
}

// believe fills the laws from the stationary forecasts.
func (a *investor) believe(prefs utility.CRRA) (err error) {
	if panicked := check.Guard(func() { err = a.deduce(prefs.Gamma, float64(a.Horizon)*math.Log(prefs.Beta)) }); panicked != nil {
		return check.BadInput("a function of the Model panicked: %v", panicked)
	}
	if err != nil {
		return err
	}
	for v, l := range a.laws {
		for t := range l.means {
			if a.family == nil {
				l.means[t], l.variances[t] = a.marginal(a.believed, v, t)
			} else {
				l.means[t], l.variances[t] = stat.PopMeanVariance(l.quantiles[t], quantileRule().Weights)
			}
		}
	}
	return nil
}

// deduce finds the sentiments: first any about growth, and given those, any about
// each return.
func (a *investor) deduce(gamma, logBeta float64) error {
	a.floored, a.disagreement = 0, 0
	for j, forecasts := range a.stationary {
		copy(a.believed[j], forecasts)
	}
	if given := a.history.Beliefs; len(given) > 0 {
		for t, belief := range given[len(given)-a.Window:] {
			mean, _ := a.marginal(a.stationary, 0, t)
			a.laws[0].sentiments[t] = belief - mean
			n := &a.believed[0][t]
			if a.System == SystemC {
				n.MeanGrowth = belief
			} else {
				n.MeanReturn = belief
			}
		}
		return nil
	}
	for t := range a.Window {
		if a.System == SystemC || a.System == SystemCR {
			if err := a.deduceGrowth(t, gamma, logBeta); err != nil {
				return err
			}
		}
		if a.System != SystemC {
			if err := a.deduceReturns(t, gamma, logBeta); err != nil {
				return err
			}
		}
	}
	return nil
}

// deduceGrowth reads the bill in system CR. In system C the assets may each call for
// another sentiment, and their mean is the least-squares one of appendix C.1.
func (a *investor) deduceGrowth(t int, gamma, logBeta float64) (err error) {
	from, each := 0, a.each
	if a.System == SystemCR {
		from, each = a.assets, each[:1]
	}
	for j := range each {
		if each[j], _, err = a.sentiment(from+j, t, SystemC, gamma, logBeta); err != nil {
			return err
		}
	}
	sentiment := stat.Mean(each, nil)
	for _, own := range each {
		a.disagreement += (own - sentiment) * (own - sentiment)
	}
	a.laws[len(a.laws)-1].sentiments[t] = sentiment
	for _, believed := range a.believed {
		believed[t].MeanGrowth += sentiment
	}
	return nil
}

func (a *investor) deduceReturns(t int, gamma, logBeta float64) error {
	about, anyFloored := SystemR, false
	if a.System == SystemV {
		about = SystemV
	}
	for j, l := range a.laws[:a.assets] {
		sentiment, floored, err := a.sentiment(j, t, about, gamma, logBeta)
		if err != nil {
			return err
		}
		l.sentiments[t], anyFloored = sentiment, anyFloored || floored
		if a.family == nil {
			a.believed[j][t] = a.believed[j][t].with(about, sentiment)
		} else if err := a.family.quantiles(l.quantiles[t], a.stationary[j][t], sentiment); err != nil {
			return err
		}
	}
	if anyFloored {
		a.floored++
	}
	return nil
}

// sentiment solves the Euler equation of measure j in row t, for one moment.
func (a *investor) sentiment(j, t int, about System, gamma, logBeta float64) (sentiment float64, floored bool, err error) {
	n := &a.believed[j][t]
	if p := a.pricer; p != nil {
		p.gamma, p.logBeta, p.outcome.Asset = gamma, logBeta, j
		if j == a.assets {
			p.outcome.Asset = -1
		}
		for k, column := range a.history.State {
			p.outcome.Conditioning[k] = column[len(column)-a.Window+t]
		}
		return p.solve(*n, about)
	}
	k := n.mispricing(gamma, logBeta)
	switch about {
	case SystemC:
		return k / gamma, false, nil
	case SystemV:
		least := (varianceFloor - 1) * n.ownVariance()
		return max(-2*k, least), -2*k < least, nil
	}
	return -k, false, nil
}

// replay is the investor of the sample itself.
func (r *Result) replay(integration rule) (*investor, error) {
	switch {
	case r.N == 0 || r.N != len(r.History.Growth) || r.Window != len(r.Stationary) || len(r.Variables) != len(r.History.variables(r.System)) ||
		(r.System == SystemCR) != (len(r.History.Bill) > 0) || (r.Horizon > 1 && len(r.History.Priced) > 0) != (len(r.History.Step) > 0):
		return nil, check.BadInput("the Result does not match its data; make it with Fit and leave its fields alone")
	case r.Model != nil && !r.Model.hasEuler() && !r.Model.hasFamily():
		return nil, check.BadInput("the Model's functions were lost when the Result was encoded; call Fit again")
	}
	agent, err := newInvestor(r.History, r.Options, integration)
	if err == nil {
		err = agent.learn()
	}
	if err == nil {
		err = agent.believe(r.Prefs)
	}
	return agent, err
}

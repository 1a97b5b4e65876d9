package learning

import (
	"fmt"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dated"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

// FollowSeries is [MeanEconomy.Follow] for a quarterly series of growth, in any form
// that its Units state. The prior is that of the quarter before the first.
func (e *MeanEconomy) FollowSeries(growth series.Series) (*Path, error) {
	return e.iid().follower().followSeries(growth)
}

// FollowSeries is as in [MeanEconomy.FollowSeries].
func (e *VarianceEconomy) FollowSeries(growth series.Series) (*Path, error) {
	return e.iid().follower().followSeries(growth)
}

// FollowSeries is as in [MeanEconomy.FollowSeries].
func (e *ModelEconomy) FollowSeries(growth series.Series) (*Path, error) {
	return e.Simulator(IID).followSeries(growth)
}

// FollowSeries is [RegimeEconomy.Follow] for quarterly series, over the dates that both
// cover. Depressed is 1 if a quarter ends in a depression, and otherwise 0.
func (e *RegimeEconomy) FollowSeries(growth, depressed series.Series) (*Path, error) {
	return e.Simulator().followSeries(growth, depressed)
}

// FollowSeries is as in [RegimeEconomy.FollowSeries].
func (e *TransitionEconomy) FollowSeries(growth, depressed series.Series) (*Path, error) {
	return e.Simulator().followSeries(growth, depressed)
}

// FollowSeries is as in [RegimeEconomy.FollowSeries].
func (e *DepressionEconomy) FollowSeries(growth, depressed series.Series) (*Path, error) {
	return e.Simulator().followSeries(growth, depressed)
}

// FollowSeries is as in [RegimeEconomy.FollowSeries].
func (e *GrowthEconomy) FollowSeries(growth, depressed series.Series) (*Path, error) {
	return e.Simulator().followSeries(growth, depressed)
}

// followSeries records a dated history. Depressed is left out in an economy without regimes.
func (s *Simulator) followSeries(growth series.Series, depressed ...series.Series) (*Path, error) {
	rows, err := dated.Join(append([]series.Series{dated.Log(growth)}, depressed...)...)
	if err != nil {
		return nil, err
	}
	if frequency := growth.Frequency(); frequency != series.Quarterly {
		return nil, check.BadInput("growth is %v, but a period of these economies is a quarter; pass quarterly growth", frequency)
	}
	var regimes []Regime
	for _, column := range rows.Columns[1:] {
		for i, value := range column {
			if value != 0 && value != 1 {
				return nil, check.BadInput("depressed is %v in %v; it must be 1 in a depression and otherwise 0", value, rows.Dates[i])
			}
			regimes = append(regimes, Regime(value))
		}
	}
	return s.followDates(rows.Dates, rows.Columns[0], regimes)
}

// Series is one field of the prices at every date of a path that FollowSeries made. It
// is for a year, with rates in percent and ratios in years of the flow.
func (p *Path) Series(field Field) series.Series {
	info := field.info()
	if info.of == nil {
		return dated.Fail(info.name, "a path holds only the numbers of Prices")
	}
	return p.series(info.name, info.units, info.annual(p.Prices))
}

// Belief is entry i of Beliefs, per quarter, at every date of a path that FollowSeries made.
func (p *Path) Belief(i int) series.Series {
	if i < 0 || i >= len(p.Beliefs) {
		return dated.Fail("belief", fmt.Sprintf("the path has %d beliefs, counted from 0, and so none numbered %d", len(p.Beliefs), i))
	}
	return p.series(p.Beliefs[i].Name, "", p.Beliefs[i].Values)
}

func (p *Path) series(name, units string, values []float64) series.Series {
	if len(p.Dates) == 0 {
		return dated.Fail(name, "the path has no dates; make it with FollowSeries")
	}
	return dated.Series(name, units, p.Dates, values, p.Warnings)
}

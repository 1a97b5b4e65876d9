package economy

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
	"github.com/pricingkernel/pricingkernel/lib/internal/simd"
)

// Statistics are moments of annual data, in decimals. Growth, returns and the
// ratio are logs. The autocorrelation of a constant is given as 0.
type Statistics struct {
	Growth, GrowthStdDev, GrowthAutocorr       float64 // of consumption
	DividendStdDev                             float64 // of their growth
	Excess, ExcessStdDev                       float64 // the market's log return less the bill's
	SimpleExcess                               float64 // the mean gap between their gross returns
	RiskFree, RiskFreeStdDev                   float64
	LogRatio, LogRatioStdDev, LogRatioAutocorr float64 // of the year's last price to its dividends
}

// statistic describes one field of Statistics.
type statistic struct {
	name    string
	scale   float64 // at which tables show it
	charted bool    // by [ChartModels]
	of      func(*Statistics) *float64
}

var statistics = []statistic{
	{"consumption growth, mean (%)", 100, false, func(s *Statistics) *float64 { return &s.Growth }},
	{"consumption growth, s.d. (%)", 100, false, func(s *Statistics) *float64 { return &s.GrowthStdDev }},
	{"consumption growth, autocorr.", 1, true, func(s *Statistics) *float64 { return &s.GrowthAutocorr }},
	{"dividend growth, s.d. (%)", 100, false, func(s *Statistics) *float64 { return &s.DividendStdDev }},
	{"excess return, mean (%)", 100, true, func(s *Statistics) *float64 { return &s.Excess }},
	{"excess return, s.d. (%)", 100, true, func(s *Statistics) *float64 { return &s.ExcessStdDev }},
	{"simple excess return, mean (%)", 100, false, func(s *Statistics) *float64 { return &s.SimpleExcess }},
	{"risk-free rate, mean (%)", 100, true, func(s *Statistics) *float64 { return &s.RiskFree }},
	{"risk-free rate, s.d. (%)", 100, false, func(s *Statistics) *float64 { return &s.RiskFreeStdDev }},
	{"log price-dividend, mean", 1, false, func(s *Statistics) *float64 { return &s.LogRatio }},
	{"log price-dividend, s.d.", 1, true, func(s *Statistics) *float64 { return &s.LogRatioStdDev }},
	{"log price-dividend, autocorr.", 1, true, func(s *Statistics) *float64 { return &s.LogRatioAutocorr }},
}

// tally is what pooling needs to know of one series in one sample.
type tally struct {
	mean            float64
	squares, lagged float64 // sums of products of deviations from the mean
	ends            float64 // the first deviation plus the last
}

func newTally(x []float64) tally {
	d, n := sample.Centred(x), len(x)
	return tally{floats.Sum(x) / float64(n), floats.Dot(d, d), floats.Dot(d[1:], d[:n-1]), d[0] + d[n-1]}
}

// The series of a sample's tallies.
const (
	growthSeries = iota
	dividendSeries
	excessSeries
	simpleSeries
	billSeries
	ratioSeries
	seriesCount
)

type tallies [seriesCount]tally

func (a annual) tallies() tallies {
	n := len(a.stock)
	gross := append(append(make([]float64, 0, 2*n), a.stock...), a.bill...)
	simd.Exp(gross)
	floats.Sub(gross[:n], gross[n:])
	return tallies{
		growthSeries: newTally(a.growth), dividendSeries: newTally(a.dividends),
		excessSeries: newTally(floats.SubTo(gross[n:], a.stock, a.bill)), simpleSeries: newTally(gross[:n]),
		billSeries: newTally(a.bill), ratioSeries: newTally(a.logRatio),
	}
}

// pool gives the statistics of samples of equal length, about their common means.
func pool(samples []tallies, years int) (s Statistics) {
	n, count := float64(years), float64(len(samples))
	moments := func(series int) (mean, stdDev, autocorr float64) {
		for i := range samples {
			mean += samples[i][series].mean
		}
		mean /= count
		var squares, lagged float64
		for i := range samples {
			t := samples[i][series]
			gap := t.mean - mean
			squares += t.squares + n*gap*gap
			lagged += t.lagged - gap*t.ends + (n-1)*gap*gap
		}
		if stdDev = math.Sqrt(squares / (n*count - 1)); stdDev < 1e-11 { // rounding noise
			return mean, 0, 0
		}
		return mean, stdDev, lagged / squares
	}
	s.Growth, s.GrowthStdDev, s.GrowthAutocorr = moments(growthSeries)
	_, s.DividendStdDev, _ = moments(dividendSeries)
	s.Excess, s.ExcessStdDev, _ = moments(excessSeries)
	s.SimpleExcess, _, _ = moments(simpleSeries)
	s.RiskFree, s.RiskFreeStdDev, _ = moments(billSeries)
	s.LogRatio, s.LogRatioStdDev, s.LogRatioAutocorr = moments(ratioSeries)
	return s
}

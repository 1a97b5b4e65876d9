package datasets

import (
	"fmt"
	"math"
	"slices"
	"testing"
	"testing/fstest"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

// The sums were taken from the source packages when the data were extracted.
func TestCheckSums(t *testing.T) {
	testkit.Near(t, "quarterly", floats.Sum(USQuarterly().Consumption.Values), 6837356.04, 0.005)
	testkit.Near(t, "monthly", floats.Sum(USMonthly().Consumption.Values), 19088917.41, 0.005)
	testkit.Near(t, "annual", floats.Sum(USAnnual().Consumption.Values), 1801859.13, 0.005)
	testkit.Near(t, "bills", floats.Sum(USAnnual().MonthlyBillRate.Values), 3591.93, 0.005)
	testkit.Near(t, "S&P", floats.Sum(SP500().Price.Values), 664893.3342, 5e-5)
}

// The references are from an independent computation in pandas, for 1960 to 2019.
func TestDerivedSeries(t *testing.T) {
	for _, c := range []struct {
		us           US
		means, lasts [5]float64
	}{
		{
			USMonthly(),
			[5]float64{1.00179879029, 1.00560097435, 1.00181638554, 39.7472085088, 1.00085247658},
			[5]float64{1.00233646556, 1.02563541597, 1.0067881386, 54.5458366071, 1.00221275293},
		},
		{
			USQuarterly(),
			[5]float64{1.00536738527, 1.01778950762, 1.00556239374, 39.758997327, 1.00259410352},
			[5]float64{1.00437755424, 1.06936384897, 1.01697436021, 54.5458366071, 1.00395975722},
		},
		{
			USAnnual(),
			[5]float64{1.02161657261, 1.0748405302, 1.02358923724, 39.8006119204, 1.01055044006},
			[5]float64{1.01456246027, 1.23334550409, 1.05932786757, 54.5458366071, 0.999789225059},
		},
	} {
		window := c.us.Aligned().Between(series.Year(1960), series.Year(2019))
		testkit.NoError(t, window.Err())
		for k, s := range window.columns() {
			testkit.NearRel(t, s.Name+", "+s.Units, stat.Mean(s.Values, nil), c.means[k], 1e-10)
			testkit.NearRel(t, "last "+s.Name, s.Values[60*c.us.Frequency.PerYear()-1], c.lasts[k], 1e-10)
		}
	}
}

func TestEverySeriesDescribesItself(t *testing.T) {
	for _, us := range []US{USMonthly(), USQuarterly(), USAnnual()} {
		for _, s := range append(us.Aligned().columns(), us.Consumption, us.NondurablesServices, us.NominalConsumption,
			us.NominalNondurables, us.NominalServices, us.ConsumptionPrices, us.Population, us.CPI, us.BillRate) {
			if s.Err() != nil || s.Frequency() != us.Frequency || len(s.Gaps()) > 0 || slices.Contains([]string{s.Name, s.Units, s.Source, s.Vintage}, "") {
				t.Errorf("%v %s: %v, in %q from %q of %q", us.Frequency, s.Name, s.Err(), s.Units, s.Source, s.Vintage)
			}
		}
	}
}

func TestAnnualNondurablesAgreeWithQuarterly(t *testing.T) {
	ratio := USAnnual().NondurablesServices.Over(USQuarterly().NondurablesServices.Aggregate(series.Annual, series.Mean))
	testkit.Near(t, "largest log gap", floats.Norm(ratio.Log().Values, math.Inf(1)), 0, 2e-3)
}

func TestThePandemicIsFlagged(t *testing.T) {
	us := USQuarterly()
	ordinary := stat.StdDev(us.ConsumptionGrowth.Until(series.Year(2019)).Log().Values, nil)
	for _, v := range us.ConsumptionGrowth.Between(series.Quarter(2020, 2), series.Quarter(2020, 3)).Log().Values {
		if !(math.Abs(v) > 10*ordinary) {
			t.Errorf("growth of %v is within ten times %v", v, ordinary)
		}
	}
	if len(us.Summary().Warnings) != 1 || len(us.Aligned().Between(series.Year(1950), series.Year(2019)).Summary().Warnings) != 0 {
		t.Error("the warning does not follow the sample")
	}
}

func TestAGapCostsOnlyItsOwnDates(t *testing.T) {
	stocks := SP500()
	stocks.CPI.Values[series.Month(2021, 10).Sub(stocks.CPI.Start())] = math.NaN()
	us := USMonthly().WithStocks(stocks)
	if got := fmt.Sprint(us.StockReturn.Gaps()); got != "[2021-10 2021-11]" {
		t.Errorf("returns have the gaps %s", got)
	}
	testkit.Fails(t, us.Aligned().Err(), fault.ErrBadInput, "2021-10")
	testkit.NoError(t, USQuarterly().WithStocks(stocks).Aligned().Err())
}

func TestUnsuitableReplacementsFail(t *testing.T) {
	us := USQuarterly()
	for phrase, changed := range map[string]US{
		"cannot be made quarterly": us.WithConsumption(USAnnual().Consumption),
		"levels above 0":           us.WithConsumption(us.Consumption.LogDiff()),
		"not in percent":           us.WithBillRate(us.MonthlyBillRate.Scale(0.01)),
		"cannot be made monthly":   us.WithBillRate(us.BillRate),
		"datafile.Read":            us.WithStocks(readStocks(fstest.MapFS{})),
	} {
		testkit.Fails(t, changed.Aligned().Err(), fault.ErrBadInput, phrase)
	}
}

func TestDataSurviveEncoding(t *testing.T) {
	us := USAnnual()
	for codec, back := range testkit.RoundTrips(t, us) {
		if fmt.Sprint(back) != fmt.Sprint(us) {
			t.Errorf("%s changed the data", codec)
		}
	}
}

func BenchmarkUSQuarterly(b *testing.B) {
	for b.Loop() {
		USQuarterly()
	}
}

package datafile_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/datasets"
	"github.com/pricingkernel/pricingkernel/datasets/datafile"
	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

func public(t *testing.T, name, sheet string) *datafile.File {
	t.Helper()
	file, err := datafile.Read(testkit.Shared(t, "data/public/"+name), datafile.Options{Sheet: sheet})
	testkit.NoError(t, err)
	return file
}

// The reference values were read with pandas, xlrd and openpyxl.
func TestFilesAsDownloaded(t *testing.T) {
	for _, c := range []struct {
		file, sheet string
		rows        int
		first, last string
		column, at  string
		value       float64
		numbers     int
		sum         float64
	}{
		{"shiller_ie_data_2026-07.xls", "", 1867, "1871-01", "2026-07", "P", "2000-10", 1390.14, 1867, 893759.4366},
		{"shiller_ie_data_2026-07.xls", "data", 1867, "1871-01", "2026-07", "D", "2000-10", 16.32333333, 1866, 16389.97},
		{"shiller_chapt26.xlsx", "", 146, "1871", "2016", "P", "2000", 1425.59, 146, 33692.51},
		{"shiller_chapt26.xlsx", "", 146, "1871", "2016", "C", "2009", 29933.85468, 121, 1360366.3226},
		{"datahub_sp500.csv", "", 1866, "1871-01", "2026-06", "Dividend", "2000-10", 16.32333333, 1866, 13691.6701},
		{"fred_A794RX0Q048SBEA.csv", "", 319, "1947Q1", "2026Q3", "A794RX0Q048SBEA", "2016Q1", 39667, 319, 8003931},
		{"fred_A796RX0Q048SBEA.csv", "", 294, "1947Q1", "2020Q2", "A796RX0Q048SBEA", "2016Q1", 8331, 294, 1694793},
		{"fred_TB3MS_old.csv", "", 1020, "1934-01", "2018-12", "TB3MS", "1981-05", 16.3, 1020, 3550.15},
		{"fred_TB3MS_new.csv", "", 1095, "1934-01", "2025-03", "TB3MS", "1981-05", 16.3, 1095, 3737.1},
		{"fred_CPIAUCSL_old.csv", "", 864, "1947-01", "2018-12", "CPIAUCSL", "2000-01", 169.3, 864, 93384.692},
		{"fred_CPIAUCSL_new.csv", "", 935, "1947-01", "2024-11", "CPIAUCSL", "2000-01", 169.3, 935, 113424.69},
		{"fred_DGS3MO_new_blanks.csv", "", 11386, "1981-09-01", "2025-04-22", "DGS3MO", "2000-01-03", 5.48, 10909, 41717.3},
		{"fredgraph_multi_old_dots.csv", "", 277, "1947Q1", "2016Q1", "UNRATE", "2000Q1", 4.033333333, 273, 1589.1333},
		{"fredgraph_multi_new.csv", "", 312, "1999-12", "2025-11", "FEDFUNDS", "2000-01", 5.45, 312, 628.01},
		{"fred_population_resaved.csv", "", 90, "1929", "2018", "B230RC0A052NBEA", "1947", 144126, 90, 19346097},
		{"fredgraph_old.xls", "", 268, "1953Q1", "2019Q4", "TB3MS", "2000Q1", 5.52, 268, 1150.68},
		{"fred_CPIAUCSL.xlsx", "", 937, "1947-01", "2025-01", "CPIAUCSL", "2000-01", 169.3, 937, 114061.703},
		{"fred_md_2019.csv", "", 729, "1959-01", "2019-09", "DPCERA3M086SBEA", "2000-01", 76.772, 729, 43039.761},
		{"goyal_welch_2016.xlsx", "", 1752, "1871-01", "2016-12", "Index", "2000-10", 1429.4, 1752, 417389.75},
		{"goyal_welch_2016.xlsx", "Quarterly", 584, "1871Q1", "2016Q4", "D12", "2000Q4", 16.271, 584, 3095.8133},
		{"french_factors_2020.csv", "", 1133, "1926-07", "2020-11", "Mkt-RF", "1987-10", -23.24, 1133, 768.15},
		{"french_factors_2020.csv", "annual", 93, "1927", "2019", "mkt - rf", "2008", -38.34, 93, 795.27},
		{"bea_nipa_1.1.1.csv", "", 313, "1947Q2", "2025Q2", "Nondurable goods", "2008Q4", -3.8, 313, 807.4},
	} {
		t.Run(c.file+"/"+c.column, func(t *testing.T) {
			file := public(t, c.file, c.sheet)
			if n := len(file.Dates); n != c.rows || file.Dates[0].String() != c.first || file.Dates[n-1].String() != c.last {
				t.Errorf("read %v", file)
			}
			s, err := file.Series(c.column)
			testkit.NoError(t, err)
			var at series.Period
			testkit.NoError(t, at.UnmarshalText([]byte(c.at)))
			value, err := s.At(at)
			testkit.NoError(t, err)
			testkit.NearRel(t, "spot value", value, c.value, 1e-9)
			testkit.Near(t, "count", float64(len(s.Values)), float64(c.numbers), 0)
			testkit.Near(t, "sum", floats.Sum(s.Values), c.sum, 1e-4)
		})
	}
}

func TestColumnCountsAndCrossSection(t *testing.T) {
	for name, want := range map[string]int{"fred_md_2019.csv": 128, "datahub_sp500.csv": 9, "bea_nipa_1.1.1.csv": 27, "engel95.csv": 10} {
		if got := len(public(t, name, "").Columns); got != want {
			t.Errorf("%s has %d columns, want %d", name, got, want)
		}
	}
	engel := public(t, "engel95.csv", "")
	for name, want := range map[string]float64{"food": 343.1871, "logexp": 8972.6444, "nkids": 1027} {
		values, err := engel.Values(name)
		testkit.NoError(t, err)
		testkit.Near(t, "rows", float64(len(values)), 1655, 0)
		testkit.Near(t, name, floats.Sum(values), want, 1e-4)
	}
}

// largestGap is the largest relative difference of two series up to 2016.
func largestGap(t *testing.T, a, b series.Series) float64 {
	t.Helper()
	ratio := a.Over(b).Until(series.Year(2015))
	testkit.NoError(t, ratio.Err())
	return max(slices.Max(ratio.Values)-1, 1-slices.Min(ratio.Values))
}

func TestUsersFilesReplaceTheBundledOnes(t *testing.T) {
	stocks, err := public(t, "shiller_ie_data_2026-07.xls", "").Stocks()
	testkit.NoError(t, err)
	bills, err := public(t, "fred_TB3MS_new.csv", "").Series("TB3MS")
	testkit.NoError(t, err)
	consumption, err := public(t, "fred_A794RX0Q048SBEA.csv", "").Series("A794RX0Q048SBEA")
	testkit.NoError(t, err)
	for _, old := range []datasets.US{datasets.USMonthly(), datasets.USQuarterly(), datasets.USAnnual()} {
		us := old.WithStocks(stocks).WithBillRate(bills)
		const rounding = 1e-5 // the bundled file has six decimals
		testkit.Near(t, "stock return", largestGap(t, us.StockReturn, old.StockReturn), 0, rounding)
		testkit.Near(t, "dividend growth", largestGap(t, us.DividendGrowth, old.DividendGrowth), 0, rounding)
		testkit.Near(t, "price-dividend ratio", largestGap(t, us.PriceDividend, old.PriceDividend), 0, rounding)
		testkit.Near(t, "bill return", largestGap(t, us.BillReturn, old.BillReturn), 0, rounding)
	}
	old := datasets.USQuarterly()
	us := old.WithStocks(stocks).WithBillRate(bills).WithConsumption(consumption)
	if end := us.Aligned().StockReturn.End(); end != series.Quarter(2025, 2) { // the bill bought in March 2025
		t.Errorf("the newer data end in %v", end)
	}
	pair := series.Join(us.ConsumptionGrowth, old.ConsumptionGrowth).Between(series.Quarter(1947, 2), series.Quarter(2016, 1)).Columns
	testkit.Near(t, "correlation of the vintages", stat.Correlation(pair[0].Values, pair[1].Values, nil), 0.9998, 1e-4)
}

func TestOtherSourcesOfStocks(t *testing.T) {
	bundled := datasets.SP500()
	datahub, err := public(t, "datahub_sp500.csv", "").Stocks()
	testkit.NoError(t, err)
	ratio := datahub.PriceDividend(series.Monthly)
	if ratio.End() != series.Month(2023, 6) || math.IsInf(slices.Max(ratio.Values), 0) {
		t.Errorf("the ratio runs to %v, past the last dividend", ratio.End())
	}

	// Shiller's own annual return, dated by the January at which it starts.
	file := public(t, "shiller_chapt26.xlsx", "")
	annual, err := file.Stocks()
	testkit.NoError(t, err)
	his, err := file.Series("Return")
	testkit.NoError(t, err)
	gap := annual.Return(series.Annual).Minus(his).Between(series.Year(1871), series.Year(2010))
	testkit.NoError(t, gap.Err())
	testkit.Near(t, "gross less net return", stat.Mean(gap.Values, nil), 1, 1e-9)

	closes, err := public(t, "goyal_welch_2016.xlsx", "").Stocks()
	testkit.NoError(t, err)
	excess := closes.Return(series.Annual).Over(bundled.Return(series.Annual)).Log()
	testkit.NoError(t, excess.Err())
	testkit.Near(t, "mean log return of closes over averages", stat.Mean(excess.Values, nil), 0, 1e-3)
}

package datafile_test

import (
	"fmt"
	"math"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/pricingkernel/pricingkernel/datasets"
	"github.com/pricingkernel/pricingkernel/datasets/datafile"
	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

// The made-up economy runs from 2015 to 2026. Its households have the utility
// √(nondurables × services), for which Fisher's index is exact, while the relative
// price moves so far that the sum of chained dollars is not.
const madeUpQuarters = 48

func madeUpUtility(t float64) float64 { return math.Exp(0.005*t + 0.01*math.Sin(t)) }

func madeUpFRED() map[string]string {
	fred := map[string]string{}
	write := func(id string, f series.Frequency, value func(t float64) float64) {
		fred[id] = "observation_date," + id + "\n"
		for t := range madeUpQuarters * f.PerYear() / 4 {
			fred[id] += fmt.Sprintf("%v,%v\n", series.Year(2015).In(f).Add(t).In(series.Daily), value(float64(t)))
		}
	}
	relative := func(t float64) float64 { return math.Exp(0.02 * (t - 9.5)) } // 1 in 2017
	prices := func(t float64) float64 { return math.Exp(0.005 * (t - 9.5)) }
	people := func(t float64) float64 { return 300_000 + 500*t }
	each := func(t float64) float64 { return 10_000 * madeUpUtility(t) * prices(t) * people(t) / 1e6 }
	for id, value := range map[string]func(float64) float64{
		"A794RX0Q048SBEA": func(t float64) float64 { return 25_000 * madeUpUtility(t) },
		"A796RX0Q048SBEA": func(t float64) float64 { return 10_000 * madeUpUtility(t) * relative(t) },
		"A797RX0Q048SBEA": func(t float64) float64 { return 10_000 * madeUpUtility(t) / relative(t) },
		"PCEC":            func(t float64) float64 { return 2.5 * each(t) },
		"PCND":            each,
		"PCESV":           each,
		"PCECTPI":         func(t float64) float64 { return 100 * prices(t) },
		"B230RC0Q173SBEA": people,
	} {
		write(id, series.Quarterly, value)
	}
	write("CPIAUCSL", series.Monthly, func(t float64) float64 { return 240 * math.Pow(1.002, t) })
	write("CPIAUCNS", series.Monthly, func(t float64) float64 { return 240 * math.Pow(1.001, t) })
	write("TB3MS", series.Monthly, func(float64) float64 { return 3.6 })
	return fred
}

func served(t *testing.T, fred map[string]string) datafile.USOptions {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if body, ok := fred[r.URL.Query().Get("id")]; ok {
			fmt.Fprint(w, body)
		} else {
			w.WriteHeader(http.StatusForbidden)
		}
	}))
	t.Cleanup(server.Close)
	return datafile.USOptions{FRED: datafile.FREDOptions{URL: server.URL, CacheDir: t.TempDir()}}
}

// inFolder also points the downloads at a server that refuses them all.
func inFolder(t *testing.T, files map[string]string) datafile.USOptions {
	opts := served(t, nil)
	opts.Folder = t.TempDir()
	for name, content := range files {
		if filepath.Ext(name) == "" {
			name += ".csv"
		}
		testkit.NoError(t, os.WriteFile(filepath.Join(opts.Folder, name), []byte(content), 0o600))
	}
	return opts
}

func currentUS(t *testing.T, opts datafile.USOptions) datasets.US {
	t.Helper()
	us, err := datafile.CurrentUS(t.Context(), opts)
	testkit.NoError(t, err)
	return us
}

func valueAt(t *testing.T, s series.Series, date series.Period) float64 {
	t.Helper()
	v, err := s.At(date)
	testkit.NoError(t, err)
	return v
}

func TestCurrentUSReplacesEverySeries(t *testing.T) {
	for _, bundled := range []datasets.US{datasets.USQuarterly(), datasets.USAnnual()} {
		opts := served(t, madeUpFRED())
		opts.Frequency = bundled.Frequency
		us := reflect.ValueOf(currentUS(t, opts))
		for field, value := range us.Fields() {
			s, ok := value.Interface().(series.Series)
			if !ok || strings.HasPrefix(field.Name, "Stock") || strings.Contains(field.Name, "Dividend") {
				continue
			}
			old := reflect.ValueOf(bundled).FieldByName(field.Name).Interface().(series.Series)
			if s.Name != old.Name || s.Units != strings.Replace(old.Units, "2012", "2017", 1) || s.Frequency() != old.Frequency() || s.End().In(series.Annual) != series.Year(2026) {
				t.Errorf("%s is %q in %q, %v to %v", field.Name, s.Name, s.Units, s.Frequency(), s.End())
			}
		}
	}
}

func TestNondurablesAndServicesAreChained(t *testing.T) {
	us := currentUS(t, served(t, madeUpFRED()))
	for i, got := range us.NondurablesServices.Values {
		testkit.NearRel(t, "the level in 2017 dollars", got/madeUpUtility(float64(i)), 20_000, 1e-4)
	}
	last := series.Quarter(2026, 4)
	growth := us.WithConsumption(us.NondurablesServices).ConsumptionGrowth
	testkit.NearRel(t, "growth", valueAt(t, growth, last), madeUpUtility(47)/madeUpUtility(46), 1e-12)
	testkit.NearRel(t, "the bill's return", valueAt(t, us.BillReturn, last), 1/(1-0.036*91/360)/1.003003001, 1e-12)
	if us.Stocks.Price.Err() == nil && !strings.Contains(fmt.Sprint(us.Summary().Notes), "end in 2023-03") {
		t.Errorf("the old stock data go unmentioned: %q", us.Summary().Notes)
	}
}

// Spending of 100 and 100 becomes 90 and 180 as the quantities go from 1 and 1 to
// 1.5 and 1.2. Laspeyres gives 1.35 and Paasche 270/210.
func TestFishersFormulaByHand(t *testing.T) {
	fred := madeUpFRED()
	for id, values := range map[string][2]float64{"A796RX0Q048SBEA": {1, 1.5}, "A797RX0Q048SBEA": {1, 1.2}, "PCND": {100, 90}, "PCESV": {100, 180}} {
		fred[id] = lines(fmt.Sprintf("DATE,%s¶2016Q1,%v¶2016Q2,%v¶2016Q3,1¶2016Q4,1", id, values[0], values[1]))
	}
	both := currentUS(t, served(t, fred)).NondurablesServices
	testkit.NearRel(t, "growth", both.Values[1]/both.Values[0], math.Sqrt(1.35*270/210), 1e-12)
	if both.Units != "2016 dollars a head, a year" {
		t.Errorf("the units are %q", both.Units)
	}
}

func TestCurrentUSFromAFolder(t *testing.T) {
	files := madeUpFRED()
	want := currentUS(t, served(t, files))
	files["fredgraph.zip"] = zipped(t, "README.txt", "Notes\n", "monthly.csv", files["TB3MS"], "quarterly.csv", files["PCEC"])
	files["PCND (1).csv"], files["PCND"] = files["PCND"], strings.Join(strings.Split(files["PCND"], "\n")[:9], "\n")
	files["ie_data (2).csv"], files["notes.txt"] = "Date,P,D,CPI\n", "nothing"
	for month := range 12 {
		files["ie_data (2).csv"] += fmt.Sprintf("%v,100,12,50\n", series.Month(2025, 1).Add(month))
	}
	delete(files, "TB3MS")
	delete(files, "PCEC")
	us := currentUS(t, inFolder(t, files))
	if fmt.Sprint(us.NondurablesServices.Values, us.BillRate.Values) != fmt.Sprint(want.NondurablesServices.Values, want.BillRate.Values) {
		t.Error("the folder gives other data than the download")
	}
	testkit.NearRel(t, "the stock return", valueAt(t, us.StockReturn, series.Quarter(2025, 4)), 1.030301, 1e-12)
}

func TestCurrentUSTakesShillersWorkbook(t *testing.T) {
	opts := served(t, madeUpFRED())
	opts.Stocks = testkit.Shared(t, "data/public/shiller_ie_data_2026-07.xls")
	if end := currentUS(t, opts).Aligned().StockReturn.End(); end != series.Quarter(2026, 2) {
		t.Errorf("the data end in %v", end)
	}
}

func TestCurrentUSSaysWhatIsWrong(t *testing.T) {
	fails := func(opts datafile.USOptions, kind error, phrases ...string) {
		t.Helper()
		_, err := datafile.CurrentUS(t.Context(), opts)
		testkit.Fails(t, err, kind, phrases...)
	}
	files := madeUpFRED()
	delete(files, "PCESV")
	fails(served(t, files), datafile.ErrDownload, "PCESV", "403", "Folder")
	files["TB3MS"], files["PCND"] = lines("DATE,TB3MS¶2015Q1,1¶2015Q2,1"), "<html></html>"
	fails(inFolder(t, files), fault.ErrBadInput, "lacks 3 of the 11", "?id=PCESV", "has it quarterly, not monthly", "web page")

	files = madeUpFRED()
	files["PCND"] = lines("DATE,PCND¶2015Q1,1.5¶2015Q2,-0.5")
	fails(inFolder(t, files), fault.ErrBadInput, "PCND", "levels")
	files["PCND"] = lines("DATE,PCND¶2015Q1,1¶2015Q2,.¶2015Q3,1¶2015Q4,1")
	fails(inFolder(t, files), fault.ErrBadInput, "PCND", "2015Q2")

	opts := inFolder(t, nil)
	opts.Frequency = series.Monthly
	fails(opts, fault.ErrBadInput, "quarterly")
	opts.Frequency, opts.Folder = 0, filepath.Join(opts.Folder, "absent")
	fails(opts, os.ErrNotExist, "Folder")
}

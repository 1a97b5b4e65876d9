package datafile

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/pricingkernel/pricingkernel/datasets"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

// USOptions adjust [CurrentUS]. The zero value downloads quarterly data.
type USOptions struct {
	// Frequency is Quarterly, the default, or Annual.
	Frequency series.Frequency
	// Folder holds FRED's files, downloaded by hand in any of its formats and under
	// any names. If it is set, nothing is downloaded.
	Folder string
	// Stocks is the path of Shiller's workbook, or of another file that
	// [File.Stocks] takes. By default it is an ie_data file in Folder, or else the
	// bundled index, which ends in March 2023.
	Stocks string
	// FRED adjusts the downloads.
	FRED FREDOptions
}

// The series of FRED that make up [datasets.US].
const (
	realConsumptionID    = "A794RX0Q048SBEA" // these three are per head, in chained dollars
	realNondurablesID    = "A796RX0Q048SBEA"
	realServicesID       = "A797RX0Q048SBEA"
	nominalConsumptionID = "PCEC"
	nominalNondurablesID = "PCND"
	nominalServicesID    = "PCESV"
	pricesID             = "PCECTPI"
	populationID         = "B230RC0Q173SBEA"
	cpiID                = "CPIAUCSL"
	unadjustedCPIID      = "CPIAUCNS"
	billRateID           = "TB3MS"
)

var usIDs = []string{
	realConsumptionID, realNondurablesID, realServicesID, nominalConsumptionID, nominalNondurablesID, nominalServicesID,
	pricesID, populationID, cpiID, unadjustedCPIID, billRateID,
}

func frequencyOf(id string) series.Frequency {
	if id == cpiID || id == unadjustedCPIID || id == billRateID {
		return series.Monthly
	}
	return series.Quarterly
}

// CurrentUS returns what [datasets.USQuarterly] or [datasets.USAnnual] does, from
// today's series at FRED or from a folder of their files.
//
// Its NondurablesServices is real spending per head on the two, joined by Fisher's
// formula, since chained dollars do not add. To derive growth from it, call
// us.WithConsumption(us.NondurablesServices).
//
// It has been tested against a stand-in server only, never against FRED itself.
func CurrentUS(ctx context.Context, opts USOptions) (datasets.US, error) {
	f := cmp.Or(opts.Frequency, series.Quarterly)
	if f != series.Quarterly && f != series.Annual {
		return datasets.US{}, fmt.Errorf("%w: Frequency is %v, but real nondurables and services per head are quarterly; use series.Quarterly or Annual", fault.ErrBadInput, f)
	}
	stocks, err := opts.stocks()
	if err != nil {
		return datasets.US{}, err
	}
	fred, err := opts.gather(ctx)
	if err != nil {
		return datasets.US{}, err
	}
	return assemble(f, fred, stocks)
}

func (o USOptions) stocks() (datasets.Stocks, error) {
	path := cmp.Or(o.Stocks, shillersIn(o.Folder))
	if path == "" {
		stocks := datasets.SP500()
		stocks.Price.Notes = append(stocks.Price.Notes,
			fmt.Sprintf("The stock data are the bundled ones, which end in %v. For newer ones, name Shiller's ie_data.xls in the option Stocks.", stocks.Price.End()))
		return stocks, nil
	}
	file, err := Read(path, Options{})
	if err != nil {
		return datasets.Stocks{}, err
	}
	return file.Stocks()
}

// gather returns each series by its id.
func (o USOptions) gather(ctx context.Context) (map[string]series.Series, error) {
	if o.Folder != "" {
		return readFolder(ctx, o.Folder)
	}
	fred := map[string]series.Series{}
	for _, id := range usIDs {
		s, err := FRED(ctx, id, o.FRED)
		if errors.Is(err, ErrDownload) {
			return nil, fmt.Errorf("%s: %w. With the option Folder, this call takes files downloaded by hand, and lists those it needs", id, err)
		}
		if err == nil && s.Frequency() != frequencyOf(id) {
			err = fmt.Errorf("%w: FRED sent %s as %v data, not %v; check the option URL", fault.ErrBadInput, id, s.Frequency(), frequencyOf(id))
		}
		if err != nil {
			return nil, err
		}
		fred[id] = s
	}
	return fred, nil
}

// assemble gives each series the name and units of its bundled counterpart.
func assemble(f series.Frequency, fred map[string]series.Series, stocks datasets.Stocks) (datasets.US, error) {
	for _, id := range usIDs {
		s := fred[id]
		if i := slices.IndexFunc(s.Values, func(v float64) bool { return v <= 0 }); i >= 0 && id != billRateID {
			return datasets.US{}, fmt.Errorf("%w: %s is %v at %v; download it in levels, not as a change", fault.ErrBadInput, id, s.Values[i], s.Dates[i])
		}
	}
	us, cpi := datasets.USQuarterly(), fred[cpiID]
	if f == series.Annual {
		us, cpi = datasets.USAnnual(), fred[unadjustedCPIID]
	}
	const billionsPerThousand = 1e6
	perHead := func(id string) series.Series { return fred[id].Over(fred[populationID]).Scale(billionsPerThousand) }
	both := fisher(fred[realNondurablesID], fred[realServicesID], perHead(nominalNondurablesID), perHead(nominalServicesID))
	if err := both.Err(); err != nil {
		return datasets.US{}, err
	}
	year, prices := baseYear(perHead(nominalConsumptionID).Over(fred[realConsumptionID]))
	both = inDollarsOf(year, both, perHead(nominalNondurablesID).Plus(perHead(nominalServicesID)))
	var errs []error
	replace := func(field *series.Series, s series.Series, units string) {
		*field = s.Aggregate(f, series.Mean).Named(field.Name, cmp.Or(units, field.Units))
		errs = append(errs, field.Err())
	}
	replace(&us.Consumption, fred[realConsumptionID], prices+" dollars a head, a year")
	replace(&us.NondurablesServices, both, both.Units)
	replace(&us.NominalConsumption, fred[nominalConsumptionID], "")
	replace(&us.NominalNondurables, fred[nominalNondurablesID], "")
	replace(&us.NominalServices, fred[nominalServicesID], "")
	replace(&us.Population, fred[populationID], "")
	replace(&us.CPI, cpi, "")
	_, base := baseYear(fred[pricesID].Scale(0.01))
	replace(&us.ConsumptionPrices, fred[pricesID], base+" = 100")
	us.Stocks = stocks
	us.Stocks.CPI = extended(stocks.CPI, fred[unadjustedCPIID])
	us = us.WithBillRate(fred[billRateID].Named(us.MonthlyBillRate.Name, us.MonthlyBillRate.Units))
	errs = append(errs, us.ConsumptionGrowth.Err(), us.BillReturn.Err())
	if stocks.Price.Err() == nil { // the bundled file may have been removed
		errs = append(errs, us.StockReturn.Err())
	}
	if err := cmp.Or(errs...); err != nil {
		return datasets.US{}, err
	}
	return us, nil
}

// fisher chains two quantities, given what was spent on each, into an index that
// starts at 1. Each step is the geometric mean of their growth at the prices of
// the period before (Laspeyres) and at those of the period itself (Paasche).
func fisher(realA, realB, spentA, spentB series.Series) series.Series {
	joined := series.Join(realA, realB, spentA, spentB).Columns
	index := joined[0].Named("Real nondurables and services per head", "")
	if index.Err() != nil {
		return index
	}
	a, b, onA, onB := joined[0].Values, joined[1].Values, joined[2].Values, joined[3].Values
	index.Values[0] = 1
	for t := 1; t < len(a); t++ {
		growthA, growthB := a[t]/a[t-1], b[t]/b[t-1]
		laspeyres := (onA[t-1]*growthA + onB[t-1]*growthB) / (onA[t-1] + onB[t-1])
		paasche := (onA[t] + onB[t]) / (onA[t]/growthA + onB[t]/growthB)
		index.Values[t] = index.Values[t-1] * math.Sqrt(laspeyres*paasche)
	}
	index.Notes = append(index.Notes, "Nondurables and services are chained by Fisher's formula.")
	return index
}

// baseYear returns the year in which prices are nearest to 1, and a word for it,
// which is no year unless they are 1 then. The accounts change it every few years.
func baseYear(prices series.Series) (series.Period, string) {
	const tolerance = 0.003
	year, gap := series.Period{}, math.Inf(1)
	annual := prices.Aggregate(series.Annual, series.Mean)
	for i, date := range annual.Dates {
		if g := math.Abs(annual.Values[i] - 1); g < gap {
			year, gap = date, g
		}
	}
	if gap > tolerance {
		return year, "base-year"
	}
	return year, year.String()
}

// inDollarsOf scales an index to equal spending in a year, or the nearest it covers.
func inDollarsOf(year series.Period, index, spent series.Series) series.Series {
	prices := spent.Aggregate(series.Annual, series.Mean).Over(index.Aggregate(series.Annual, series.Mean))
	if prices.Err() != nil {
		return prices
	}
	i := min(max(year.Sub(prices.Start()), 0), len(prices.Dates)-1)
	return index.Scale(prices.Values[i]).Named(index.Name, fmt.Sprintf("%v dollars a head, a year", prices.Dates[i]))
}

// extended continues the stock file's CPI with FRED's, so that bill returns do not
// end with the stocks.
func extended(cpi, newer series.Series) series.Series {
	if cpi.Err() != nil {
		return newer
	}
	level, err := newer.At(cpi.End())
	if err != nil || newer.End() == cpi.End() {
		return cpi
	}
	rest := newer.Since(cpi.End()).Scale(cpi.Values[len(cpi.Values)-1] / level)
	cpi.Dates, cpi.Values = slices.Concat(cpi.Dates, rest.Dates[1:]), slices.Concat(cpi.Values, rest.Values[1:])
	return cpi
}

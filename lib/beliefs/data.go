package beliefs

import (
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dated"
	"github.com/pricingkernel/pricingkernel/lib/internal/euler"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

// Data holds columns of equal length. Row t of each belongs to period t.
type Data struct {
	Growth []float64 // gross real consumption growth, such as 1.002
	Return []float64 // gross real return on the stock
	Bill   []float64 // gross real return on a bill; needed by the default Method

	// Assets holds the gross real returns of more risky assets, each with an Euler
	// equation of its own. Their lags join the regressors.
	Assets [][]float64
	// Names label Return and then each of Assets. They are optional.
	Names []string

	// Conditioning holds more regressors for the stationary measure, such as the
	// dividend yield. Row t must be known by the end of period t.
	Conditioning [][]float64
	// Beliefs, such as a survey's, are tested in place of deduced ones. Row t is
	// the mean that is believed, at the end of period t, of the system's variable
	// in period t+1: a real log rate per period. With a Horizon, it is that of the
	// sum over so many periods. Rows that do not forecast the window may be NaN.
	Beliefs []float64
	// Dates label the figures, in years such as 1990.25. They are optional.
	Dates []float64
	// Periods are the same dates in full, as [DataFrom] sets them.
	Periods []series.Period
}

// DataFrom joins series on the dates that they all cover, and makes the first three
// gross by their Units. For no bill, pass series.Series{}.
func DataFrom(growth, stockReturn, bill series.Series, conditioning ...series.Series) (Data, error) {
	return DataFromAssets(growth, []series.Series{stockReturn}, bill, conditioning...)
}

// DataFromAssets is [DataFrom] for the returns of one risky asset or more.
func DataFromAssets(growth series.Series, returns []series.Series, bill series.Series, conditioning ...series.Series) (Data, error) {
	if err := check.Count("the number of returns", len(returns), 1, maxAssets); err != nil {
		return Data{}, err
	}
	rates := []series.Series{dated.Gross(growth)}
	for _, r := range returns {
		rates = append(rates, dated.Gross(r))
	}
	risky := len(rates)
	if len(bill.Values) > 0 {
		rates = append(rates, dated.Gross(bill))
	}
	rows, err := dated.Join(slices.Concat(rates, conditioning)...)
	if err != nil {
		return Data{}, err
	}
	c := rows.Columns
	d := Data{Growth: c[0], Return: c[1], Conditioning: c[len(rates):], Periods: rows.Dates, Dates: series.Series{Dates: rows.Dates}.Years()}
	if len(returns) > 1 {
		d.Assets, d.Names = c[2:risky:risky], rows.Names[1:risky]
	}
	if len(rates) > risky {
		d.Bill = c[risky]
	}
	return d, d.validate()
}

const maxAssets = 50

// warnings are the doubts about the data themselves.
func (d Data) warnings() []string {
	rates := []check.Spread{check.Describe("Growth", d.Growth), check.Describe("Return", d.Return)}
	var swapped []string
	if d.Bill != nil {
		if rates = append(rates, check.Describe("Bill", d.Bill)); rates[2].StdDev > rates[1].StdDev {
			swapped = []string{"Bill is more volatile than Return, which should be the stock's. Were they swapped?"}
		}
	}
	rates = append(rates, dated.Numbered("Assets", d.Assets).Spreads()...)
	conditioning := dated.Numbered("Conditioning", d.Conditioning).Spreads()
	return slices.Concat(euler.Doubts(d.Periods, rates), swapped, check.Outliers(d.Periods, conditioning...), check.Short(len(d.Growth)))
}

func (d Data) validate() error {
	sameLength := func(name string, column []float64) error { return check.SameRows("Growth", d.Growth, name, column) }
	errs := []error{
		euler.CheckGrowth("Growth", d.Growth),
		sameLength("Return", d.Return), check.Gross("Return", d.Return), check.Varies("Return", d.Return),
	}
	if d.Bill != nil {
		errs = append(errs, sameLength("Bill", d.Bill), check.Gross("Bill", d.Bill))
	}
	_, err := check.Names(d.Names, 1+len(d.Assets), "")
	errs = append(errs, err, check.Count("the number of Assets", len(d.Assets), 0, maxAssets-1),
		check.Columns("Assets", d.Assets, "Growth", d.Growth, check.Gross), check.Columns("Assets", d.Assets, "Growth", d.Growth, check.Varies))
	if d.Beliefs != nil {
		errs = append(errs, sameLength("Beliefs", d.Beliefs))
	}
	if d.Dates != nil {
		errs = append(errs, sameLength("Dates", d.Dates), check.Finite("Dates", d.Dates))
	}
	if d.Periods != nil && len(d.Periods) != len(d.Growth) {
		errs = append(errs, check.BadInput("Periods no longer match Growth; cut the series themselves, and call DataFrom again"))
	}
	return check.First(append(errs, check.Columns("Conditioning", d.Conditioning, "Growth", d.Growth, check.Variable))...)
}

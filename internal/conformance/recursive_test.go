package conformance_test

import (
	"cmp"
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	epsteinzin "github.com/pricingkernel/pricingkernel/lib/recursive"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

func recursiveSubjects() []subject {
	return []subject{
		{name: "recursive.Fit", takes: logGrowth, call: func(e economy) (result, error) {
			return epsteinzin.Fit(epsteinzin.Data{Growth: e.growth.Values}, recursive, epsteinzin.Options{})
		}},
		{name: "recursive.DataFrom", takes: datedGrowth, call: func(e economy) (result, error) {
			data, err := epsteinzin.DataFrom(e.growth, e.growth)
			if err != nil {
				return nil, err
			}
			return epsteinzin.Fit(data, recursive, epsteinzin.Options{})
		}},
	}
}

func TestTheUnitsOfAStateChangeNoRecursivePrice(t *testing.T) {
	e := simulate(1, 200)
	var want float64
	for _, unit := range []float64{1, 1e-6, 1e6} {
		data := must(epsteinzin.DataFrom(e.growth, series.Series{}, e.growth, e.signal.Scale(unit)))
		got := must(epsteinzin.Fit(data, recursive, epsteinzin.Options{})).Premium.StdErr(0.005, 0.5*unit)
		want = cmp.Or(want, got)
		testkit.NearRel(t, "standard error", got, want, 1e-7)
	}
}

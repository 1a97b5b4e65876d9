package collindufresne_test

import (
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/replicate/collindufresne"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

func TestTheCenturyTeachesItsSixteenQuarters(t *testing.T) {
	economy, err := collindufresne.Depression(collindufresne.PanelA, 3.9, 100).Solve(t.Context())
	testkit.NoError(t, err)
	growth, depressed := collindufresne.Century(1)
	path, err := economy.FollowSeries(growth, depressed)
	testkit.NoError(t, err)
	sum := 16 * -0.0115
	for _, g := range growth.Between(series.Quarter(1929, 4), series.Quarter(1933, 3)).Values {
		sum += g
	}
	belief, err := path.Belief(0).At(series.Quarter(2010, 4))
	testkit.NoError(t, err)
	testkit.Near(t, "belief", belief, sum/32, 1e-15)
	testkit.Near(t, "belief", belief, -0.0115, 0.005)
}

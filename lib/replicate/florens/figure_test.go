package florens_test

import (
	"testing"

	"gonum.org/v1/gonum/integrate"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/replicate/florens"
)

func TestNoiseDensitiesHaveTheirMass(t *testing.T) {
	data, err := florens.Paper().Simulate(process.Seeded(1), 200)
	testkit.NoError(t, err)
	figure, err := florens.Figure2(data)
	testkit.NoError(t, err)
	posterior, prior := figure.Panels[0].Lines[0], figure.Panels[0].Lines[1]
	testkit.Near(t, "posterior", integrate.Trapezoidal(posterior.X, posterior.Y), 1, 1e-6)
	// 0.12/χ² is below 0.12 when χ² exceeds 1.
	testkit.Near(t, "prior", integrate.Trapezoidal(prior.X, prior.Y), distuv.ChiSquared{K: 5}.Survival(1), 1e-5)
}

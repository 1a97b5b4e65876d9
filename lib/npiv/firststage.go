package npiv

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/lowrank"
	"github.com/pricingkernel/pricingkernel/lib/internal/quadrature"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
)

// FirstStage is a normal law for Z given W. Its mean may be any function of W.
type FirstStage struct {
	Mean       [][]float64 // E[Z | W] at each row, one column for each regressor
	Covariance [][]float64 // of Z given W; zero for an exogenous regressor
}

func (f FirstStage) given() bool { return len(f.Mean)+len(f.Covariance) > 0 }

// normalLaw is a checked first stage, in the sample's order.
type normalLaw struct {
	centres, covariance dense.Matrix
}

func (f FirstStage) resolve(s *dataset) (normalLaw, error) {
	if !f.given() {
		return s.leastSquaresLaw(), nil
	}
	if len(f.Mean) != s.z.Rows {
		return normalLaw{}, check.BadInput("FirstStage.Mean has %d columns; it needs one for each of the %d regressors", len(f.Mean), s.z.Rows)
	}
	covariance, err := check.Covariance("FirstStage.Covariance", f.Covariance, s.z.Rows)
	if err := check.First(check.Columns("FirstStage.Mean", f.Mean, "Y", s.y, check.Variable), err); err != nil {
		return normalLaw{}, err
	}
	return normalLaw{centres: s.arrange(f.Mean...), covariance: covariance}, nil
}

func (s *dataset) leastSquaresLaw() normalLaw {
	linear := dense.Orthonormalize(sample.EachRow(s.w, sample.Standardised))
	residuals := sample.EachRow(s.z, sample.Centred)
	residuals.AddScaled(-1, dense.Mul(dense.Dots(residuals, linear), linear))
	return normalLaw{
		centres:    s.z.Clone().AddScaled(-1, residuals),
		covariance: dense.Gram(residuals).Scale(1 / float64(len(s.y)-linear.Rows-1)),
	}
}

func (l normalLaw) reducedForm(s *dataset, opts Options) (reducedForm, error) {
	prior := lowrank.Prior(opts.Prior)
	expected, err := l.expect(prior)
	if err != nil {
		return reducedForm{}, err
	}
	f := reducedForm{kernel: prior.Kernel(s.z), rows: float64(len(s.y)), expected: expected}
	var ok bool
	if f.factor, ok = lowrank.Blurred(f.kernel, l.centres, l.covariance, opts.MaxRank); !ok {
		return reducedForm{}, lowrank.Overflow()
	}
	f.Ridge = lowrank.NewRidge(f.factor.Values, floats.SubTo(make([]float64, len(s.y)), s.y, expected))
	return f, nil
}

// expect returns E[φ₀(Z) | W] at each row, by a Gauss-Hermite product rule.
func (l normalLaw) expect(prior lowrank.Prior) ([]float64, error) {
	variables := l.centres.Rows
	side := []int{16, 8, 5, 3, 3, 2}[min(variables, 6)-1]
	rule, root := quadrature.Normal(side), dense.Root(l.covariance)
	expected, shock, points := make([]float64, l.centres.Cols), make([]float64, variables), l.centres.Clone()
	for node := range int(math.Round(math.Pow(float64(side), float64(variables)))) {
		weight := 1.0
		for k, rest := 0, node; k < variables; k, rest = k+1, rest/side {
			shock[k], weight = rule.Nodes[rest%side], weight*rule.Weights[rest%side]
		}
		for k, offset := range root.Combine(shock) {
			copy(points.Row(k), l.centres.Row(k))
			floats.AddConst(offset, points.Row(k))
		}
		values, err := prior.MeanOver(points)
		if err != nil {
			return nil, err
		}
		floats.AddScaled(expected, weight, values)
	}
	return expected, nil
}

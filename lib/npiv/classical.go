package npiv

import (
	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/lowrank"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
)

// sieveInstruments replaces the sample's instruments by Sieve's.
func (s *dataset) sieveInstruments(opts Options) error {
	most := min(lowrank.MaxColumns, len(s.y)/2)
	if lowrank.Columns(s.ranks.Rows, opts.InstrumentDegree) > most || lowrank.Columns(s.z.Rows, opts.Degree) > most {
		return check.BadInput("Degree %d and InstrumentDegree %d give more than %d polynomials; lower them", opts.Degree, opts.InstrumentDegree, most)
	}
	s.instruments = without(lowrank.Instruments(s.ranks, opts.InstrumentDegree, true), s.covariates)
	return nil
}

// fitSieve is two-stage least squares on polynomials, and returns φ at the rows.
func (r *Result) fitSieve(s *dataset, opts Options) ([]float64, error) {
	polynomials := &lowrank.Polynomials{Degree: opts.Degree, Hermite: true, Centre: sample.Means(s.z.Slices()), Unit: lowrank.Spread(s.z)}
	values := polynomials.At(s.z)
	defer values.Release()
	design := dense.Dots(values, s.instruments)
	squares, vectors := dense.Eigen(dense.Gram(design))
	if usable := dense.Leading(squares, 1e-13); usable < len(squares) {
		return nil, check.NotIdentified("the instruments pin down %d of the sieve's %d coefficients; lower Degree, raise InstrumentDegree, or use the default method", usable, len(squares))
	}
	solver := dense.Mul(dense.WeightedGram(vectors.T(), dense.Powers(squares, -1)), design)
	coef := solver.Apply(s.instruments.Apply(s.y))
	fitted := values.Combine(coef)
	scores, err := lowrank.ScoreCovariance(s.instruments, r.residuals(s, fitted), opts.Lags)
	if err != nil {
		return nil, err
	}
	r.Degree = opts.Degree
	r.State.Mixture.Parts = []lowrank.Part{lowrank.Sampling(lowrank.Basis{Polynomials: polynomials}, coef, dense.Sandwich(solver, scores))}
	if s.x.Rows == 0 {
		return fitted, nil
	}
	slopes := s.slopes()
	return fitted, r.setCovariates(s, slopes, fitted, dense.Mul(dense.Dots(slopes, values), solver), dense.Square(slopes.Rows))
}

// fitNaive is the Nadaraya-Watson regression of Y on Z, and returns it at the rows.
func (r *Result) fitNaive(s *dataset, opts Options) ([]float64, error) {
	r.Bandwidth = lowrank.Lengths(opts.Bandwidth, lowrank.Thumb(s.z, 1))
	factor := lowrank.Factorize(lowrank.SmoothingKernel(r.Bandwidth), s.z, opts.MaxRank)
	defer factor.Release()
	smoother := factor.Smoother(0, len(s.y))
	fitted := smoother.Smooth(s.y)
	residuals := r.residuals(s, fitted)
	scores, err := lowrank.ScoreCovariance(smoother.Right, residuals, opts.Lags)
	if err != nil {
		return nil, err
	}
	part := lowrank.Sampling(smoother.Basis, smoother.Right.Apply(s.y), scores).
		WithDirect(lowrank.Direct{Sources: s.z, Values: s.y, Errors: residuals})
	part.LeftOut = factor.LeftOut
	r.State.Mixture.Parts = []lowrank.Part{part}
	r.State.Labels.Title, r.State.Labels.Value = "Naive regression", "E[Y | Z], in the units of Y"
	return fitted, nil
}

// residuals returns the errors, and records their mean square as the noise.
func (r *Result) residuals(s *dataset, fitted []float64) []float64 {
	residuals := s.errors(fitted)
	r.Noise = floats.Dot(residuals, residuals) / float64(len(s.y))
	return residuals
}

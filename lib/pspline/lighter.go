package pspline

import (
	"fmt"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dated"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/longrun"
	"github.com/pricingkernel/pricingkernel/lib/internal/simd"
	"github.com/pricingkernel/pricingkernel/lib/internal/supt"
)

// lighter is the fit on which bands and intervals are built: the automatic Galerkin
// fit with less smoothing, and so less smoothing bias.
type lighter struct {
	coefficients []float64
	// roots are those of the sandwich covariance, and of the one that pools the
	// errors' variance. The second guards the tails, where few residuals speak.
	roots [2]dense.Matrix

	// The long-run variance of the level over its variance: by so many cosines, and
	// at the user's Lags.
	cosineRatio, lagRatio float64
	cosines               int

	warnings []string
}

const (
	// extraFreedom is the degrees of freedom that the lighter fit adds for each state.
	extraFreedom = 2
	// lightestStep is the place in the grid of its least penalty, 0.01 a row to a cell.
	lightestStep = 30
)

func (r *Result) lighterFit() (*lighter, error) {
	states, spreads := dated.Numbered("states", r.State.States), make([]check.Spread, len(r.State.Basis))
	for k, b := range r.State.Basis {
		spreads[k] = check.Spread{Lo: b.Lo, Hi: b.Hi}
	}
	opts := Options{Knots: r.Knots, Degree: r.Degree, PenaltyOrder: r.PenaltyOrder, Unweighted: r.State.Unweighted, AllowNoPrice: true}
	automatic := r
	if r.Method != Galerkin || len(r.Lambdas) == 1 || r.SecondLambda != 0 {
		var err error
		if automatic, err = estimate(sample{states: states, spreads: spreads, discount: r.discount()}, opts); err != nil {
			return nil, err
		}
	}
	e := newEstimator(states.Columns, spreads, r.discount(), opts)
	defer e.release()
	e.filter = r.estimatedFilter()
	light, err := e.lighten(automatic, r.Lags)
	if err == nil && r.Lags == 0 && r.Serial.PValue >= longrun.WarnBelow {
		light.warnOfSerial()
	}
	return light, err
}

// discount recovers y from the residuals.
func (r *Result) discount() []float64 {
	f, y := r.State.Fitted, slices.Clone(r.State.Residuals)
	for t := range y {
		y[t] = (y[t] + f[t]) / (1 + f[t+1])
	}
	return y
}

func (e *estimator) lighten(automatic *Result, lags int) (*lighter, error) {
	copy(e.fitted, automatic.State.Fitted)
	var weight *weights
	if automatic.WeightGain > 0 {
		e.pilotSize = floats.Norm(e.fitted[:len(e.discount)], 1) / float64(len(e.discount))
		weight, _ = e.proposeWeights()
	}
	if err := e.accumulate(weight); err != nil {
		return nil, err
	}
	grid, wanted := e.grid()[lightestStep:], automatic.EDF+float64(extraFreedom*len(e.states))
	step := sort.Search(len(grid)-1, func(i int) bool { return e.EDF(e.framedG, grid[i+1]) < wanted })
	freedom := max(float64(len(e.discount))-e.EDF(e.framedG, grid[step]), 1)

	fit := solution{path: path{1, []float64{min(grid[step], automatic.Lambda)}}}
	floats.SubTo(e.framedM.Data, e.framedG.Data, e.framedC.Data)
	if err := e.solve(&fit, e.c.RowSums()); err != nil {
		return nil, err
	}
	light := &lighter{coefficients: fit.coefficients}
	errors, squares, meat := e.weightedErrors(fit.coefficients, weight)
	if e.filter != nil {
		e.filterEffect(fit.coefficients, weight).addTo(meat, errors)
	}

	// Each covariance has the penalty's share, which stands for smoothing bias.
	noise := squares / freedom
	for k, sum := range []dense.Matrix{meat, e.g.Scale(noise)} {
		var ok bool
		if light.roots[k], ok = e.covarianceRoot(sum.AddScaled(noise*fit.lambdas[0], e.Penalty), dense.Matrix{}); !ok {
			return nil, errSingular()
		}
	}

	scores, level := e.levelScores(errors, fit.coefficients)
	if length := dense.Length(scores); length > 1e-9*math.Abs(level) { // or else the fit is exact, as under log utility
		floats.Scale(1/length, scores)
		light.cosineRatio, light.cosines = longrun.Cosines(scores)
		light.lagRatio = longrun.Ratio(scores, lags)
	}
	return light, nil
}

// weightedErrors returns w e for each row, Σ w e² and Σ w²e² φφ'.
func (e *estimator) weightedErrors(coefficients []float64, weight *weights) (errors []float64, squares float64, meat dense.Matrix) {
	errors = make([]float64, len(e.discount))
	sums := e.passInto(func(r *reader, from int, y []float64) {
		w, f := errors[from:][:len(y)], r.columns[1][:len(y)+1]
		weight.fill(w, e.fitted[from:])
		r.block.Evaluate(f, coefficients)
		squares := r.sums[0]
		for t, discount := range y {
			residual := discount*(1+f[t+1]) - f[t]
			w[t] *= residual
			squares += w[t] * residual
		}
		r.sums[0] = squares
		simd.Product(f[:len(y)], w, w)
		r.block.AddSquares(r.n.Data, f[:len(y)], 0)
	}, sumN)
	return errors, sums[0], e.n
}

// levelScores turns weighted errors into what each period adds to the error in the
// level, which is the curve's mean over the sample.
func (e *estimator) levelScores(errors, coefficients []float64) (scores []float64, level float64) {
	e.passInto(func(r *reader, _ int, y []float64) {
		share := r.columns[0][:len(y)]
		simd.Fill(share, 1/float64(len(errors)))
		r.block.AddSquares(r.n.Data, share, 0)
	}, sumN)
	influence := e.n.RowSums() // the mean of φ, as the splines sum to one
	level = floats.Dot(influence, coefficients)
	e.System.SolveTransposed(influence, e.Scratch)
	e.pass(func(r *reader, from int, y []float64) {
		values := r.columns[0][:len(y)+1]
		r.block.Evaluate(values, influence)
		floats.Mul(errors[from:][:len(y)], values[:len(y)])
	})
	return errors, level
}

// serialFactor widens an interval for serial correlation, with Student's quantile
// for the error in its estimate. It never narrows one.
func (l *lighter) serialFactor(level float64) float64 {
	if l.cosines == 0 {
		return 1
	}
	student := -distuv.StudentsT{Sigma: 1, Nu: float64(l.cosines)}.Quantile((1 - level) / 2)
	return max(1, math.Sqrt(l.cosineRatio)*student/supt.Pointwise(level), math.Sqrt(max(l.lagRatio, 0)))
}

// warnOfSerial catches the slow cycles that a test at short lags misses.
func (l *lighter) warnOfSerial() {
	if n := float64(l.cosines); n > 0 && (distuv.ChiSquared{K: n}).Survival(n*l.cosineRatio) < 0.01 {
		l.warnings = []string{fmt.Sprintf("The Euler errors are serially correlated. This interval allows for it, but StdErr is about %.1f times too small; set Lags, or add a state.", math.Sqrt(l.cosineRatio))}
	}
}

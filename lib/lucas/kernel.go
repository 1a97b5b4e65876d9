package lucas

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/krylov"
	"github.com/pricingkernel/pricingkernel/lib/internal/lowrank"
	"github.com/pricingkernel/pricingkernel/lib/internal/penalized"
	"github.com/pricingkernel/pricingkernel/lib/internal/simd"
)

// kernelEstimate is the paper's estimate of the pricing operator, factored. With
// W(x) the smoother weights of x on the first T states,
//
//	K̂f(x) = today(x)·Σⱼ Wⱼ(x)·tomorrow(yⱼ₊₁)·f(yⱼ₊₁).
type kernelEstimate struct {
	*economy
	factor  lowrank.Factor
	forward lowrank.Smoother // with today(x) in its Scale and its Basis
}

// newKernelEstimate returns an estimate whose factor is to be released.
func newKernelEstimate(e *economy, bandwidth []float64, maxRank int) kernelEstimate {
	k := kernelEstimate{economy: e, factor: lowrank.Factorize(lowrank.SmoothingKernel(bandwidth), e.states, maxRank)}
	k.forward = k.factor.Smoother(0, e.periods)
	if e.discount == nil {
		simd.Product(k.forward.Scale, k.forward.Scale, e.u)
		k.forward.Basis.Tilt = &e.today
	}
	return k
}

// apply returns K̂f at every state, given f at every state.
func (k kernelEstimate) apply(f []float64) []float64 {
	return k.forward.Combine(k.forward.Right.ApplyWeighted(k.m[1:], f[1:]))
}

// gap returns r̂ − (I − K̂)p at the first T states.
func (k kernelEstimate) gap(p []float64) []float64 {
	gap := k.apply(floats.AddTo(make([]float64, len(p)), p, k.payoff))
	floats.Sub(gap, p)
	return gap[:k.periods]
}

// transition is K̂ acting on coefficients of the forward basis.
func (k kernelEstimate) transition() dense.Matrix {
	return k.forward.Dots(k.forward.Right, k.m[1:], 1)
}

// adjoint is K̂* in two factors: K̂*ψ = backward.Values()′·inner·forward.Right·ψ̃,
// where ψ̃ is today·ψ at the first T states. It smooths ψ̃ on today's state and
// then on tomorrow's. The first smoothing makes K̂*K̂ symmetric.
type adjoint struct {
	backward lowrank.Smoother
	inner    dense.Matrix
	// These are the Gram matrices of backward at the last T states, and of
	// forward.Right·diag(today).
	backwardGram, sourceGram dense.Matrix
}

func (k kernelEstimate) adjoint() adjoint {
	a := adjoint{backward: k.factor.Smoother(1, k.periods+1), sourceGram: dense.ScaledGram(k.forward.Right, k.u)}
	if k.discount != nil { // which is averaged with ψ, since tomorrow's state does not fix it
		a.inner = k.forward.Dots(a.backward.Right, k.discount, 0)
	} else {
		simd.Product(a.backward.Scale, a.backward.Scale, k.m)
		a.backward.Basis.Tilt = &k.tomorrow
		weights := dense.Borrow(1, k.periods)
		defer weights.Release()
		floats.DivTo(weights.Data, k.forward.Scale[:k.periods], k.u[:k.periods])
		a.inner = dense.WeightedDots(a.backward.Right, weights.Data, k.forward.Left.Columns(0, k.periods))
	}
	a.backwardGram = a.backward.Gram(1, k.periods+1)
	return a
}

// spectrum returns the squared singular values of K̂*. Its functions are backward's,
// combined by the rows of vectors·root.
func (a adjoint) spectrum() (squares []float64, vectors, root dense.Matrix) {
	root = dense.Root(dense.Sandwich(a.inner, a.sourceGram))
	squares, vectors = dense.Eigen(dense.Sandwich(root, a.backwardGram))
	return squares, vectors, root
}

// spectralRadius is the largest real eigenvalue, since K̂ is a positive operator.
func spectralRadius(transition dense.Matrix) (float64, error) {
	apply := func(dst, v []float64) { transition.ApplyTo(dst, blas.NoTrans, v) }
	radius, _, ok := krylov.LargestReal(apply, slices.Repeat([]float64{1}, transition.Rows))
	if !ok {
		return 0, check.NoConvergence("the spectral radius of the pricing operator was not found; use a wider Bandwidth or a Gamma nearer to 1")
	}
	return radius, nil
}

// classicalFit is the solution of (I − K̂)p = r̂.
type classicalFit struct {
	law            lowrank.Mixture
	prices, errors []float64
	noise, radius  float64
	warnings       []string
}

func (k kernelEstimate) classical(lags int) (c classicalFit, err error) {
	transition := k.transition()
	if k.form == PriceDividend {
		if c.radius, err = spectralRadius(transition); err != nil {
			return c, err
		}
		if c.radius >= 1 {
			return c, noFinitePrice(c.radius, k.lower())
		}
		c.warnings = penalized.ReachWarnings(k.states.Slices(), k.discount, c.radius)
	}
	system := dense.Identity(transition.Rows).AddScaled(-1, transition)
	var inverse mat.Dense
	if !system.Finite() || inverse.Inverse(system.Dense()) != nil {
		return c, errNoInverse()
	}
	solver := dense.From(&inverse)
	coef := solver.Apply(k.dividends())
	c.prices = k.forward.Combine(coef)

	c.errors = k.errors(c.prices)
	// Log utility fits exactly, and a noise of zero would divide by zero later.
	c.noise = max(floats.Dot(c.errors, c.errors)/float64(k.periods), math.Pow(1e-12*floats.Max(c.prices), 2))
	errors := floats.DivTo(make([]float64, k.periods), c.errors, k.u[:k.periods])
	scores, err := lowrank.ScoreCovariance(k.forward.Right, errors, lags)
	if err != nil {
		return c, err
	}
	part := lowrank.Sampling(k.forward.Basis, coef, dense.Sandwich(solver, scores))
	payoffs := floats.AddTo(make([]float64, k.periods), k.payoff[1:], c.prices[1:])
	simd.Product(payoffs, payoffs, k.m[1:])
	part = part.WithDirect(lowrank.Direct{Sources: k.states.Columns(0, k.periods), Values: payoffs, Errors: errors})
	part.LeftOut = k.factor.LeftOut
	c.law.Parts = []lowrank.Part{part}
	return c, nil
}

// dividends is r̂ in coefficients of the forward basis.
func (k kernelEstimate) dividends() []float64 {
	return k.forward.Right.ApplyWeighted(k.m[1:], k.payoff[1:])
}

func errNoInverse() error {
	return check.NotIdentified("I − K̂ cannot be inverted; use a wider Bandwidth or a lower Beta")
}

// level returns the classical ratios, and the weight of each period's Euler error in their
// mean. It needs no more of (I − K̂)⁻¹ than two solves.
func (k kernelEstimate) level(transition dense.Matrix) (prices, weights []float64, err error) {
	system, pivots := dense.Identity(transition.Rows).AddScaled(-1, transition), make([]int, transition.Rows)
	if !system.Finite() || !lapack64.Getrf(system.General(), pivots) {
		return nil, nil, errNoInverse()
	}
	coef, influence := k.dividends(), k.forward.Left.Apply(k.forward.Scale)
	floats.Scale(1/float64(k.periods+1), influence)
	dense.SolveLU(system, pivots, coef)
	dense.SolveLUTransposed(system, pivots, influence)
	return k.forward.Combine(coef), k.forward.Right.Combine(influence), nil
}

// centre smooths the classical ratios, and finds the sandwich variance of their mean.
func (k kernelEstimate) centre(transition dense.Matrix, lags int) (*centre, error) {
	prices, weights, err := k.level(transition)
	if err != nil {
		return nil, err
	}
	floats.Div(weights, k.u[:k.periods])
	variance, err := lowrank.ScoreCovariance(dense.View(1, k.periods, weights), k.errors(prices), lags)
	if err != nil {
		return nil, err
	}
	level := stat.Mean(prices, nil)
	if level <= 0 {
		return nil, check.NotIdentified("the classical solution averages %.3g, but the prior is centred on it and a price must be positive", level)
	}
	return &centre{lowrank.NewCentre(k.states, prices, k.discount != nil || k.form == Price), variance.Data[0] / (level * level)}, nil
}

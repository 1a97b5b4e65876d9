package pspline

import (
	"slices"
	"sync"

	"github.com/pricingkernel/pricingkernel/lib/internal/bspline"
	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/parallel"
	"github.com/pricingkernel/pricingkernel/lib/internal/penalized"
	"github.com/pricingkernel/pricingkernel/lib/kalman"
)

// estimator is one fit in progress.
type estimator struct {
	*workspace
	opts  Options
	basis bspline.Tensor
	// instruments is the basis itself, unless the options give them their own.
	instruments bspline.Tensor
	filter      *kalman.Result // that made the state, if its parameters were estimated
	states      [][]float64
	discount    []float64 // y, one for each pair of consecutive rows
	fitted      []float64 // the pilot at each row, and in the end the final curve
	pilotSize   float64   // the mean of its absolute value
	parts       []*reader // one for each part of the sample
}

// workspace holds every buffer whose size depends only on the shape of the
// basis. A simulation study fits one shape thousands of times, so they are pooled.
type workspace struct {
	pool *sync.Pool

	*penalized.Solver

	readers          []*reader
	g, c, n          dense.Matrix // the sufficient statistics, in the first reader
	framedG, framedC dense.Matrix
	framedM          dense.Matrix // the matrix M of the system (M + λP)a = b

	pencil *pencil // made when a two-stage fit first needs it
}

type shape struct {
	variables, knots, order int
	degree                  Degree
}

var pools sync.Map // from shape to *sync.Pool

func newEstimator(states [][]float64, spreads []check.Spread, discount []float64, opts Options) *estimator {
	e := &estimator{opts: opts, states: states, discount: discount, fitted: make([]float64, len(states[0]))}
	for _, s := range spreads {
		e.basis = append(e.basis, bspline.Basis{Lo: s.Lo, Hi: s.Hi, Cells: opts.Knots, Degree: int(opts.Degree)})
	}
	e.instruments = e.basis
	if e.ownInstruments() {
		e.instruments = slices.Clone(e.basis)
		for k := range e.instruments {
			e.instruments[k].Cells, e.instruments[k].Degree = opts.InstrumentKnots, int(opts.InstrumentDegree)
		}
	}
	stored, _ := pools.LoadOrStore(shape{len(states), opts.Knots, opts.PenaltyOrder, opts.Degree}, new(sync.Pool))
	pool := stored.(*sync.Pool)
	if e.workspace, _ = pool.Get().(*workspace); e.workspace == nil {
		e.workspace = newWorkspace(e.basis, opts.PenaltyOrder)
		e.pool = pool
	}
	for part := range parallel.Parts(len(discount)) {
		if part == len(e.readers) {
			e.readers = append(e.readers, newReader(e.basis))
		}
		e.readers[part].loaded, e.parts = -1, e.readers[:part+1]
	}
	return e
}

func (e *estimator) release() {
	e.Tilt(1)
	e.pool.Put(e.workspace)
}

func (e *estimator) ownInstruments() bool { return e.opts.InstrumentKnots != 0 }

func newWorkspace(basis bspline.Tensor, order int) *workspace {
	size, first := basis.Size(), newReader(basis)
	return &workspace{
		Solver: penalized.NewSolver(basis, order), readers: []*reader{first}, g: first.g, c: first.c, n: first.n,
		framedG: dense.Square(size), framedC: dense.Square(size), framedM: dense.Square(size),
	}
}

// solution is a fit at its chosen penalty. The estimator's system is left
// factored at that penalty.
type solution struct {
	path
	coefficients []float64
	criterion    []float64
	chosen       int
	edf          float64
	smoother     penalized.Lane // G + λP, for the Galerkin fit alone
	firstStage   dense.Matrix   // the coefficients of Ψ on the instruments, for a two-stage fit alone
}

func errSingular() error {
	return check.NotIdentified("the estimating equations are singular for these data; try fewer Knots, a lower PenaltyOrder or a larger Lambda")
}

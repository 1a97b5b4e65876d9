package npiv

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dated"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/lowrank"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

const fewestRows = 20

// Data is a sample, one column for each variable. An exogenous regressor goes in X if
// its effect is linear, and otherwise in both Z and W. No column of ones is needed.
// [TwoStep] with a SecondSample needs no Z.
type Data struct {
	Y []float64   // the response
	Z [][]float64 // the regressors
	W [][]float64 // the instruments

	// Dates and Names, of Y and then of each regressor, are set by [DataFrom].
	Dates []series.Period
	Names []string

	// X holds exogenous covariates that enter linearly, for [Moments] and [Sieve], and
	// XNames their names, if any. See [Covariates].
	X      [][]float64
	XNames []string
}

// DataFrom joins series on the dates that they all cover. Lag an instrument with
// its Lag method.
func DataFrom(y series.Series, z, w []series.Series) (Data, error) {
	return DataWithCovariates(y, z, w, nil)
}

// DataWithCovariates is [DataFrom] with exogenous covariates x that enter linearly.
func DataWithCovariates(y series.Series, z, w, x []series.Series) (Data, error) {
	rows, err := dated.Join(slices.Concat([]series.Series{y}, z, x, w)...)
	if err != nil {
		return Data{}, err
	}
	c, endZ, endX := rows.Columns, 1+len(z), 1+len(z)+len(x)
	data := Data{Y: c[0], Z: c[1:endZ:endZ], W: c[endX:], Dates: rows.Dates, Names: rows.Names[:endZ:endZ]}
	if len(x) > 0 {
		data.X, data.XNames = c[endZ:endX:endX], rows.Names[endZ:endX:endX]
	}
	return data, nil
}

// rows are the response, the regressors and the covariates.
func (d Data) rows() dated.Rows {
	rows := dated.Numbered("Z", d.Z).After("Y", d.Y)
	if rows.Dates = d.Dates; len(d.Names) > 0 {
		rows.Names = d.Names
	}
	rows.Names, rows.Columns = slices.Concat(rows.Names, d.covariateNames()), slices.Concat(rows.Columns, d.X)
	return rows
}

func (d Data) given() bool { return len(d.Y)+len(d.Z)+len(d.W)+len(d.X) > 0 }

func (d Data) validate(opts Options) error {
	method := opts.Method
	if method < Moments || method > Naive {
		return check.BadInput("Method is %d; use one of the constants, such as npiv.Kernel", method)
	}
	if len(d.Dates) > 0 && len(d.Dates) != len(d.Y) || len(d.Names) > 0 && len(d.Names) != 1+len(d.Z) {
		return check.BadInput("Dates and Names no longer match Y and Z; cut or add the series themselves, and call DataFrom again")
	}
	fewest := 1
	if method == Naive {
		fewest = 0
	}
	if len(d.Z) == 0 && (method != TwoStep || !opts.SecondSample.given()) {
		return check.BadInput("the number of columns in Z is 0; give the regressors, or if they are observed only in another sample, set Method: npiv.TwoStep and SecondSample")
	}
	if err := check.First(
		check.Count("the number of columns in Z", len(d.Z), 0, lowrank.MostVariables),
		check.Count("the number of columns in W", len(d.W), fewest, lowrank.MaxColumns-1),
		check.Rows("Y", d.Y, max(fewestRows, 2*(len(d.W)+len(d.X)+1))),
	); err != nil {
		return err
	}
	return check.First(check.Variable("Y", d.Y), check.Columns("Z", d.Z, "Y", d.Y, check.Variable), check.Columns("W", d.W, "Y", d.Y, check.Variable), d.validateCovariates(method))
}

// dataset is checked data. Unless time matters its rows are sorted, so that their
// order changes no digit of a fit.
type dataset struct {
	order   []int // the user's row for each of ours
	y       []float64
	z, w    dense.Matrix // w is without repeated instruments
	columns int          // in the user's W
	kept    []int        // the user's column for each row of w

	ranks         dense.Matrix // of w
	instruments   dense.Matrix // orthonormal polynomials in the ranks, orthogonal to the covariates
	x, covariates dense.Matrix // centred, and an orthonormal basis of that

	// joint holds Z beside W. It is this sample, unless that lacks Z; z is then joint's.
	joint *dataset
}

func newDataset(data Data, opts Options) *dataset {
	s := &dataset{order: make([]int, len(data.Y)), columns: len(data.W)}
	s.joint = s
	for i := range s.order {
		s.order[i] = i
	}
	if opts.Lags == 0 {
		s.order = sortRows(slices.Concat(data.Z, [][]float64{data.Y}, data.W, data.X))
	}
	s.y = s.arrange(data.Y).Data
	if len(data.Z) > 0 {
		s.z = s.arrange(data.Z...)
	} else {
		second := opts.SecondSample
		s.joint = newDataset(Data{Y: second.Z[0], Z: second.Z, W: second.W}, opts)
		s.z = s.joint.z
	}
	if len(data.X) > 0 {
		s.x = sample.EachRow(s.arrange(data.X...), sample.Centred)
		s.covariates = dense.Orthonormalize(sample.EachRow(s.x, sample.Standardised))
	}
	if opts.Method == Naive {
		return s
	}
	s.w = s.arrange(data.W...)
	if s.ranks, s.kept = sample.Ranks(s.w); len(s.kept) < s.w.Rows {
		s.w = s.arrange(pick(data.W, s.kept)...)
	}
	s.instruments = without(lowrank.Instruments(s.ranks, lowrank.AffordableDegree(s.ranks.Rows, len(s.y), lowrank.MaxColumns), false), s.covariates)
	return s
}

func sortRows(columns [][]float64) []int {
	first := columns[0]
	order := sample.Order(first)
	for lo, hi := 0, 0; lo < len(order); lo = hi {
		for hi < len(order) && first[order[hi]] == first[order[lo]] {
			hi++
		}
		if hi-lo == 1 {
			continue
		}
		slices.SortFunc(order[lo:hi], func(i, j int) int {
			for _, column := range columns[1:] {
				if sign := cmp.Compare(column[i], column[j]); sign != 0 {
					return sign
				}
			}
			return 0
		})
	}
	return order
}

func pick[T any](values []T, indices []int) []T {
	picked := make([]T, len(indices))
	for i, index := range indices {
		picked[i] = values[index]
	}
	return picked
}

// arrange puts the user's columns in the sample's order.
func (s *dataset) arrange(columns ...[]float64) dense.Matrix {
	arranged := dense.New(len(columns), len(s.order))
	for k, column := range columns {
		dense.View(1, len(column), column).PickTo(arranged.Below(k), s.order)
	}
	return arranged
}

// restore puts values back in the user's order.
func (s *dataset) restore(values []float64) []float64 {
	restored := make([]float64, len(values))
	for i, row := range s.order {
		restored[row] = values[i]
	}
	return restored
}

func (d Data) labels(second Data) lowrank.Labels {
	labels := lowrank.Labels{Title: "Instrumental regression", Value: "φ(z), in the units of Y", Variables: []string{"regressor z"}}
	if len(d.Names) > 0 {
		labels.Value = "fitted " + d.Names[0]
	}
	if len(d.X) > 0 {
		labels.Title += ", at the covariates' means"
	}
	if len(d.Z) == 0 {
		d = second
	}
	if len(d.Names) == 1+len(d.Z) {
		labels.Variables = slices.Clone(d.Names[1:])
	} else if len(d.Z) > 1 {
		labels.Variables = nil
		for k := range d.Z {
			labels.Variables = append(labels.Variables, fmt.Sprintf("regressor Z[%d]", k))
		}
	}
	return labels
}

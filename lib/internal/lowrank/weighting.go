package lowrank

import (
	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/longrun"
)

// ScoreCovariance estimates the covariance of rows·errors: White's estimate, or
// with lags that of Newey and West.
func ScoreCovariance(rows dense.Matrix, errors []float64, lags int) (dense.Matrix, error) {
	if lags == 0 {
		return dense.ScaledGram(rows, errors), nil
	}
	scores := rows.Clone().ScaleColumns(errors)
	if !scores.Finite() {
		return dense.Matrix{}, Overflow()
	}
	mean, err := longrun.Covariance(scores.Slices(), longrun.Spec{Kernel: longrun.Bartlett, Lags: lags})
	if err != nil {
		return dense.Matrix{}, err
	}
	return mean.Scale(float64(len(errors))), nil
}

// weighting returns R with R·S·R′ = I, where σ²S estimates the covariance of the
// moments. With √n moments White's estimate alone is too noisy, so H is its average
// with the identity, and without lags S = H.
//
// Newey and West's estimate is noisier still, and narrows the bands where it
// should widen them. So S = C^½·H·C^½, where C is the long-run covariance of the
// moments if the errors have one autocorrelation function, whatever the instruments.
func weighting(instruments dense.Matrix, errors []float64, lags int) (dense.Matrix, error) {
	n, sumSquares := len(errors), floats.Dot(errors, errors)
	white := dense.ScaledGram(instruments, errors).Scale(float64(n) / sumSquares)
	whiten, ok := dense.InverseRoot(white.AddScaled(1, dense.Identity(white.Rows)).Scale(0.5))
	if !ok {
		return dense.Matrix{}, Overflow()
	}
	if lags == 0 {
		return whiten, nil
	}
	weights := make([]float64, lags)
	for i := range weights {
		lag := i + 1
		weights[i] = (1 - float64(lag)/float64(lags+1)) * floats.Dot(errors[lag:], errors[:n-lag]) / sumSquares
	}
	cross := dense.Dots(instruments, leads(instruments, weights))
	values, vectors := dense.Eigen(dense.Identity(cross.Rows).AddScaled(1, cross).AddScaled(1, cross.T()))
	return dense.Mul(whiten, dense.WeightedGram(vectors.T(), dense.Powers(values, -0.5))), nil
}

// leads returns Σᵢ weights[i]·row[t+1+i] for each row and date t.
func leads(rows dense.Matrix, weights []float64) dense.Matrix {
	sums, padded := dense.New(rows.Rows, rows.Cols), make([]float64, rows.Cols+len(weights))
	shifted := dense.Matrix{Rows: len(weights), Cols: rows.Cols, Stride: 1, Data: padded[1:]}
	for i := range rows.Rows {
		copy(padded, rows.Row(i))
		shifted.AddRows(sums.Row(i), weights)
	}
	return sums
}

package testkit

import (
	"encoding/json"
	"errors"
	"math"
	"slices"

	"pgregory.net/rapid"

	"github.com/pricingkernel/pricingkernel/lib/fault"
)

// Spoiled copies x, and in one draw out of two puts an awkward value in one of
// its rows or in a run of them.
func Spoiled(r *rapid.T, x []float64) []float64 {
	x = slices.Clone(x)
	if len(x) == 0 || rapid.Bool().Draw(r, "intact") {
		return x
	}
	value := rapid.SampledFrom([]float64{1, 0.3, 4, 1e-12, 0, -1, 1e-300, 1e300, math.Inf(1), math.NaN()}).Draw(r, "value")
	from, run := rapid.IntRange(0, len(x)-1).Draw(r, "row"), rapid.SampledFrom([]int{1, len(x)}).Draw(r, "run")
	for t := from; t < min(from+run, len(x)); t++ {
		x[t] = value
	}
	return x
}

// Answers requires an error of one of the library's kinds, or else a result
// that JSON accepts, which it does not with NaN or an infinity. It reports
// whether there is a result.
func Answers(r *rapid.T, result any, err error) bool {
	if err == nil {
		if _, err := json.Marshal(result); err != nil {
			r.Fatalf("the result is not plain data: %v", err)
		}
		return true
	}
	kinds := []error{fault.ErrBadInput, fault.ErrNoFinitePrice, fault.ErrNotIdentified, fault.ErrNoConvergence}
	if !slices.ContainsFunc(kinds, func(kind error) bool { return errors.Is(err, kind) }) {
		r.Fatalf("error of no known kind: %v", err)
	}
	return false
}

package kalman_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distmv"
	"pgregory.net/rapid"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/kalman"
	"github.com/pricingkernel/pricingkernel/lib/process"
)

var usual = process.HiddenAR1{Mean: 0.005, Rho: 0.8, Sigma: 0.002, Noise: 0.004}

func simulate(t testing.TB, law process.Process, seed uint64, rows int) []float64 {
	t.Helper()
	x, err := law.Simulate(process.Seeded(seed), rows)
	testkit.NoError(t, err)
	return x
}

func fit(t testing.TB, growth []float64, known process.HiddenAR1) *kalman.Result {
	t.Helper()
	r, err := kalman.Fit(growth, kalman.Options{Known: known})
	testkit.NoError(t, err)
	return r
}

func randomLaw(r *rapid.T) process.HiddenAR1 {
	return process.HiddenAR1{
		Mean: 0.005, Rho: rapid.Float64Range(-0.95, 0.99).Draw(r, "rho"),
		Sigma: rapid.Float64Range(0.0005, 0.01).Draw(r, "sigma"), Noise: rapid.Float64Range(0, 0.01).Draw(r, "noise"),
	}
}

// jointLaw is that of n periods of growth.
func jointLaw(law process.HiddenAR1, n int) *distmv.Normal {
	cov := mat.NewSymDense(n, nil)
	for i := range n {
		for j := range i + 1 {
			cov.SetSym(i, j, law.Sigma*law.Sigma/(1-law.Rho*law.Rho)*math.Pow(law.Rho, float64(i-j)))
		}
		cov.SetSym(i, i, cov.At(i, i)+law.Noise*law.Noise)
	}
	normal, _ := distmv.NewNormal(slices.Repeat([]float64{law.Mean}, n), cov, nil)
	return normal
}

func TestTheFilterMatchesTheJointNormalLaw(t *testing.T) {
	testkit.Property(t, func(r *rapid.T) {
		law, n := randomLaw(r), rapid.IntRange(10, 40).Draw(r, "rows")
		growth := simulate(t, law, rapid.Uint64().Draw(r, "seed"), n)
		filter := fit(t, growth, law)
		testkit.Near(t, "log likelihood", filter.LogLikelihood, jointLaw(law, n).LogProb(growth), 1e-8)
		var seen []int
		for row, got := range filter.Expected() {
			seen = append(seen, row)
			next, _ := jointLaw(law, row+2).ConditionNormal(seen, growth[:row+1], nil)
			testkit.Near(t, "expected growth", got, next.Mean(nil)[0], 1e-12)
		}
	})
}

func TestNoModelNearbyOrTrueIsMoreLikely(t *testing.T) {
	testkit.Property(t, func(r *rapid.T) {
		law := randomLaw(r)
		growth := simulate(t, law, rapid.Uint64().Draw(r, "seed"), 150)
		best, err := kalman.Fit(growth, kalman.Options{})
		if !testkit.Answers(r, best, err) {
			return
		}
		rivals := []process.HiddenAR1{law}
		for k := range 8 {
			m := best.Model
			*[]*float64{&m.Mean, &m.Rho, &m.Sigma, &m.Noise}[k/2] *= []float64{0.9995, 1.0005}[k%2]
			rivals = append(rivals, m)
		}
		for _, rival := range rivals {
			if gain := fit(t, growth, rival).LogLikelihood - best.LogLikelihood; gain > 1e-8 && math.Abs(rival.Rho) <= 0.999 {
				r.Fatalf("%v gains %g on %v", rival, gain, best.Model)
			}
		}
	})
}

// The numbers are from R's arima(100*x, c(1, 0, 1), method = "ML") and its predict, and
// from KalmanLike and KalmanRun at the usual parameters.
func TestUSGrowthMatchesR(t *testing.T) {
	growth := usGrowth().Values
	r := fit(t, growth, process.HiddenAR1{})
	law := r.Model.Filtered()
	testkit.Near(t, "log likelihood", r.LogLikelihood, 1136.75429211, 1e-6)
	testkit.Near(t, "mean", r.Model.Mean, 0.00523978733426, 1e-7)
	testkit.Near(t, "ar1", r.Model.Rho, 0.743211306433, 1e-4)
	testkit.Near(t, "ma1", law.Cov[0][1]/law.Cov[0][0]-r.Model.Rho, -0.514633491735, 1e-4)
	testkit.NearRel(t, "sigma2", law.Cov[0][0], 2.36741285882e-05, 1e-5)
	testkit.Near(t, "forecast", r.Expected()[290], 0.00486151182728, 1e-7)

	known := fit(t, growth, usual)
	testkit.Near(t, "KalmanLike", known.LogLikelihood, 1136.26761448, 1e-7)
	for row, want := range map[int]float64{0: 0.00691430843253, 1: 0.00441790042404, 290: 0.00468403026638} {
		testkit.Near(t, "KalmanRun", known.Expected()[row], want, 1e-12)
	}
	for name, saved := range testkit.RoundTrips(t, r) {
		if saved.Summary().String() != r.Summary().String() || len(saved.Warnings) > 0 {
			t.Errorf("after %s: %v", name, saved.Summary())
		}
	}
}

func TestSlopesMatchAFilterAtOtherParameters(t *testing.T) {
	growth := simulate(t, usual, 1, 200)
	r := fit(t, growth, process.HiddenAR1{})
	for k, slopes := range r.State.Slopes.Slices() {
		m := r.Model
		p := []*float64{&m.Mean, &m.Rho, &m.Sigma, &m.Noise}[k]
		step := 1e-6 * *p
		if *p += step; k >= 2 { // the slope is in the variance
			step *= 2 * *p
		}
		for row, moved := range fit(t, growth, m).Expected() {
			testkit.Near(t, "change", moved-r.State.Expected[row], step*slopes[row], 1e-12)
		}
	}
}

func TestStandardErrorsMatchTheSpreadOfEstimates(t *testing.T) {
	var scores [4][]float64
	for seed := range uint64(100) {
		r := fit(t, simulate(t, usual, seed+1, 1000), process.HiddenAR1{})
		m := r.Model
		for k, z := range []float64{(m.Mean - usual.Mean) / r.MeanStdErr, (m.Rho - usual.Rho) / r.RhoStdErr, (m.Sigma - usual.Sigma) / r.SigmaStdErr, (m.Noise - usual.Noise) / r.NoiseStdErr} {
			scores[k] = append(scores[k], z)
		}
	}
	for _, z := range scores {
		mean, spread := stat.MeanStdDev(z, nil)
		testkit.Near(t, "mean t statistic", mean, 0, 0.4)
		testkit.Near(t, "spread of t statistics", spread, 1, 0.25)
	}
}

func TestDoubtfulFitsWarn(t *testing.T) {
	var estimated process.HiddenAR1
	cycle, smooth, trend := simulate(t, usual, 1, 600), simulate(t, process.AR1{Rho: 0.5, Sigma: 0.004}, 1, 300), simulate(t, process.AR1{Sigma: 0.001}, 1, 300)
	for i := range cycle {
		cycle[i] += 0.004 * math.Sin(float64(i)*math.Pi/2)
	}
	for i := range 299 {
		smooth[i], trend[i] = smooth[i]+smooth[i+1], trend[i]+1e-4*float64(i)
	}
	for phrase, r := range map[string]*kalman.Result{
		"weakly identified":   fit(t, simulate(t, process.HiddenAR1{Rho: 0.9, Sigma: 0.0003, Noise: 0.01}, 1, 200), estimated),
		"bound of 0":          fit(t, smooth, estimated),
		"negative":            fit(t, simulate(t, process.AR1{Rho: -0.5, Sigma: 0.01}, 1, 200), estimated),
		"limit of the search": fit(t, trend[:299], estimated),
		"very sensitive":      fit(t, simulate(t, process.HiddenAR1{Rho: 0.995, Sigma: 0.001, Noise: 0.004}, 1, 150), estimated),
		"serially correlated": fit(t, cycle, estimated),
		"not percent":         fit(t, simulate(t, usual, 1, 200), process.HiddenAR1{Mean: 0.5, Rho: 0.8, Sigma: 0.2, Noise: 0.4}),
	} {
		if !strings.Contains(strings.Join(r.Warnings, ""), phrase) {
			t.Errorf("%v warns %q, and not %q", r.Model, r.Warnings, phrase)
		}
	}
}

func TestBadInputIsRefused(t *testing.T) {
	growth := simulate(t, usual, 1, 60)
	for phrase, known := range map[string]process.HiddenAR1{
		"Rho": {Rho: 1, Sigma: 1}, "Sigma": {Rho: 0.5}, "Noise": {Sigma: 1, Noise: -1}, "scale": {Sigma: 1e-200},
	} {
		_, err := kalman.Fit(growth, kalman.Options{Known: known})
		testkit.Fails(t, err, fault.ErrBadInput, phrase)
	}
	testkit.Property(t, func(r *rapid.T) {
		result, err := kalman.Fit(testkit.Spoiled(r, growth), kalman.Options{})
		testkit.Answers(r, result, err)
	})
}

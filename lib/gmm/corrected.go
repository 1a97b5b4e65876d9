package gmm

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"

	"github.com/pricingkernel/pricingkernel/lib/hypothesis"
	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/euler"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

// This file holds the tests that keep their size in samples of the usual length. They
// all start from the continuously updated minimum, whatever the fit's Weighting.

// likelihood is the S statistic of an Euler equation, and its minimum.
type likelihood struct {
	scanner
	gamma, j float64
	spare    int // moments
	warnings []string
}

func (r *EulerResult) likelihood() (*likelihood, error) {
	if err := r.checkFitted(); err != nil {
		return nil, err
	}
	l := &likelihood{scanner: r.scanner(), spare: r.DF, warnings: slices.Clone(r.Warnings)}
	l.spec.Centre = true // as the F laws assume
	if l.rows-l.spare-2 < 1 {
		return nil, check.BadInput("%d rows are too few to test %d moments", l.rows, l.size)
	}
	// A first step that depends on units must not choose among local minima.
	start, err := l.firstStep()
	if err == nil {
		start, _, err = l.reweigh(start, nil)
	}
	if err != nil {
		return nil, err
	}
	theta, _, err := l.updateContinuously(start)
	if err != nil {
		return nil, err
	}
	test, err := l.sTest(theta)
	l.gamma, l.j = theta[0], test.Statistic
	if math.Abs(l.gamma) >= r.MaxGamma && !r.AtBound {
		l.warnings = append(l.warnings, fmt.Sprintf("The continuously updated estimate of γ stopped at its bound, %g, so the corrected J may be too large and γ is weakly identified.", l.gamma))
	}
	return l, err
}

func fTest(name, null string, statistic float64, df, denominator int, warnings []string) hypothesis.Test {
	test := hypothesis.Test{Name: name, Null: null, Statistic: statistic, DF: df, DenominatorDF: denominator, PValue: 1, Warning: check.Text(warnings)}
	if df > 0 && statistic > 0 {
		a, b := float64(df), float64(denominator)
		test.PValue = mathext.RegIncBeta(b/2, a/2, b/(b+a*statistic)) // the upper tail, with all its digits
	}
	return test
}

// CorrectedJTest tests the overidentifying restrictions. With n rows and q moments to
// spare it refers the continuously updated J(n − q)/(nq) to F(q, n − q). The two-step
// [Result.JTest] rejects a true model of several assets far too often.
func (r *EulerResult) CorrectedJTest() (hypothesis.Test, error) {
	l, err := r.likelihood()
	if err != nil {
		return hypothesis.Test{}, err
	}
	return l.jTest(), nil
}

func (l *likelihood) jTest() hypothesis.Test {
	n, q := l.rows, l.spare
	statistic := 0.0
	if q > 0 {
		statistic = l.j * float64(n-q) / float64(n*q)
	}
	return fTest("Size-corrected J test", "all the moment conditions hold at some parameters", statistic, q, n-q, l.warnings)
}

// GammaTest is the likelihood-ratio test that risk aversion has the given value. It
// refers (min over β of S − J)(n − q − 2)/(n + J) to F(1, n − q − 2), where S is the
// statistic of [EulerResult.STest].
func (r *EulerResult) GammaTest(gamma float64) (hypothesis.Test, error) {
	l, err := r.likelihood()
	if err == nil {
		err = check.First(check.Number("gamma", gamma), euler.CheckReach(r.Data.LogGrowth, math.Abs(gamma)))
	}
	if err != nil {
		return hypothesis.Test{}, err
	}
	return l.gammaTest(gamma)
}

func (l *likelihood) gammaTest(gamma float64) (hypothesis.Test, error) {
	best, _, err := l.concentrate(gamma)
	if err != nil {
		return hypothesis.Test{}, err
	}
	freedom := l.rows - l.spare - 2
	statistic := max(best.value-l.j, 0) * float64(freedom) / (float64(l.rows) + l.j)
	return fTest("Likelihood-ratio test", fmt.Sprintf("gamma = %g", gamma), statistic, 1, freedom, l.warnings), nil
}

// GammaInterval is the stretch of γ about the continuously updated estimate that
// [EulerResult.GammaTest] does not reject, at a level such as 0.95. It warns if it
// ends only at MaxGamma, or if distant values are not rejected either.
func (r *EulerResult) GammaInterval(level float64) (hypothesis.Intervals, error) {
	l, err := r.likelihood()
	if err = check.First(check.Level(level), err); err != nil {
		return hypothesis.Intervals{}, err
	}
	return l.interval(level, r.GammaStdErr, r.MaxGamma)
}

func (l *likelihood) interval(level, stdErr, bound float64) (interval hypothesis.Intervals, err error) {
	inside := func(gamma float64) bool {
		test, failure := l.gammaTest(gamma)
		err = check.First(err, failure)
		return test.PValue >= 1-level
	}
	edge := func(side float64) float64 {
		in := l.gamma
		for step := max(stdErr, 1e-9); in*side < bound; step *= 2 {
			next := min(max(l.gamma+side*step, -bound), bound)
			if !inside(next) {
				return boundary(inside, in, next)
			}
			in = next
		}
		return in
	}
	lower, upper := edge(-1), edge(1)
	interval = hypothesis.Intervals{
		Level: level, Names: []string{"gamma"}, Estimate: []float64{l.gamma}, Lower: []float64{lower}, Upper: []float64{upper}, Warnings: slices.Clone(l.warnings),
	}
	if err != nil {
		return hypothesis.Intervals{}, err
	}
	warn := func(format string, args ...any) {
		interval.Warnings = append(interval.Warnings, fmt.Sprintf(format, args...))
	}
	if max(-lower, upper) >= bound {
		warn("The interval for γ ends only at MaxGamma, %g; the data do not bound it there.", bound)
	}
	for _, gamma := range sample.Grid(-bound, bound, 21) {
		// Far from the estimate S can be singular, which accepts nothing.
		if test, _ := l.gammaTest(gamma); (gamma < lower || gamma > upper) && test.PValue >= 1-level {
			warn("The test does not reject γ = %g either, which lies apart from the interval. SSet shows the whole range.", gamma)
			break
		}
	}
	return interval, nil
}

// lead adds the corrected test and interval to an empty summary.
func (r *EulerResult) lead(table *report.Table) error {
	l, err := r.likelihood()
	if err != nil {
		return err
	}
	table.Warnings = l.warnings
	if test := l.jTest(); test.DF > 0 {
		table.Add(report.Text("p-value of the corrected J"), report.Number(test.PValue).Round(4))
		table.Notes = []string{"A small p-value says that no parameters satisfy all the moments; γ and its interval then mean little."}
	}
	interval, err := l.interval(0.95, r.GammaStdErr, r.MaxGamma)
	if err != nil {
		return err
	}
	table.Add(report.Text("95% interval for γ, from"), report.Number(interval.Lower[0]))
	table.Add(report.Text("95% interval for γ, to"), report.Number(interval.Upper[0]))
	table.Warnings = interval.Warnings
	table.Notes = append(table.Notes, "The corrected J and the likelihood-ratio interval rest on the continuously updated estimate. The plain J and the standard errors reject too often, above all with several assets.")
	return nil
}

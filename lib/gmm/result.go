package gmm

import (
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/hypothesis"
	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/coef"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

// Result is a GMM estimate.
type Result struct {
	Names  []string
	Theta  []float64
	StdErr []float64
	Cov    [][]float64 // of Theta

	// J tests the DF moments to spare; with none, PValue is 1. For OneStep it is
	// Hansen's form for any weight, and so still chi-squared.
	J       float64
	DF      int
	PValue  float64
	Moments []float64 // their means at Theta
	N       int       // rows used

	Weighting  Weighting
	Covariance Covariance // with the Bandwidth of the last S filled in
	Rule       Rule       // that chose the Bandwidth, if one did
	AtBound    bool       // a parameter stopped at its bound
	Warnings   []string
}

// JTest is Hansen's test of the overidentifying restrictions.
func (r *Result) JTest() hypothesis.Test {
	return hypothesis.Test{
		Name: "Hansen's J test", Null: "all the moment conditions hold at some parameters",
		Statistic: r.J, DF: r.DF, PValue: r.PValue, Warning: check.Text(r.Warnings),
	}
}

// Wald tests linear restrictions on the parameters, which it knows by name.
func (r *Result) Wald(restrictions ...hypothesis.Restriction) (hypothesis.Test, error) {
	return r.estimates().Wald(restrictions)
}

// Intervals gives each parameter's Wald interval at a level such as 0.95.
func (r *Result) Intervals(level float64) (hypothesis.Intervals, error) {
	return r.estimates().Intervals(level)
}

// CoefTable gives each parameter's t statistic, and its p-value from the normal law.
func (r *Result) CoefTable() report.Table {
	return r.estimates().Table("GMM", "Covariance of the moments: "+r.describeCovariance()+".")
}

func (r *Result) estimates() coef.Estimates {
	return coef.Estimates{Names: r.Names, Values: r.Theta, StdErr: r.StdErr, Cov: r.Cov, Warnings: r.Warnings}
}

// Summary gives the estimates with their standard errors, and the J test.
func (r *Result) Summary() report.Table {
	table := report.Table{Title: "GMM", Columns: []string{"", "value"}, Warnings: slices.Clone(r.Warnings)}
	for j, name := range r.Names {
		table.Add(report.Text(name), report.Estimate(r.Theta[j], r.StdErr[j]))
	}
	if r.DF > 0 {
		table.Add(report.Text("J"), report.Number(r.J).Round(2))
		table.Add(report.Text("degrees of freedom"), report.Int(r.DF))
		table.Add(report.Text("p-value of J"), report.Number(r.PValue).Round(4))
		table.Notes = []string{"A small p-value of J says that no parameters satisfy all the moments."}
	} else {
		table.Notes = []string{"There are as many moments as parameters, so there is no J test."}
	}
	table.Add(report.Text("rows"), report.Int(r.N))
	table.Add(report.Text("moments"), report.Int(len(r.Moments)))
	table.Add(report.Text("weighting"), report.Text(r.Weighting.String()))
	table.Add(report.Text("covariance"), report.Text(r.describeCovariance()))
	return table
}

func (r *Result) describeCovariance() string {
	text := r.Covariance.spec().String()
	if r.Covariance.Uncentred {
		text += ", uncentred"
	}
	if r.Rule != 0 {
		text += ", by the " + r.Rule.String()
	}
	return text
}

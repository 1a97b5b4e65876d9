package npiv

import (
	"fmt"
	"math"

	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

// convergedBelow is the largest potential scale reduction that passes.
const convergedBelow = 1.05

// Gibbs holds the chains of the method [Independent], and the convergence
// statistics of the paper's section 3.3. At Alpha 0 the result's posterior is the
// exact limit of these chains; otherwise it is averaged over their draws of σ².
type Gibbs struct {
	// Chains holds σ² by chain: the start, then 2J draws, of which the last J are kept.
	Chains [][]float64
	Noise  Convergence // of σ²

	Points [][]float64   // where φ is monitored: rows of Z, spread over its quantiles
	Curve  []Convergence // of φ at each point
	// Largest is the largest Reduction in Curve.
	Largest float64
	// EigenvalueRatio is the root of the ratio of the first eigenvalues of the
	// total and within-chain covariance matrices of φ. It is blind to directions of
	// low variance, so convergence is judged without it.
	EigenvalueRatio float64
}

// Convergence compares the chains for one quantity, as Gelman and Rubin do.
type Convergence struct {
	Between   float64 // B: J times the variance of the chains' means
	Within    float64 // WW: the mean variance within a chain
	Total     float64 // ((J − 1)·WW + B)/J
	Reduction float64 // the potential scale reduction √(Total/WW), near 1 at convergence
}

// diagnose takes each chain's kept draws, with a row for each quantity.
func diagnose(chains []dense.Matrix) (each []Convergence, eigenvalueRatio float64) {
	quantities, draws, count := chains[0].Rows, float64(chains[0].Cols), float64(len(chains))
	within := dense.New(quantities, quantities)
	var means [][]float64
	for _, chain := range chains {
		within.AddScaled(1/((draws-1)*count), dense.Gram(sample.EachRow(chain, sample.Centred)))
		means = append(means, sample.Means(chain.Slices()))
	}
	spread := sample.EachRow(dense.FromRows(means...).T(), sample.Centred)
	between := dense.Gram(spread).Scale(draws / (count - 1))
	total := within.Clone().Scale((draws-1)/draws).AddScaled(1/draws, between)
	for i := range quantities {
		c := Convergence{Between: between.Row(i)[i], Within: within.Row(i)[i], Total: total.Row(i)[i], Reduction: 1}
		if c.Total != 0 {
			c.Reduction = math.Sqrt(c.Total / c.Within)
		}
		each = append(each, c)
	}
	top, _ := dense.Eigen(total)
	bottom, _ := dense.Eigen(within)
	return each, math.Sqrt(top[0] / bottom[0])
}

// Kept returns the kept draws of σ² from all the chains.
func (g *Gibbs) Kept() []float64 {
	var kept []float64
	for _, chain := range g.paths() {
		kept = append(kept, chain[(len(chain)+1)/2:]...)
	}
	return kept
}

// paths lets the methods serve the nil Gibbs of another method's result.
func (g *Gibbs) paths() [][]float64 {
	if g == nil {
		return nil
	}
	return g.Chains
}

func (g *Gibbs) warnings() []string {
	worst, kept := max(g.Noise.Reduction, g.Largest), len(g.Chains[0])/2
	if worst > convergedBelow {
		return []string{fmt.Sprintf("The chains have not converged: the potential scale reduction reaches %.3f, above %v. Raise Draws.", worst, convergedBelow)}
	}
	if kept < 50 {
		return []string{fmt.Sprintf("With %d draws a chain it cannot be told whether the chains have converged. Raise Draws.", kept)}
	}
	return nil
}

// Summary lists the convergence statistics.
func (g *Gibbs) Summary() report.Table {
	table := report.Table{Title: "Convergence of the Gibbs sampler", Columns: []string{"", "between B", "within WW", "total", "√R̂"}}
	if len(g.paths()) == 0 {
		table.Warnings = []string{"There are no chains: only the method npiv.Independent runs them."}
		return table
	}
	add := func(name string, c Convergence) {
		table.Add(report.Text(name), report.Number(c.Between), report.Number(c.Within), report.Number(c.Total), report.Number(c.Reduction).Round(4))
	}
	add("σ²", g.Noise)
	for _, c := range g.Curve {
		if c.Reduction == g.Largest {
			add("φ, at its worst point", c)
			break
		}
	}
	table.Add(report.Text("φ, by first eigenvalues"), report.Cell{}, report.Cell{}, report.Cell{}, report.Number(g.EigenvalueRatio).Round(4))
	table.Notes = []string{fmt.Sprintf("%d chains, each keeping the last %d of %d draws. √R̂ is near 1 at convergence.", len(g.Chains), len(g.Chains[0])/2, len(g.Chains[0])-1)}
	table.Warnings = g.warnings()
	return table
}

// Figure draws the first steps of each chain, and the potential scale reduction
// of φ against the first regressor.
func (g *Gibbs) Figure() report.Figure {
	trace := report.Figure{Title: "The first draws of σ²"}.WithAxes("step", "σ² (units of Y, squared)")
	trace.Y.Log = true
	if len(g.paths()) == 0 {
		return trace
	}
	for i, chain := range g.Chains {
		line := report.Line{Name: fmt.Sprintf("chain %d", i+1)}
		for step, v := range chain[:min(len(chain), 31)] {
			line.X, line.Y = append(line.X, float64(step)), append(line.Y, v)
		}
		trace.Lines = append(trace.Lines, line)
	}
	line := report.Line{Style: report.LinePoints}
	for i, c := range g.Curve {
		line.X, line.Y = append(line.X, g.Points[i][0]), append(line.Y, c.Reduction)
	}
	// The limit sets the scale, so that rounding noise does not look like a pattern.
	reduction := report.Lines("Convergence of φ, point by point", nil, line).WithRules(report.Rule{Name: "converged below this", At: convergedBelow})
	return report.Panels("Gibbs sampler", trace, reduction.WithAxes("regressor z", "potential scale reduction √R̂")).WithWarnings(g.warnings()...)
}

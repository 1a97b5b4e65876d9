package gmm

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pricingkernel/pricingkernel/lib/report"
)

// SSet is a Stock-Wright confidence set for CRRA preferences.
type SSet struct {
	Level float64
	// Intervals is the set for risk aversion alone: where S, minimised over β,
	// is at most Critical. It is empty if the model is rejected everywhere.
	Intervals []Interval
	// Slices is the joint set, where S is at most JointCritical, along a grid.
	Slices []SSlice
	// With q moments, the critical values have q-1 and q degrees of freedom.
	Critical, JointCritical float64

	Gamma, Beta float64  // the estimate
	Wald        Interval // its usual interval for risk aversion
	Warnings    []string // its own, and then those of the fit
}

// Interval is a closed range of values.
type Interval struct{ Lower, Upper float64 }

// String writes the interval in brackets.
func (i Interval) String() string { return fmt.Sprintf("[%.4g, %.4g]", i.Lower, i.Upper) }

// SSlice is a joint confidence set at one value of risk aversion.
type SSlice struct {
	Gamma float64
	Beta  float64  // the discount factor that minimises S here
	S     float64  // that minimum
	Betas Interval // those in the joint set, or zeros if there are none
}

// Contains reports whether gamma lies in the set for risk aversion.
func (s *SSet) Contains(gamma float64) bool {
	return slices.ContainsFunc(s.Intervals, func(i Interval) bool { return i.Lower <= gamma && gamma <= i.Upper })
}

// fallingEnd returns the lower end of the grid at which S still falls, if any.
func (s *SSet) fallingEnd() (end *SSlice) {
	last := len(s.Slices) - 1
	for _, pair := range [][2]int{{0, 1}, {last, last - 1}} {
		if at := &s.Slices[pair[0]]; at.S < s.Slices[pair[1]].S && (end == nil || at.S < end.S) {
			end = at
		}
	}
	return end
}

func (s *SSet) warn() {
	first, last := s.Slices[0], s.Slices[len(s.Slices)-1]
	switch falling := s.fallingEnd(); {
	case len(s.Intervals) > 0:
	case falling != nil:
		s.Warnings = append(s.Warnings, fmt.Sprintf("The set is empty from %g to %g, but S is still falling at γ = %g, so the set may lie beyond. Widen GammaMin and GammaMax.", first.Gamma, last.Gamma, falling.Gamma))
	default:
		s.Warnings = append(s.Warnings, fmt.Sprintf("The set is empty: the model is rejected at every risk aversion from %g to %g.", first.Gamma, last.Gamma))
	}
	for _, end := range []SSlice{first, last} {
		if end.S <= s.Critical {
			s.Warnings = append(s.Warnings, fmt.Sprintf("The set reaches the end of the range searched, γ = %g, and may be unbounded.", end.Gamma))
		}
	}
	if slices.ContainsFunc(s.Slices, func(slice SSlice) bool { return slice.Betas.Upper > betaReach*slice.Betas.Lower }) {
		s.Warnings = append(s.Warnings, "At some risk aversions the joint set does not bound β, and is cut off.")
	}
}

// Summary sets the S set for risk aversion beside the usual interval.
func (s *SSet) Summary() report.Table {
	table := report.Table{
		Title: fmt.Sprintf("%.4g%% confidence sets for risk aversion", 100*s.Level), Columns: []string{"", "value"},
		Notes:    []string{"The S set holds however weak the instruments are; the Wald interval needs strong ones. The S set also shrinks when the model fits badly, so a short one need not mean precision."},
		Warnings: slices.Clone(s.Warnings),
	}
	pieces := []string{"empty in the range searched"}
	for i, interval := range s.Intervals {
		pieces = append(pieces[:i], interval.String())
	}
	lowest, searched := math.Inf(1), Interval{math.Inf(1), math.Inf(-1)}
	for _, slice := range s.Slices {
		lowest, searched = min(lowest, slice.S), Interval{min(searched.Lower, slice.Gamma), max(searched.Upper, slice.Gamma)}
	}
	table.Add(report.Text("Stock-Wright S set"), report.Text(strings.Join(pieces, " and ")))
	table.Add(report.Text("Wald interval"), report.Text(s.Wald.String()))
	table.Add(report.Text("range searched"), report.Text(searched.String()))
	table.Add(report.Text("lowest S on the grid"), report.Number(lowest))
	table.Add(report.Text("critical value"), report.Number(s.Critical))
	return table
}

// Figure draws S against risk aversion, and beside it the joint set unless that
// is empty.
func (s *SSet) Figure() report.Figure {
	var gammas, statistics, lower, upper []float64
	joint := false
	for _, slice := range s.Slices {
		betas := Interval{math.NaN(), math.NaN()}
		if slice.S <= s.JointCritical {
			betas, joint = slice.Betas, true
		}
		gammas, statistics = append(gammas, slice.Gamma), append(statistics, slice.S)
		lower, upper = append(lower, betas.Lower), append(upper, betas.Upper)
	}
	profile := report.Lines("The set for γ lies under the line", gammas, report.Line{Name: "S at the best β", Y: statistics}).
		WithAxes("risk aversion γ", "S statistic")
	profile.Rules = []report.Rule{{Name: fmt.Sprintf("%.4g%% critical value", 100*s.Level), At: s.Critical}}
	const title = "Stock-Wright confidence set"
	if !joint {
		profile.Title = title + ": empty in this range"
		return profile.WithWarnings(s.Warnings...)
	}
	region := report.Figure{
		Title: "The joint set",
		Bands: []report.Band{{Name: "not rejected", X: gammas, Lower: lower, Upper: upper}},
		Lines: []report.Line{{Name: "estimate", X: []float64{s.Gamma}, Y: []float64{s.Beta}, Style: report.Points}},
	}
	return report.Panels(title, profile, region.WithAxes("risk aversion γ", "discount factor β (per period)")).WithWarnings(s.Warnings...)
}

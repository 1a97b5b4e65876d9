package chart

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg"
	"pgregory.net/rapid"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

var (
	anyNumber = rapid.OneOf(rapid.Float64(), rapid.Float64Range(-3, 3), rapid.Float64Range(1990, 1992),
		rapid.SampledFrom([]float64{0, 1, 0.3, 0.30000000000000004, 1 + 1e-11, 1e300, 5e-324, 1e-300, math.MaxFloat64, -math.MaxFloat64, nan, inf, -inf}))
	anyLabel = rapid.OneOf(rapid.Just(""), rapid.StringOfN(rapid.RuneFrom([]rune("Wai γ≥<&\"\n\x00中")), 0, 30, -1),
		rapid.SampledFrom([]string{"S&P 500", strings.Repeat("W", 700), strings.Repeat("a long label ", 25), "\xff"}))
)

// anyValues often keeps to a narrow range about any number.
func anyValues(t *rapid.T, n int) []float64 {
	if rapid.Bool().Draw(t, "narrow") {
		centre, spread := anyNumber.Draw(t, "centre"), math.Pow10(rapid.IntRange(-17, 1).Draw(t, "spread"))
		return apply(rapid.SliceOfN(rapid.Float64Range(-1, 1), n, n).Draw(t, "values"), func(v float64) float64 { return centre * (1 + spread*v) })
	}
	return rapid.SliceOfN(anyNumber, n, n).Draw(t, "values")
}

func anyAxis(t *rapid.T) report.Axis {
	kind := rapid.IntRange(0, 2).Draw(t, "kind")
	axis := report.Axis{Label: anyLabel.Draw(t, "label"), Log: kind == 1, Dates: kind == 2}
	if rapid.IntRange(0, 2).Draw(t, "fixed") == 2 {
		ends := anyValues(t, 2)
		axis.Min, axis.Max = ends[0], ends[1]
	}
	return axis
}

func anyGrid(t *rapid.T, n int, axis report.Axis) []float64 {
	grid := slices.DeleteFunc(anyValues(t, n), func(v float64) bool { return !check.IsFinite(position(axis, v)) })
	slices.Sort(grid)
	if rapid.Bool().Draw(t, "descending") {
		slices.Reverse(grid)
	}
	return slices.Compact(grid)
}

func anyPanel(t *rapid.T) report.Figure {
	f := report.Figure{Title: anyLabel.Draw(t, "title"), X: anyAxis(t), Y: anyAxis(t)}
	for range rapid.IntRange(0, 4).Draw(t, "series") {
		name, n := anyLabel.Draw(t, "name"), rapid.IntRange(0, 6).Draw(t, "points")
		switch rapid.IntRange(0, 4).Draw(t, "kind") {
		case 0:
			f.Lines = append(f.Lines, report.Line{Name: name, X: anyValues(t, n), Y: anyValues(t, n), Style: report.Style(rapid.IntRange(0, 4).Draw(t, "style"))})
		case 1:
			f.Bands = append(f.Bands, report.Band{Name: name, X: anyValues(t, n), Lower: anyValues(t, n), Upper: anyValues(t, n)})
		case 2:
			f.Histograms = append(f.Histograms, report.Histogram{Name: name, Values: anyValues(t, n), Bins: rapid.IntRange(0, 9).Draw(t, "bins"), Smooth: rapid.Bool().Draw(t, "smooth")})
		case 3:
			f.Rules = append(f.Rules, report.Rule{Name: name, At: anyNumber.Draw(t, "at"), Vertical: n%2 == 0})
		case 4:
			f.HeatMap = &report.HeatMap{Label: name, X: anyGrid(t, n, f.X), Y: anyGrid(t, 3, f.Y)}
			for range f.HeatMap.Y {
				f.HeatMap.Z = append(f.HeatMap.Z, anyValues(t, len(f.HeatMap.X)))
			}
		}
	}
	return f
}

func anyFigure(t *rapid.T) report.Figure {
	f := anyPanel(t)
	if more := rapid.IntRange(0, 3).Draw(t, "panels"); more > 1 {
		f = report.Panels(anyLabel.Draw(t, "title"), f)
		for range more {
			f.Panels = append(f.Panels, anyPanel(t))
		}
	}
	if rapid.IntRange(0, 3).Draw(t, "sized") == 3 {
		f.Width, f.Height = rapid.IntRange(0, 500).Draw(t, "width"), rapid.IntRange(0, 500).Draw(t, "height")
	}
	return f
}

func overlap(a, b vg.Rectangle) bool {
	const touch = 0.5
	return min(a.Max.X, b.Max.X)-max(a.Min.X, b.Min.X) > touch && min(a.Max.Y, b.Max.Y)-max(a.Min.Y, b.Min.Y) > touch
}

func TestLabelsStayOnThePageAndOffTheData(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		p, err := newPage(anyFigure(t))
		if err != nil {
			t.Fatal(err)
		}
		var r recorder
		p.draw(&r)
		onPage := func(at vg.Point) bool { return at.X >= 0 && at.X <= p.width && at.Y >= 0 && at.Y <= p.height }
		for _, m := range slices.Concat(r.strokes, r.fills) {
			if slices.ContainsFunc(m.points, func(at vg.Point) bool { return !onPage(at) }) {
				t.Fatalf("a path leaves the page: %v", m.points)
			}
		}
		for i, l := range r.texts {
			if !onPage(l.ink.Min) || !onPage(l.ink.Max) {
				t.Fatalf("%v leaves the page of %v by %v", l, p.width, p.height)
			}
			for _, other := range r.texts[:i] {
				if overlap(l.ink, other.ink) {
					t.Fatalf("%v covers %v", l, other)
				}
			}
			for _, row := range p.rows {
				if slices.ContainsFunc(row.panels, func(panel *panel) bool { return overlap(l.ink, panel.rectangle()) }) {
					t.Fatalf("%v covers a frame", l)
				}
			}
		}
	})
}

func TestAnyPanelEncodes(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		f := anyPanel(t)
		f.Width, f.Height = 300, 200
		encode := rapid.SampledFrom([]encoder{encodePNG, encodeSVG, encodePDF}).Draw(t, "format")
		if data, err := render(f, encode); err != nil || len(data) == 0 {
			t.Fatalf("%d bytes, %v", len(data), err)
		}
	})
}

func TestPanelsThatHoldThemselvesAreRefused(t *testing.T) {
	panels := make([]report.Figure, 2)
	panels[0].Panels, panels[1].Panels = panels, panels
	if _, err := PNG(panels[0]); !errors.Is(err, fault.ErrBadInput) {
		t.Errorf("got %v", err)
	}
}

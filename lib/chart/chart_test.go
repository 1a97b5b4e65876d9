package chart

import (
	"bytes"
	"encoding/xml"
	"errors"
	"image/color"
	"image/png"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

// ordinaryFigure is a curve with its band and the data behind it.
func ordinaryFigure() report.Figure {
	x := sample.Grid(-3, 3, 200)
	shifted := func(by float64) []float64 { return apply(x, func(v float64) float64 { return math.Sin(v) + by }) }
	f := report.Lines("β ≥ 0 and γ ≈ ∞", x, report.Line{Name: "estimate", Y: shifted(0)},
		report.Line{Name: "data", Y: normals(200), Style: report.Points}).WithAxes("S&P 500 <b> a_b", "σ ± (μ)")
	f.Bands = []report.Band{{Name: `<text style="x">`, X: x, Lower: shifted(-0.5), Upper: shifted(0.5)}}
	f.Histograms = []report.Histogram{{Values: []float64{2, -1, 0.5}}}
	return f
}

func saved(t *testing.T, f report.Figure, name string) (path string, data []byte) {
	t.Helper()
	path = filepath.Join(t.TempDir(), name)
	testkit.NoError(t, Save(f, path))
	data, err := os.ReadFile(path)
	testkit.NoError(t, err)
	return path, data
}

func TestSaveIsRepeatableAndLeavesTheFigureAlone(t *testing.T) {
	for name, start := range map[string]string{"f.png": "\x89PNG", "f.svg": "<?xml", "f.PDF": "%PDF"} {
		f := ordinaryFigure()
		_, first := saved(t, f, name)
		if !bytes.HasPrefix(first, []byte(start)) || !reflect.DeepEqual(f, ordinaryFigure()) {
			t.Errorf("%s starts with %q, or changed the figure", name, first[:5])
		}
		for via, copied := range testkit.RoundTrips(t, f) {
			if _, again := saved(t, copied, name); !bytes.Equal(first, again) {
				t.Errorf("%s differs after %s", name, via)
			}
		}
	}
}

func TestPNGIsSmallAndTrueToItsColors(t *testing.T) {
	data, err := PNG(ordinaryFigure())
	testkit.NoError(t, err)
	picture, err := png.Decode(bytes.NewReader(data))
	testkit.NoError(t, err)
	if size := picture.Bounds().Size(); size.X != 1440 || size.Y != 840 || len(data) > 80_000 {
		t.Errorf("%v pixels in %d bytes", size, len(data))
	}
	p, err := newPage(ordinaryFigure())
	testkit.NoError(t, err)
	exact, squares := rasterize(p), 0.0
	for y := range 840 {
		for x := range 1440 {
			a, b := exact.RGBAAt(x, y), picture.At(x, y).(color.RGBA)
			squares += math.Pow(float64(a.R)-float64(b.R), 2) + math.Pow(float64(a.G)-float64(b.G), 2) + math.Pow(float64(a.B)-float64(b.B), 2)
		}
	}
	testkit.Near(t, "root mean square error of a channel, of 255", math.Sqrt(squares/(3*1440*840)), 0, 0.5)
}

func TestTextStaysTextInSVG(t *testing.T) {
	f := ordinaryFigure()
	_, data := saved(t, f, "f.svg")
	texts := map[string]bool{}
	for decoder := xml.NewDecoder(bytes.NewReader(data)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			break
		}
		testkit.NoError(t, err)
		if text, ok := token.(xml.CharData); ok {
			texts[string(text)] = true
		}
	}
	for _, want := range []string{f.Title, f.X.Label, f.Y.Label, f.Bands[0].Name} {
		if !texts[want] {
			t.Errorf("no text %q", want)
		}
	}
}

func TestGreekSurvivesInPDF(t *testing.T) {
	if _, err := exec.LookPath("pdftotext"); err != nil {
		testkit.Missing(t, "pdftotext, from Poppler")
	}
	f := ordinaryFigure()
	path, _ := saved(t, f, "f.pdf")
	text, err := exec.Command("pdftotext", path, "-").CombinedOutput()
	testkit.NoError(t, err)
	for _, want := range []string{f.Title, f.X.Label, f.Y.Label} {
		if !bytes.Contains(text, []byte(want)) {
			t.Errorf("no %q in %s", want, text)
		}
	}
}

func TestTheFontHasTheSignsOfEconomics(t *testing.T) {
	const signs = "αβγδεϵζηθϑικλμνξπρστυφϕχψωΓΔΘΛΞΠΣΦΨΩ ≥≤≠≈±×−·√∞∑∏∫∂∈∼→←′″‖ℓ…–— R² gₜ₊₁ 10⁻⁵ f̂ x̄ x̃ ∘⊥⟨⟩∅⊤"
	for _, font := range []typeface{labelFont, titleFont} {
		for _, p := range font.wrap(signs, 5000).lines[0].pieces {
			if shown := withinFont(font.face(), p.text); shown != p.text {
				t.Errorf("%q shows as %q", p.text, shown)
			}
		}
	}
}

func TestErrorsNameTheCause(t *testing.T) {
	one, two := []float64{1}, []float64{1, 2}
	short := report.Lines("second", two, report.Line{Name: "f", Y: one})
	for want, f := range map[string]report.Figure{
		`Y of Lines[0] ("f") has 1 rows but its X has 2`: short,
		`Panels[1] ("second")`:                           report.Panels("", report.Figure{}, short),
		"Upper of Bands[0]":                              {Bands: []report.Band{{X: two, Lower: two}}},
		"Style 9":                                        {Lines: []report.Line{{Style: 9}}},
		"Bins of Histograms[0] is -1":                    {Histograms: []report.Histogram{{Bins: -1}}},
		"HeatMap.Z has 0 rows":                           {HeatMap: &report.HeatMap{X: one, Y: one}},
		"HeatMap.Z[0] has 2 rows":                        {HeatMap: &report.HeatMap{X: one, Y: one, Z: [][]float64{two}}},
		"HeatMap.X[2] is 2 after 3":                      {HeatMap: &report.HeatMap{X: []float64{1, 3, 2}}},
		"must lie above 0":                               {X: report.Axis{Log: true}, HeatMap: &report.HeatMap{X: []float64{0}}},
		"both Log and Dates":                             {X: report.Axis{Log: true, Dates: true}},
		"both Panels and data":                           {Panels: make([]report.Figure, 1), Rules: make([]report.Rule, 1)},
		"more than 64 panels":                            {Panels: make([]report.Figure, 65)},
		"Width is 1000000":                               {Width: 1e6},
		"would measure":                                  {Width: 4000, PanelColumns: 1, Panels: make([]report.Figure, 64)},
	} {
		_, err := PNG(f)
		testkit.Fails(t, err, fault.ErrBadInput, want)
	}
}

func TestAFailedSaveKeepsTheOldFile(t *testing.T) {
	path, before := saved(t, report.Figure{}, "f.svg")
	testkit.Fails(t, Save(report.Figure{Width: -1}, path), fault.ErrBadInput, "Width")
	testkit.Fails(t, Save(report.Figure{}, strings.TrimSuffix(path, "svg")+"jpg"), fault.ErrBadInput, ".png, .svg or .pdf")
	if after, err := os.ReadFile(path); err != nil || !bytes.Equal(before, after) {
		t.Errorf("the file changed (%v)", err)
	}
}

func BenchmarkPNG(b *testing.B) {
	x, y := sample.Grid(0, 1, 1e6), normals(1e6)
	for _, c := range []struct {
		name   string
		figure report.Figure
	}{
		{"ordinary", ordinaryFigure()},
		{"million-line", report.Lines("", x, report.Line{Y: y})},
		{"million-points", report.Lines("", x, report.Line{Y: y, Style: report.Points})},
	} {
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				data, err := PNG(c.figure)
				testkit.NoError(b, err)
				b.ReportMetric(float64(len(data))/1000, "kB")
			}
		})
	}
}

func TestWarningsOfAFigureAndItsPanelsAreDrawnOnce(t *testing.T) {
	panel := ordinaryFigure().WithWarnings("Shared doubt.")
	svg, err := render(report.Panels("Two", panel, panel.WithWarnings("Own doubt.")).WithWarnings("Shared doubt."), encodeSVG)
	testkit.NoError(t, err)
	for _, warning := range []string{"Warning: Shared doubt.", "Warning: Own doubt."} {
		if n := strings.Count(string(svg), warning); n != 1 {
			t.Errorf("%q is drawn %d times", warning, n)
		}
	}
}

func TestARugCountsWhatLiesBeyondTheAxis(t *testing.T) {
	figure := report.Lines("", []float64{0, 1}, report.Line{Y: []float64{0, 1}})
	figure.Rug = []float64{-3, 0.2, 0.7, 5}
	if c := newContent(figure); c.note != "Rows of data beyond the axis: 2." || c.x.contains(1.1) {
		t.Errorf("the note is %q, and the axis ends at %v", c.note, c.x.hi)
	}
}

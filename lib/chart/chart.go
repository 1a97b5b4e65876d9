// Package chart draws a [report.Figure].
package chart

import (
	"bytes"
	"path/filepath"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"github.com/pricingkernel/pricingkernel/internal/atomicfile"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

// PNG draws the figure with two pixels to each CSS pixel.
func PNG(f report.Figure) ([]byte, error) { return encode(f, "png") }

// Save writes the figure as .png, .svg or .pdf.
func Save(f report.Figure, path string) error {
	data, err := encode(f, strings.TrimPrefix(filepath.Ext(path), "."))
	if err != nil {
		return err
	}
	return atomicfile.Write(path, data, 0o644)
}

func encode(f report.Figure, format string) ([]byte, error) {
	p := plot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = f.Title, f.X.Label, f.Y.Label
	for _, line := range f.Lines {
		points := make(plotter.XYs, min(len(line.X), len(line.Y)))
		for i := range points {
			points[i] = plotter.XY{X: line.X[i], Y: line.Y[i]}
		}
		drawn, err := plotter.NewLine(points)
		if err != nil {
			return nil, err
		}
		p.Add(drawn)
	}
	writer, err := p.WriterTo(1080, 630, format)
	if err != nil {
		return nil, err
	}
	var out bytes.Buffer
	_, err = writer.WriteTo(&out)
	return out.Bytes(), err
}

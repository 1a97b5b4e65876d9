package chart_test

import (
	"bytes"
	"fmt"
	"image/png"
	"log"

	"github.com/pricingkernel/pricingkernel/lib/chart"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

func ExamplePNG() {
	figure := report.Lines("Marginal utility", []float64{1, 2, 4},
		report.Line{Name: "γ = 1", Y: []float64{1, 0.5, 0.25}},
		report.Line{Name: "γ = 2", Y: []float64{1, 0.25, 0.0625}, Style: report.Dashed},
	).WithAxes("consumption", "u′(c)")
	data, err := chart.PNG(figure)
	if err != nil {
		log.Fatal(err)
	}
	size, err := png.DecodeConfig(bytes.NewReader(data))
	fmt.Println(size.Width, size.Height, err)
	// Output: 1440 840 <nil>
}

func ExampleSave_unequalLengths() {
	figure := report.Lines("title", []float64{1, 2, 3}, report.Line{Name: "f", Y: []float64{1, 4}})
	fmt.Println(chart.Save(figure, "figure.pdf"))
	// Output: bad input: Y of Lines[0] ("f") has 2 rows but its X has 3; align them to the same length first
}

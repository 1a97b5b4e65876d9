package nb

import (
	"errors"
	"fmt"
	"os"
	"reflect"

	"github.com/janpfeifer/gonb/gonbui"

	"github.com/pricingkernel/pricingkernel/lib/report"
)

// Show displays each value in turn. A result or a series shows its summary
// table and then its figure; to see only one, pass fit.Summary() or
// fit.Figure(). An error shows as a message without stopping the cell. Anything
// else is printed, with numbers rounded to six digits.
//
// Outside a kernel, tables print as text, and a figure is saved as a PNG file in
// the temporary folder, whose name is printed.
func Show(values ...any) {
	for _, value := range values {
		Check(show(value))
	}
}

func show(value any) error {
	if v := reflect.ValueOf(value); v.Kind() == reflect.Pointer && v.IsNil() {
		return fmt.Errorf("there is nothing to show: the %T is nil; see the error that came with it", value)
	}
	switch value := value.(type) {
	case report.Table:
		tableDisplay(value).send()
	case *report.Table:
		return show(*value)
	case report.Figure:
		return showFigure(value)
	case *report.Figure:
		return show(*value)
	case error:
		errorDisplay(value).send()
	case float64, []float64, [][]float64:
		display{text: fmt.Sprintf("%.6g", value)}.send()
	default:
		return showResult(value)
	}
	return nil
}

func showResult(value any) error {
	if chained, ok := value.(interface{ Err() error }); ok && chained.Err() != nil {
		return chained.Err()
	}
	summarized, hasSummary := value.(interface{ Summary() report.Table })
	drawn, hasFigure := value.(interface{ Figure() report.Figure })
	if hasSummary {
		tableDisplay(summarized.Summary()).send()
	}
	if hasFigure {
		return showFigure(drawn.Figure())
	}
	if !hasSummary {
		display{text: fmt.Sprintf("%+v", value)}.send()
	}
	return nil
}

func showFigure(figure report.Figure) error {
	d, err := figureDisplay(figure)
	if err != nil {
		return err
	}
	if !gonbui.IsNotebook {
		file, err := os.CreateTemp("", "pricingkernel-figure-*.png")
		if err != nil {
			return err
		}
		_, err = file.Write(d.png)
		if err := errors.Join(err, file.Close()); err != nil {
			return err
		}
		d.text += " (saved as " + file.Name() + ")"
	}
	d.send()
	return nil
}

package nb

import (
	"errors"
	"fmt"
	"os"
	"reflect"
	"slices"

	"github.com/janpfeifer/gonb/gonbui"

	"github.com/pricingkernel/pricingkernel/lib/report"
)

// Show displays each value in turn. A result or a series shows its summary
// table and then its figure; to see only one, pass fit.Summary() or
// fit.Figure(). An error shows as a message without stopping the cell. Anything
// else is printed, with numbers rounded to six digits, and of a slice of more
// than 10,000 only the start. Given a call that returns a result and an error,
// it shows the result, or stops the cell with the error.
//
// Outside a kernel, tables print as text, and a figure is saved as a PNG file in
// the temporary folder, whose name is printed.
func Show(values ...any) {
	if len(values) == 2 && isEmptyResult(values[0]) { // as in Show(pspline.Fit(...)), when that fails
		err, _ := values[1].(error)
		Check(err)
	}
	if len(values) == 2 && values[1] == nil && isResult(values[0]) {
		values = values[:1]
	}
	for _, value := range values {
		Check(show(value))
	}
}

func isEmptyResult(value any) bool {
	v := reflect.ValueOf(value)
	return (v.Kind() == reflect.Pointer || v.Kind() == reflect.Struct) && v.IsZero()
}

func isResult(value any) bool {
	switch value.(type) {
	case report.Table, report.Figure, interface{ Summary() report.Table }, interface{ Figure() report.Figure }:
		return true
	}
	return false
}

// mostElements keeps a long slice from freezing the browser.
const mostElements = 10_000

func textDisplay(format string, value any) display {
	v := reflect.ValueOf(value)
	if _, isStringer := value.(fmt.Stringer); v.Kind() != reflect.Slice || isStringer || v.Len() <= mostElements {
		return display{text: fmt.Sprintf(format, value)}
	}
	const shown = 100
	return display{text: fmt.Sprintf(format+"\nThese are the first %d of %d. fmt.Println prints them all.", v.Slice(0, shown).Interface(), shown, v.Len())}
}

func show(value any) error {
	if v := reflect.ValueOf(value); v.Kind() == reflect.Pointer && v.IsNil() {
		return fmt.Errorf("there is nothing to show: the %T is nil, as it is when the call that makes it has failed; put that call inside nb.Must to see why", value)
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
		textDisplay("%.6g", value).send()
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
	var table report.Table
	if hasSummary {
		table = summarized.Summary()
		tableDisplay(table).send()
	}
	if hasFigure {
		return showFigure(without(drawn.Figure(), table.Warnings))
	}
	if !hasSummary {
		textDisplay("%+v", value).send()
	}
	return nil
}

// without drops from a figure the warnings that stand just above it.
func without(figure report.Figure, shown []string) report.Figure {
	figure.Warnings = slices.DeleteFunc(slices.Clone(figure.Warnings), func(w string) bool { return slices.Contains(shown, w) })
	figure.Panels = slices.Clone(figure.Panels)
	for i, panel := range figure.Panels {
		figure.Panels[i] = without(panel, shown)
	}
	return figure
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

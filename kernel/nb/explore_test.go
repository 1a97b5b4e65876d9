package nb

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

func TestImpossibleSliders(t *testing.T) {
	for message, slider := range map[string]*Slider{
		"nil":               nil,
		"Min must be below": {Min: 1, Max: 1},
		"both finite":       {Max: math.Inf(1)},
		"set Value":         {Min: 1, Max: 2},
		"logarithmic":       {Max: 1, Log: true},
		"Step":              {Max: 1, Step: -1},
	} {
		testkit.Fails(t, slider.validate(), nil, message)
	}
}

func TestPositionsPassedDuringARedrawAreSkipped(t *testing.T) {
	reports, kernel := io.Pipe()
	go fmt.Fprint(kernel, `{}`)
	live, latest := positions(reports)
	// Each write returns once the one before it has been dealt with.
	for _, report := range []string{`{"values":[1]}`, `{"values":[2]}`, `{"values":[3]}`, "\n"} {
		fmt.Fprint(kernel, report)
	}
	testkit.NoError(t, kernel.Close())
	if got := (<-latest).Values; !live || !slices.Equal(got, []float64{3}) {
		t.Errorf("got %v", got)
	}
	if _, open := <-latest; open {
		t.Error("the sliders did not end with the connection")
	}
	if live, _ := positions(strings.NewReader("")); live {
		t.Error("sliders that the kernel forbade are live")
	}
}

func TestAFailedRedrawIsAnErrorAndNotAnExit(t *testing.T) {
	impossible := errors.New("impossible")
	for _, draw := range []func() (report.Figure, error){
		func() (report.Figure, error) { return report.Figure{}, impossible },
		func() (report.Figure, error) { return Must(report.Figure{}, impossible), nil },
		func() (report.Figure, error) { panic("impossible") },
	} {
		_, err := explorer{draw: draw}.render()
		testkit.Fails(t, err, nil, "impossible")
	}
}

func TestLabelsStayText(t *testing.T) {
	sliders := []*Slider{{Label: "</script><b>", Max: 1}}
	live, err := controls("kernel", "id", sliders)
	testkit.NoError(t, err)
	for _, d := range []display{live, explorer{sliders: sliders}.caption(runAlone), errorDisplay(errors.New("<b>"))} {
		if strings.Contains(d.html, "<b>") {
			t.Errorf("markup survives in %s", d.html)
		}
	}
}

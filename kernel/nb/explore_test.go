package nb

import (
	"errors"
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

func TestTheLatestPositionWinsWhateverTheOrderOfArrival(t *testing.T) {
	p := &page{changed: make(chan struct{}, 1)}
	for _, message := range []string{`{"serial":1,"values":[1]}`, `{"serial":3,"values":[3]}`, `{"serial":2,"values":[2]}`, `junk`} {
		p.receive(message)
	}
	if got := p.latest().Values; !slices.Equal(got, []float64{3}) || len(p.changed) != 1 {
		t.Errorf("got %v with %d redraws due", got, len(p.changed))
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
	live, err := controls("id", sliders)
	testkit.NoError(t, err)
	for _, d := range []display{live, explorer{sliders: sliders}.caption(), errorDisplay(errors.New("<b>"))} {
		if strings.Contains(d.html, "<b>") {
			t.Errorf("markup survives in %s", d.html)
		}
	}
}

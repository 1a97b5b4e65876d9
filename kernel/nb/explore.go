package nb

import (
	"errors"
	"fmt"
	"html"
	"os"
	"strings"
	"time"

	"github.com/janpfeifer/gonb/gonbui"
	"github.com/janpfeifer/gonb/gonbui/protocol"

	"github.com/pricingkernel/pricingkernel/lib/report"
)

// Explore shows draw's figure under sliders, and draws it again whenever one
// moves. The function reads each slider's Value:
//
//	gamma := &nb.Slider{Label: "risk aversion", Min: 0, Max: 10, Value: 2.5}
//	nb.Explore(func() (report.Figure, error) {
//		fit, err := pspline.Fit(growth.Values, utility.CRRA{Beta: 0.96, Gamma: gamma.Value}, pspline.Options{})
//		if err != nil {
//			return report.Figure{}, err
//		}
//		return fit.Figure(), nil
//	}, gamma)
//
// An error is shown in place of the figure until the sliders move on. They stay
// live until the reader presses Done, runs another cell, interrupts the kernel,
// or leaves them alone for ten minutes; the last figure stays. Without a browser,
// and in "Run All", Explore draws the figure once and returns.
func Explore(draw func() (report.Figure, error), sliders ...*Slider) {
	if draw == nil {
		Check(errors.New("nb.Explore needs a function to draw"))
	}
	for _, slider := range sliders {
		Check(slider.validate())
	}
	e := explorer{draw: draw, sliders: sliders, id: gonbui.UniqueId()}
	// Only a kernel that a Jupyter server started has an id, and so a browser.
	if !gonbui.IsNotebook || os.Getenv(protocol.GONB_JUPYTER_KERNEL_ID_ENV) == "" || len(sliders) == 0 {
		e.caption().send()
		Show(Must(draw()))
		return
	}
	e.caption().sendAs(e.id)
	e.redraw()
	e.follow()
	e.caption().sendAs(e.id)
}

type explorer struct {
	draw    func() (report.Figure, error)
	sliders []*Slider
	id      string
}

// How long to wait for the page: to answer at all, to repeat that it is still
// open (a hidden tab may do so only once a minute), and to move a slider.
const (
	greetingTimeout = 3 * time.Second
	silenceTimeout  = 90 * time.Second
	idleTimeout     = 10 * time.Minute
)

// follow shows the sliders and redraws at their latest position until they end.
func (e explorer) follow() {
	page := openPage(e.id)
	defer page.close()
	Must(controls(e.id, e.sliders)).sendAs(e.id)

	silence, idle := time.NewTimer(greetingTimeout), time.NewTimer(idleTimeout)
	for {
		select {
		case <-Context().Done():
			return
		case <-silence.C:
			return
		case <-idle.C:
			return
		case <-page.changed:
			state := page.latest()
			if e.move(state.Values) {
				e.redraw()
				idle.Reset(idleTimeout)
			}
			if state.Done {
				return
			}
			silence.Reset(silenceTimeout)
		}
	}
}

func (e explorer) move(values []float64) (moved bool) {
	for i, slider := range e.sliders[:min(len(e.sliders), len(values))] {
		value := min(max(values[i], slider.Min), slider.Max)
		moved = moved || value != slider.Value
		slider.Value = value
	}
	return moved
}

func (e explorer) redraw() {
	d, err := e.render()
	if err != nil {
		d = errorDisplay(err)
	}
	d.sendAs(e.id + "-figure")
}

func (e explorer) render() (d display, err error) {
	redrawing.Store(true)
	defer func() {
		redrawing.Store(false)
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v", cause)
		}
	}()
	figure, err := e.draw()
	if err != nil {
		return d, err
	}
	return figureDisplay(figure)
}

// caption stands in for the sliders when they are not live.
func (e explorer) caption() display {
	var settings []string
	for _, slider := range e.sliders {
		settings = append(settings, fmt.Sprintf("%s = %.6g", slider.Label, slider.Value))
	}
	text := "Drawn at " + strings.Join(settings, ", ") + ". Run this cell by itself in Jupyter to move the sliders."
	return display{text: text, html: "<em>" + html.EscapeString(text) + "</em>"}
}

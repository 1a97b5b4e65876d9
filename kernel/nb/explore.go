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

	"github.com/pricingkernel/pricingkernel/kernel/internal/link"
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
	kernel := os.Getenv(protocol.GONB_JUPYTER_KERNEL_ID_ENV)
	hasPage := gonbui.IsNotebook && kernel != "" && len(sliders) > 0
	if hasPage && link.Present() {
		e.caption(runAlone).sendAs(e.id)
		e.redraw()
		e.caption(e.follow(kernel)).sendAs(e.id)
		return
	}
	advice := runAlone
	if hasPage {
		advice = oldKernel
	}
	e.caption(advice).send()
	Show(Must(draw()))
}

// What a caption says about sliders that are not live.
const (
	runAlone  = "Run this cell by itself in Jupyter to move the sliders."
	noAnswer  = "The sliders could not reach the kernel. They need JupyterLab or Jupyter Notebook, with this cell in view."
	oldKernel = "To move the sliders, run `pricingkernel install` and restart the kernel."
)

type explorer struct {
	draw    func() (report.Figure, error)
	sliders []*Slider
	id      string
}

// How long to wait for the page: to answer at all, and to move a slider.
const (
	greetingTimeout = 15 * time.Second
	idleTimeout     = 10 * time.Minute
)

// follow shows the sliders and redraws at their latest position until they end.
// The kernel ends them, or forbids them, as soon as another cell is waiting.
func (e explorer) follow(kernel string) (advice string) {
	reports := Must(link.Ask(link.Request{Sliders: e.id}))
	defer func() { _ = reports.Close() }() // nothing more is to be read
	live, latest := positions(reports)
	if !live {
		return runAlone
	}
	Must(controls(kernel, e.id, e.sliders)).sendAs(e.id)

	advice = noAnswer
	for patience := time.NewTimer(greetingTimeout); ; patience.Reset(idleTimeout) {
		select {
		case <-Context().Done():
			return runAlone
		case <-patience.C:
			return advice
		case position, open := <-latest:
			if advice = runAlone; !open {
				return advice
			} else if e.move(position.Values) {
				e.redraw()
			}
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
func (e explorer) caption(advice string) display {
	var settings []string
	for _, slider := range e.sliders {
		settings = append(settings, fmt.Sprintf("%s = %.6g", slider.Label, slider.Value))
	}
	text := "Drawn at " + strings.Join(settings, ", ") + ". " + advice
	return display{text: text, html: "<em>" + html.EscapeString(text) + "</em>"}
}

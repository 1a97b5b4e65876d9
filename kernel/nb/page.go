package nb

import (
	_ "embed" // for the sliders' script
	"encoding/json"
	"fmt"
	"sync"

	"github.com/janpfeifer/gonb/gonbui"
	"github.com/janpfeifer/gonb/gonbui/protocol"
)

//go:embed sliders.js
var slidersScript string

// controls is the live sliders. Labels reach the script as JSON, in which Go
// escapes angle brackets, and the page as text.
func controls(id string, sliders []*Slider) (display, error) {
	var tracks []track
	for _, slider := range sliders {
		tracks = append(tracks, slider.track())
	}
	settings, err := json.Marshal(tracks)
	return display{
		text: "Sliders",
		html: fmt.Sprintf(`<div id="sliders-%s"></div><script>(%s)(%q, %s)</script>`, id, slidersScript, id, settings),
	}, err
}

// pageState is the whole state of the sliders. Messages may overtake each
// other, so each is numbered.
type pageState struct {
	Serial int
	Values []float64
	Done   bool
}

// page keeps the latest state that the browser has sent.
type page struct {
	address string
	changed chan struct{}
	mu      sync.Mutex
	state   pageState
}

// openPage subscribes by hand: gonb's comms package can deadlock when a value
// arrives just after the last listener has left.
func openPage(id string) *page {
	p := &page{address: "/pricingkernel/" + id, changed: make(chan struct{}, 1)}
	others := gonbui.OnCommValueUpdate
	gonbui.OnCommValueUpdate = func(message *protocol.CommValue) {
		if text, ok := message.Value.(string); ok && message.Address == p.address {
			p.receive(text)
		} else if others != nil {
			others(message)
		}
	}
	p.subscribe(true)
	return p
}

func (p *page) receive(text string) {
	var state pageState
	p.mu.Lock()
	defer p.mu.Unlock()
	if json.Unmarshal([]byte(text), &state) != nil || state.Serial <= p.state.Serial {
		return
	}
	p.state = state
	select {
	case p.changed <- struct{}{}:
	default: // a redraw is already due, and will see this state
	}
}

func (p *page) latest() pageState {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.state
}

func (p *page) close() { p.subscribe(false) }

func (p *page) subscribe(on bool) {
	gonbui.SendData(&protocol.DisplayData{Data: map[protocol.MIMEType]any{
		protocol.MIMECommSubscribe: &protocol.CommSubscription{Address: p.address, Unsubscribe: !on},
	}})
	awaitKernel()
}

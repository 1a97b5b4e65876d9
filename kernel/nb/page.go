package nb

import (
	_ "embed" // for the sliders' script
	"encoding/json"
	"fmt"
	"io"

	"github.com/pricingkernel/pricingkernel/kernel/internal/link"
)

//go:embed sliders.js
var slidersScript string

// controls is the live sliders. Labels reach the script as JSON, in which Go
// escapes angle brackets, and the page as text.
func controls(kernel, id string, sliders []*Slider) (display, error) {
	var tracks []track
	for _, slider := range sliders {
		tracks = append(tracks, slider.track())
	}
	settings, err := json.Marshal(tracks)
	return display{
		text: "Sliders",
		html: fmt.Sprintf(`<div id="sliders-%s"></div><script>(%s)(%q, %q, %s)</script>`, id, slidersScript, kernel, id, settings),
	}, err
}

// positions passes on what the kernel reports of the page, until it ends the
// sliders. A position that has not been taken gives way to the next.
func positions(reports io.Reader) (live bool, latest <-chan link.Position) {
	decoder, pending := json.NewDecoder(reports), make(chan link.Position, 1)
	if decoder.Decode(new(link.Position)) != nil {
		return false, nil
	}
	go func() {
		defer close(pending)
		for {
			var next link.Position
			if decoder.Decode(&next) != nil {
				return
			}
			select {
			case <-pending:
			default:
			}
			pending <- next
		}
	}()
	return true, pending
}

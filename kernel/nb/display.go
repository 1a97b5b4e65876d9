package nb

import (
	"bytes"
	"encoding/gob"
	"fmt"
	"html"
	"image/png"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/janpfeifer/gonb/gonbui"
	"github.com/janpfeifer/gonb/gonbui/protocol"

	"github.com/pricingkernel/pricingkernel/kernel/internal/incell"
	"github.com/pricingkernel/pricingkernel/kernel/internal/link"
	"github.com/pricingkernel/pricingkernel/lib/chart"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

// display is one output, in each form that a front end may choose from.
type display struct {
	text     string
	html     string
	png      []byte
	metadata map[string]any
}

// mostRows keeps a long table from freezing the browser.
const mostRows = 500

func tableDisplay(table report.Table) display {
	if total := len(table.Rows); total > mostRows {
		table.Rows = table.Rows[:mostRows]
		table.Warnings = append(slices.Clone(table.Warnings),
			fmt.Sprintf("Only the first %d of %d rows are shown. Save the table to see them all.", mostRows, total))
	}
	return display{text: table.String(), html: table.HTML()}
}

func errorDisplay(err error) display {
	text := "Error: " + err.Error()
	return display{text: text, html: `<pre style="white-space:pre-wrap;word-break:normal;border-left:3px solid #d55e00;padding-left:.6em">` + html.EscapeString(text) + `</pre>`}
}

// figureDisplay is shown at half its size in pixels, so that it stays sharp.
func figureDisplay(figure report.Figure) (display, error) {
	picture, err := chart.PNG(figure)
	if err != nil {
		return display{}, err
	}
	size, err := png.DecodeConfig(bytes.NewReader(picture))
	return display{
		text:     strings.TrimSpace("Figure: " + figure.Title),
		png:      picture,
		metadata: map[string]any{"image/png": map[string]any{"width": size.Width / 2, "height": size.Height / 2}},
	}, err
}

func init() { gob.Register(map[string]any{}) }

// send adds the display to the cell's output.
func (d display) send() { d.sendAs("") }

// sendAs replaces the earlier display with the same id, if there is one.
func (d display) sendAs(id string) {
	if !gonbui.IsNotebook {
		fmt.Println(strings.TrimRight(d.text, "\n"))
		return
	}
	data := map[string]any{"text/plain": d.text}
	if d.html != "" {
		data["text/html"] = d.html
	}
	if d.png != nil {
		data["image/png"] = d.png
	}
	shown := link.Display{Data: data, Metadata: d.metadata, ID: id}
	if !incell.Direct {
		sendThroughGonb(shown)
	} else if link.Show(shown) != nil {
		os.Exit(1) // the kernel has gone
	}
}

// sendThroughGonb is for a cell whose printed text takes that way too.
func sendThroughGonb(d link.Display) {
	data := map[protocol.MIMEType]any{}
	for kind, content := range d.Data {
		data[protocol.MIMEType(kind)] = content
	}
	// Printed text travels by another pipe: let it arrive first.
	time.Sleep(3 * time.Millisecond)
	gonbui.SendData(&protocol.DisplayData{Data: data, Metadata: d.Metadata, DisplayID: d.ID})
	awaitKernel() // the cell may end next, and gonb drops what it has not read
}

var kernelProcess = os.Getppid()

// awaitKernel returns when the kernel has read all that was sent. A kernel that
// has been shut down never will, and then the cell ends too.
func awaitKernel() {
	read := make(chan struct{})
	go func() {
		gonbui.Sync()
		close(read)
	}()
	for os.Getppid() == kernelProcess {
		select {
		case <-read:
			return
		case <-time.After(50 * time.Millisecond):
		}
	}
	os.Exit(1)
}

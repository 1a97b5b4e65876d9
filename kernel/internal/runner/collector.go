package runner

import (
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/pricingkernel/pricingkernel/kernel/internal/notebook"
)

// collector turns the messages of one execution into the cell's outputs.
type collector struct {
	cell     *notebook.Cell
	displays map[string]int // position of each output that can be updated
	idle     bool           // the kernel has finished the cell
	raised   bool
}

func (c *collector) add(received message) error {
	var content struct {
		notebook.Output
		State     string `json:"execution_state"`
		Transient struct {
			DisplayID string `json:"display_id"`
		} `json:"transient"`
	}
	if err := json.Unmarshal(received.content, &content); err != nil {
		return fmt.Errorf("the kernel sent a malformed %s: %w", received.kind, err)
	}
	output, outputs := content.Output, &c.cell.Outputs
	output.Type = received.kind
	switch received.kind {
	case "status":
		c.idle = content.State == "idle"
	case "stream":
		if last := len(*outputs) - 1; last >= 0 && (*outputs)[last].Name == output.Name {
			(*outputs)[last].Text += output.Text
			return nil
		}
		*outputs = append(*outputs, output)
	case "error":
		c.raised = true
		*outputs = append(*outputs, output)
	case "display_data", "update_display_data":
		output.Type = "display_data"
		c.display(output, content.Transient.DisplayID)
	case "execute_result":
		c.display(output, "")
	}
	return nil
}

func (c *collector) display(output notebook.Output, id string) {
	if output.Metadata == nil {
		output.Metadata = notebook.Object{}
	}
	output.SplitLines()
	if at, shown := c.displays[id]; shown {
		c.cell.Outputs[at] = output
		return
	}
	if id != "" {
		c.displays[id] = len(c.cell.Outputs)
	}
	c.cell.Outputs = append(c.cell.Outputs, output)
}

var colourCodes = regexp.MustCompile("\x1b\\[[0-9;]*m")

// failure is the compiler's or the program's message, if the cell failed.
func (c *collector) failure() error {
	if !c.raised {
		return nil
	}
	var text string
	for _, output := range c.cell.Outputs {
		// gonb reports a program's exit status twice.
		if said := output.PlainText(); (output.Name == "stderr" || output.Type == "error") && !strings.HasSuffix(text, said+"\n") {
			text += said
		}
	}
	return errors.New("\n" + strings.TrimSpace(colourCodes.ReplaceAllString(text, "")))
}

package runner

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/pricingkernel/pricingkernel/kernel/internal/notebook"
	"github.com/pricingkernel/pricingkernel/kernel/internal/wire"
)

// collector turns the messages of one execution into the cell's outputs.
type collector struct {
	cell     *notebook.Cell
	displays map[string]int // position of each output that can be updated
	raised   bool
}

func (c *collector) add(received wire.Message) error {
	var content struct {
		notebook.Output
		Transient struct {
			DisplayID string `json:"display_id"`
		} `json:"transient"`
	}
	if err := received.Read(&content); err != nil {
		return fmt.Errorf("the kernel sent %w", err)
	}
	output, outputs := content.Output, &c.cell.Outputs
	output.Type = received.Kind
	switch received.Kind {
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
		if output.Name == "stderr" || output.Type == "error" {
			text += output.PlainText()
		}
	}
	return errors.New("\n" + strings.TrimSpace(colourCodes.ReplaceAllString(text, "")))
}

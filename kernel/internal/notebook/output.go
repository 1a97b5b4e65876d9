package notebook

import (
	"encoding/base64"
	"encoding/json"
	"strings"
)

// Output is one thing that a cell printed, displayed or raised.
type Output struct {
	Data           Object          `json:"data,omitzero"`
	ErrorName      *string         `json:"ename,omitzero"`
	ErrorValue     *string         `json:"evalue,omitzero"`
	ExecutionCount json.RawMessage `json:"execution_count,omitzero"`
	Metadata       Object          `json:"metadata,omitzero"`
	Name           string          `json:"name,omitzero"` // of a stream
	Type           string          `json:"output_type"`
	Text           Text            `json:"text,omitzero"`
	Traceback      []string        `json:"traceback,omitzero"`
}

// PlainText is the output as a terminal would show it.
func (o Output) PlainText() string {
	if o.Type == "error" {
		return strings.Join(o.Traceback, "\n")
	}
	return string(o.Text) + o.text("text/plain")
}

// PNG is the output's picture, or nil.
func (o Output) PNG() []byte {
	picture, err := base64.StdEncoding.DecodeString(o.text("image/png"))
	if err != nil || len(picture) == 0 {
		return nil
	}
	return picture
}

// IsProgress reports the line that a progress bar leaves.
func (o Output) IsProgress() bool { return string(o.Metadata["pricingkernel"]) == `"progress"` }

// SplitLines stores the output's text as Jupyter does, a line at a time, so that
// a notebook's diffs stay readable.
func (o Output) SplitLines() {
	for mime := range o.Data {
		if !strings.HasPrefix(mime, "text/") {
			continue
		}
		if lines, err := Text(o.text(mime)).MarshalJSON(); err == nil {
			o.Data[mime] = lines
		}
	}
}

func (o Output) text(mime string) string {
	var text Text
	_ = json.Unmarshal(o.Data[mime], &text) // absent or not text: empty
	return string(text)
}

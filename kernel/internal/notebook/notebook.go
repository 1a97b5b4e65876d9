// Package notebook reads and writes Jupyter notebooks (nbformat 4), keeping
// whatever it does not itself use.
package notebook

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// Object is a JSON object whose members are kept as they were written.
type Object map[string]json.RawMessage

// MarshalJSON writes a missing object as {}, as the format requires.
func (o Object) MarshalJSON() ([]byte, error) {
	if o == nil {
		return []byte("{}"), nil
	}
	return encode(map[string]json.RawMessage(o), "")
}

// Notebook is a notebook file. Fields are in the order that Jupyter writes them.
type Notebook struct {
	Cells    []Cell `json:"cells"`
	Metadata Object `json:"metadata"`
	Major    int    `json:"nbformat"`
	Minor    int    `json:"nbformat_minor"`
}

// Cell is one cell of code or prose.
type Cell struct {
	Attachments    json.RawMessage `json:"attachments,omitzero"`
	Type           string          `json:"cell_type"`
	ExecutionCount json.RawMessage `json:"execution_count,omitzero"`
	ID             string          `json:"id,omitzero"`
	Metadata       Object          `json:"metadata"`
	Outputs        []Output        `json:"outputs,omitzero"`
	Source         Text            `json:"source"`
}

// IsCode reports a cell that the kernel runs.
func (c Cell) IsCode() bool { return c.Type == "code" }

// HasTag reports whether the cell carries a tag such as "raises-exception".
func (c Cell) HasTag(tag string) bool {
	var tags []string
	return json.Unmarshal(c.Metadata["tags"], &tags) == nil && slices.Contains(tags, tag)
}

// Text is a string that the format may store as a list of lines.
type Text string

// UnmarshalJSON reads a string or a list of lines.
func (t *Text) UnmarshalJSON(data []byte) error {
	var lines []string
	if json.Unmarshal(data, &lines) == nil {
		*t = Text(strings.Join(lines, ""))
		return nil
	}
	return json.Unmarshal(data, (*string)(t))
}

// MarshalJSON writes a list of lines, which keeps diffs readable.
func (t Text) MarshalJSON() ([]byte, error) {
	return encode(slices.AppendSeq([]string{}, strings.Lines(string(t))), "")
}

// Parse reads a notebook.
func Parse(data []byte) (*Notebook, error) {
	var n Notebook
	if err := json.Unmarshal(bytes.TrimPrefix(data, []byte("\ufeff")), &n); err != nil {
		return nil, fmt.Errorf("not a Jupyter notebook: %w", err)
	}
	switch {
	case n.Major == 0:
		return nil, errors.New("not a Jupyter notebook: it states no nbformat")
	case n.Major != 4 || n.Cells == nil:
		return nil, fmt.Errorf("not a notebook of format 4 with cells (its nbformat is %d); open and save it in Jupyter", n.Major)
	}
	return &n, nil
}

// Encode is the notebook's file.
func (n *Notebook) Encode() ([]byte, error) { return encode(n, " ") }

// Language is the programming language that the notebook declares, if any.
func (n *Notebook) Language() string {
	var spec struct{ Language string }
	_ = json.Unmarshal(n.Metadata["kernelspec"], &spec) // absent or malformed: none declared
	return strings.ToLower(spec.Language)
}

// SetMetadata stores a value in the notebook's metadata.
func (n *Notebook) SetMetadata(key string, value json.RawMessage) {
	if n.Metadata == nil {
		n.Metadata = Object{}
	}
	n.Metadata[key] = value
}

// ClearOutputs returns every code cell to its state before a run.
func (n *Notebook) ClearOutputs() {
	for i := range n.Cells {
		if cell := &n.Cells[i]; cell.IsCode() {
			cell.Outputs, cell.ExecutionCount = []Output{}, json.RawMessage("null")
		}
	}
}

func encode(value any, indent string) ([]byte, error) {
	var out bytes.Buffer
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", indent)
	err := encoder.Encode(value)
	return out.Bytes(), err
}

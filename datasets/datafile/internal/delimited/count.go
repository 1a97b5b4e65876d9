package delimited

import (
	"io"

	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/grid"
)

// cellCounter counts the cells of a text as it streams by, and fails at the limit.
type cellCounter struct {
	delimiter, previous byte
	quoted              bool
	cells               int
}

func (c *cellCounter) Write(text []byte) (int, error) {
	for _, b := range text {
		switch {
		case b == 0: // half of a character in UTF-16
			continue
		case b == '\n' || b == '\r':
			if c.quoted = false; c.delimiter != ' ' && c.previous != '\r' {
				c.cells++
			}
		case c.quoted:
		case c.delimiter == ' ' && b > ' ' && c.previous <= ' ', c.delimiter != ' ' && b == c.delimiter:
			c.cells++
		}
		c.previous, c.quoted = b, c.quoted != (b == '"')
	}
	if c.cells > grid.MaxCells {
		return 0, grid.ErrTooManyCells
	}
	return len(text), nil
}

// refuseTooManyCells needs no more memory than the head of the text.
func refuseTooManyCells(content grid.Content, head []byte) error {
	if content.Size <= grid.MaxCells {
		return nil
	}
	sample, _, err := decode(head)
	if err != nil {
		return err
	}
	stream, err := content.Open()
	if err == nil {
		_, delimiter := chooseDelimiter(sample)
		_, err = io.Copy(&cellCounter{delimiter: delimiter}, stream)
	}
	return err
}

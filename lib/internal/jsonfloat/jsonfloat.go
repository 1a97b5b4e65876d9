// Package jsonfloat carries NaN and infinities through JSON, which has neither,
// as the strings "NaN", "+Inf" and "-Inf".
package jsonfloat

import (
	"encoding/json"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Number is a float64 of any value.
type Number float64

// MarshalJSON implements [json.Marshaler].
func (n Number) MarshalJSON() ([]byte, error) { return appendNumber(nil, float64(n)), nil }

// UnmarshalJSON implements [json.Unmarshaler]. It reads null as NaN.
func (n *Number) UnmarshalJSON(data []byte) error {
	text := strings.Trim(string(data), `"`)
	if text == "null" {
		text = "NaN"
	}
	v, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return fmt.Errorf("%.40s is not a number", data)
	}
	*n = Number(v)
	return nil
}

// Numbers is a []float64 of any values.
type Numbers []float64

// MarshalJSON implements [json.Marshaler].
func (list Numbers) MarshalJSON() ([]byte, error) {
	if list == nil {
		return []byte("null"), nil
	}
	data := []byte{'['}
	for i, v := range list {
		if i > 0 {
			data = append(data, ',')
		}
		data = appendNumber(data, v)
	}
	return append(data, ']'), nil
}

// UnmarshalJSON implements [json.Unmarshaler].
func (list *Numbers) UnmarshalJSON(data []byte) error {
	var numbers []Number
	if err := json.Unmarshal(data, &numbers); err != nil || numbers == nil {
		return err
	}
	*list = make(Numbers, len(numbers))
	for i, n := range numbers {
		(*list)[i] = float64(n)
	}
	return nil
}

func appendNumber(data []byte, v float64) []byte {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return strconv.AppendQuote(data, strconv.FormatFloat(v, 'g', -1, 64))
	}
	return strconv.AppendFloat(data, v, 'g', -1, 64)
}

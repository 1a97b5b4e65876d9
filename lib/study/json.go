package study

import (
	"encoding/json"

	"github.com/pricingkernel/pricingkernel/lib/internal/jsonfloat"
)

type plainResult Result

// resultJSON carries the values of failed replications, which JSON has no
// number for.
type resultJSON struct {
	plainResult
	Values []jsonfloat.Numbers
}

// MarshalJSON implements [json.Marshaler].
func (r Result) MarshalJSON() ([]byte, error) {
	wire := resultJSON{plainResult: plainResult(r)}
	for _, row := range r.Values {
		wire.Values = append(wire.Values, row)
	}
	return json.Marshal(wire)
}

// UnmarshalJSON implements [json.Unmarshaler].
func (r *Result) UnmarshalJSON(data []byte) error {
	var wire resultJSON
	if err := json.Unmarshal(data, &wire); err != nil {
		return err
	}
	*r = Result(wire.plainResult)
	for _, row := range wire.Values {
		r.Values = append(r.Values, row)
	}
	return nil
}

// outcomeJSON leaves out the statistics, which may be NaN.
type outcomeJSON struct {
	Name   string
	Values []float64
	Failed int
}

// MarshalJSON implements [json.Marshaler].
func (o Outcome) MarshalJSON() ([]byte, error) {
	return json.Marshal(outcomeJSON{o.Name, o.Values, o.Failed})
}

// UnmarshalJSON implements [json.Unmarshaler].
func (o *Outcome) UnmarshalJSON(data []byte) error {
	var wire outcomeJSON
	if err := json.Unmarshal(data, &wire); err != nil {
		return err
	}
	*o = describe(wire.Name, wire.Values, wire.Failed)
	return nil
}

package report

import (
	"encoding/json"

	"github.com/pricingkernel/pricingkernel/lib/internal/jsonfloat"
)

// JSON has no NaN or infinity. Each wire method returns a view of its value, for
// reading and for writing, in which the fields that may hold them are replaced.

func (c *Cell) wire() any {
	type plain Cell
	return &struct {
		*plain
		Value, StdErr *jsonfloat.Number
	}{(*plain)(c), (*jsonfloat.Number)(&c.Value), (*jsonfloat.Number)(&c.StdErr)}
}

// MarshalJSON writes NaN and infinities as strings.
func (c Cell) MarshalJSON() ([]byte, error) { return json.Marshal(c.wire()) }

// UnmarshalJSON reads what [Cell.MarshalJSON] writes.
func (c *Cell) UnmarshalJSON(data []byte) error { return json.Unmarshal(data, c.wire()) }

func (a *Axis) wire() any {
	type plain Axis
	return &struct {
		*plain
		Min, Max *jsonfloat.Number
	}{(*plain)(a), (*jsonfloat.Number)(&a.Min), (*jsonfloat.Number)(&a.Max)}
}

// MarshalJSON writes NaN and infinities as strings.
func (a Axis) MarshalJSON() ([]byte, error) { return json.Marshal(a.wire()) }

// UnmarshalJSON reads what [Axis.MarshalJSON] writes.
func (a *Axis) UnmarshalJSON(data []byte) error { return json.Unmarshal(data, a.wire()) }

func (l *Line) wire() any {
	type plain Line
	return &struct {
		*plain
		X, Y *jsonfloat.Numbers
	}{(*plain)(l), (*jsonfloat.Numbers)(&l.X), (*jsonfloat.Numbers)(&l.Y)}
}

// MarshalJSON writes NaN and infinities as strings.
func (l Line) MarshalJSON() ([]byte, error) { return json.Marshal(l.wire()) }

// UnmarshalJSON reads what [Line.MarshalJSON] writes.
func (l *Line) UnmarshalJSON(data []byte) error { return json.Unmarshal(data, l.wire()) }

func (b *Band) wire() any {
	type plain Band
	return &struct {
		*plain
		X, Lower, Upper *jsonfloat.Numbers
	}{(*plain)(b), (*jsonfloat.Numbers)(&b.X), (*jsonfloat.Numbers)(&b.Lower), (*jsonfloat.Numbers)(&b.Upper)}
}

// MarshalJSON writes NaN and infinities as strings.
func (b Band) MarshalJSON() ([]byte, error) { return json.Marshal(b.wire()) }

// UnmarshalJSON reads what [Band.MarshalJSON] writes.
func (b *Band) UnmarshalJSON(data []byte) error { return json.Unmarshal(data, b.wire()) }

func (h *Histogram) wire() any {
	type plain Histogram
	return &struct {
		*plain
		Values *jsonfloat.Numbers
	}{(*plain)(h), (*jsonfloat.Numbers)(&h.Values)}
}

// MarshalJSON writes NaN and infinities as strings.
func (h Histogram) MarshalJSON() ([]byte, error) { return json.Marshal(h.wire()) }

// UnmarshalJSON reads what [Histogram.MarshalJSON] writes.
func (h *Histogram) UnmarshalJSON(data []byte) error { return json.Unmarshal(data, h.wire()) }

func (r *Rule) wire() any {
	type plain Rule
	return &struct {
		*plain
		At *jsonfloat.Number
	}{(*plain)(r), (*jsonfloat.Number)(&r.At)}
}

// MarshalJSON writes NaN and infinities as strings.
func (r Rule) MarshalJSON() ([]byte, error) { return json.Marshal(r.wire()) }

// UnmarshalJSON reads what [Rule.MarshalJSON] writes.
func (r *Rule) UnmarshalJSON(data []byte) error { return json.Unmarshal(data, r.wire()) }

type heatMapWire struct {
	Label string
	X, Y  jsonfloat.Numbers
	Z     []jsonfloat.Numbers
}

// MarshalJSON writes NaN and infinities as strings.
func (m HeatMap) MarshalJSON() ([]byte, error) {
	wire := heatMapWire{Label: m.Label, X: m.X, Y: m.Y}
	for _, row := range m.Z {
		wire.Z = append(wire.Z, row)
	}
	return json.Marshal(wire)
}

// UnmarshalJSON reads what [HeatMap.MarshalJSON] writes.
func (m *HeatMap) UnmarshalJSON(data []byte) error {
	var wire heatMapWire
	if err := json.Unmarshal(data, &wire); err != nil {
		return err
	}
	*m = HeatMap{Label: wire.Label, X: wire.X, Y: wire.Y}
	for _, row := range wire.Z {
		m.Z = append(m.Z, row)
	}
	return nil
}

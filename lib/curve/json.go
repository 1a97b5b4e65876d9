package curve

import (
	"encoding/json"

	"github.com/pricingkernel/pricingkernel/lib/internal/jsonfloat"
)

// wire is a view of the band whose edges may be infinite in JSON.
func (b *Band) wire() any {
	type plain Band
	return &struct {
		*plain
		Lower, Upper *jsonfloat.Numbers
	}{(*plain)(b), (*jsonfloat.Numbers)(&b.Lower), (*jsonfloat.Numbers)(&b.Upper)}
}

// MarshalJSON writes an infinite edge as a string.
func (b Band) MarshalJSON() ([]byte, error) { return json.Marshal(b.wire()) }

// UnmarshalJSON reads what [Band.MarshalJSON] writes.
func (b *Band) UnmarshalJSON(data []byte) error { return json.Unmarshal(data, b.wire()) }

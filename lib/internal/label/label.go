// Package label names the parameters and columns that users leave unnamed.
package label

import (
	"slices"
	"strconv"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
)

// Names returns a copy of the user's n distinct names, or prefix0, prefix1, ...
// if there are none.
func Names(given []string, n int, prefix string) ([]string, error) {
	if len(given) == 0 {
		names := make([]string, n)
		for i := range names {
			names[i] = prefix + strconv.Itoa(i)
		}
		return names, nil
	}
	if len(given) != n {
		return nil, check.BadInput("Names has %d entries; give %d, or none", len(given), n)
	}
	for i, name := range given {
		if slices.Contains(given[:i], name) {
			return nil, check.BadInput("Names has %q twice; each name must differ", name)
		}
	}
	return slices.Clone(given), nil
}

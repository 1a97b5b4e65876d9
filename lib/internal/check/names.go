package check

import (
	"slices"
	"strconv"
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
		return nil, BadInput("Names has %d entries; give %d, or none", len(given), n)
	}
	for i, name := range given {
		if slices.Contains(given[:i], name) {
			return nil, BadInput("Names has %q twice; each name must differ", name)
		}
	}
	return slices.Clone(given), nil
}

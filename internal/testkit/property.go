package testkit

import (
	"flag"
	"testing"

	"pgregory.net/rapid"
)

// Property checks a property on random inputs. They are the same on every run,
// unless the test is given -rapid.seed.
func Property(t *testing.T, property func(*rapid.T)) {
	t.Helper()
	if seed := flag.Lookup("rapid.seed"); seed.Value.String() == "0" {
		NoError(t, seed.Value.Set("1"))
	}
	rapid.Check(t, property)
}

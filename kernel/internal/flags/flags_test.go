package flags

import (
	"slices"
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
)

func TestFlagsMayFollowArguments(t *testing.T) {
	set := New("study", "")
	reps := set.Int("reps", 0, "")
	rest, err := Parse(set, []string{"a", "-reps", "7", "b", "--", "-c", "-d"})
	if err != nil || *reps != 7 || !slices.Equal(rest, []string{"a", "b", "-c", "-d"}) {
		t.Errorf("got %q, reps %d, %v", rest, *reps, err)
	}
	_, err = Parse(set, []string{"a", "-typo"})
	testkit.Fails(t, err, ErrUsage, "-typo", "study -h")
	testkit.Fails(t, ParseOnly(set, []string{"stray"}), ErrUsage, "stray")
}

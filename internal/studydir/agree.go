package studydir

import (
	"fmt"
	"math"
)

// Two kinds of processor round some operations differently, and an ill-posed
// problem magnifies that. In the study lucas-paper, AVX2 moves most outcomes in
// their last digits, a few by up to 8e-4, and now and then a count by one.
const (
	lastDigits     = 1e-9
	relativeSlack  = 5e-5
	magnifiedSlack = 2e-3 // where other outcomes differ in their last digits only
	absoluteSlack  = 1e-12
	outcomesPerTip = 20 // rounding may tip one outcome in so many over a threshold
)

// disagreement says how two computations of one replication differ by more than
// rounding. It is empty if they do not. mayBeTipped reports that they were
// rounded differently, and that so few outcomes differ that it may be the cause.
func disagreement(outcomes []string, a, b Row) (how string, mayBeTipped bool) {
	if (a.Failure == "") != (b.Failure == "") {
		return fmt.Sprintf("replication %d failed in only one of them (%s)", a.Rep, a.Failure+b.Failure), false
	}
	slack := relativeSlack
	for k := range outcomes {
		if x, y := a.Values[k], b.Values[k]; x != y && math.Abs(x-y) < lastDigits*math.Abs(x) {
			slack = magnifiedSlack
		}
	}
	differing := 0
	for k, name := range outcomes {
		if agree(a.Values[k], b.Values[k], slack) {
			continue
		}
		if differing++; differing == 1 {
			how = fmt.Sprintf("in replication %d, %s is %v against %v", a.Rep, name, a.Values[k], b.Values[k])
		}
	}
	return how, slack == magnifiedSlack && differing*outcomesPerTip <= len(outcomes)
}

func agree(x, y, slack float64) bool {
	if x == y || math.IsNaN(x) && math.IsNaN(y) {
		return true
	}
	return math.Abs(x-y) <= absoluteSlack+slack*min(math.Abs(x), math.Abs(y))
}

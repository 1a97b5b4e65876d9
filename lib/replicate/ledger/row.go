package ledger

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Status is the verdict on one figure.
type Status string

// The statuses, by the rule in the package comment.
const (
	Reproduces  Status = "reproduces"
	Close       Status = "close"
	Differs     Status = "differs"
	Unpublished Status = "unpublished"
)

// Basis is how the paper arrived at a figure.
type Basis int

// The bases of a published number.
const (
	Computed   Basis = iota // a formula, a solved model, or a very large simulation
	Estimated               // from data, whose vintage we cannot match
	Simulated               // a mean over a modest number of replications
	SingleDraw              // one simulated sample
)

// Reason says why a figure is shown but not counted.
type Reason string

// The reasons. A figure that counts has none.
const (
	Design     Reason = "design"     // a sample size, or a moment of an input: no method is at stake
	Duplicate  Reason = "duplicate"  // another row holds the same figure, or differs for the same one cause
	Calibrated Reason = "calibrated" // we chose a setting to match it
)

// Row is one line of the ledger.
type Row struct {
	Paper     string   `json:"paper"`
	Item      string   `json:"item"`
	Published *float64 `json:"published"` // nil where the paper prints no number
	Ours      float64  `json:"ours"`
	Status    Status   `json:"status"`
	Note      string   `json:"note"`

	Finding   string `json:"finding"`  // the claim of the paper that the row supports
	Unstated  bool   `json:"unstated"` // the paper omits a setting that the figure depends on
	Uncounted Reason `json:"uncounted,omitempty"`
}

// Claim is a published number and our value for it, not yet judged.
type Claim struct {
	Item string // such as "Table 5, 1962-1990, j=1, dy"
	// Published is the figure as printed, such as "0.0830" or "1.4e-8", since its
	// digits say how it was rounded. It is empty where the paper prints none.
	Published       string
	PublishedStdErr float64
	Basis           Basis

	Ours       float64
	OursStdErr float64 // Monte Carlo standard error, if ours is simulated
	Low, High  float64 // for SingleDraw: the 10th and 90th percentiles of our draws

	Note string // always shown: the data used, or how ours was computed
	Why  string // shown if the figure differs: what is known of the cause

	// These pass to the [Row].
	Finding   string
	Unstated  bool
	Uncounted Reason
}

// Judge applies the rule to a paper's claims. A value of ours that is not
// finite is an error.
func Judge(paper string, claims []Claim) (Ledger, error) {
	rows := make(Ledger, len(claims))
	for i, claim := range claims {
		row, err := claim.judge()
		if err != nil {
			return nil, fmt.Errorf("ledger of %s, %s: %w", paper, claim.Item, err)
		}
		row.Paper = paper
		rows[i] = row
	}
	return rows, nil
}

func (c Claim) judge() (Row, error) {
	row := Row{Item: c.Item, Ours: c.Ours, Status: Unpublished, Note: c.Note, Finding: c.Finding, Unstated: c.Unstated, Uncounted: c.Uncounted}
	if math.IsNaN(c.Ours) || math.IsInf(c.Ours, 0) {
		return row, fmt.Errorf("our value is %v", c.Ours)
	}
	if c.Published == "" {
		return row, nil
	}
	published, err := strconv.ParseFloat(c.Published, 64)
	if err != nil {
		return row, fmt.Errorf("reading the published number: %w", err)
	}
	row.Published = &published
	row.Status = c.status(published)
	if row.Status == Differs {
		row.Note = strings.TrimSpace(cmp.Or(c.Why, "The cause has not been looked into.") + " " + c.Note)
	}
	return row, nil
}

func (c Claim) status(published float64) Status {
	size, gap, digit := math.Abs(published), math.Abs(c.Ours-published), lastDigit(c.Published)
	whole := !strings.ContainsAny(c.Published, ".eE")
	count := whole && c.Ours == math.Trunc(c.Ours)
	switch {
	case published*c.Ours < 0:
		return Differs
	case gap <= digit/2, !whole && gap <= max(0.01*size, min(2*c.OursStdErr, 0.05*size)):
		return Reproduces
	case !count && gap <= max(digit, 0.05*size), c.withinThePapersNoise(published, gap):
		return Close
	}
	return Differs
}

func (c Claim) withinThePapersNoise(published, gap float64) bool {
	switch c.Basis {
	case Estimated:
		return gap <= cmp.Or(c.PublishedStdErr, 0.10*math.Abs(published))
	case Simulated:
		return gap <= 0.30*math.Abs(published)
	case SingleDraw:
		return c.Low <= published && published <= c.High
	}
	return false
}

// lastDigit is the place value of the last digit of a valid printed number.
func lastDigit(printed string) float64 {
	mantissa, exponent, _ := strings.Cut(strings.ToLower(printed), "e")
	_, decimals, _ := strings.Cut(mantissa, ".")
	power, _ := strconv.Atoi(exponent) // no exponent reads as 0
	return math.Pow10(power - len(decimals))
}

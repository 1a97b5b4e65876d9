package bootstrap

import (
	"cmp"
	"math"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/stream"
)

// Statistic computes one or more numbers from columns of data. It runs on
// several cores at once, so it must not write to anything shared; it may change
// the columns, which are a copy. An error, NaN or infinity fails the draw.
type Statistic func(columns [][]float64) ([]float64, error)

// Interval is a kind of confidence interval; see the package comment.
type Interval int

// The kinds of interval.
const (
	Percentile Interval = iota
	Basic
	Studentized
)

// String names the interval as summaries print it.
func (i Interval) String() string {
	return check.Enum(i, "percentile", "basic", "studentized")
}

func (i Interval) validate() error {
	if i < Percentile || i > Studentized {
		return check.BadInput("Interval is %d; use bootstrap.Percentile, Basic or Studentized", int(i))
	}
	return nil
}

// Options adjust [Run]. The zero value is 999 stationary draws with a chosen
// block length, and 95% percentile intervals.
type Options struct {
	Method Method
	// Block is the mean block length, a whole number for Circular. Left at 0,
	// it is the largest [BlockLength] of the columns.
	Block float64
	Draws int
	Seed  uint64

	Interval Interval
	Level    float64
	// StdErr gives the standard errors of the statistic, for Studentized
	// intervals. Without it they come from 50 more draws within each draw.
	StdErr Statistic
	// Names labels the statistic's values. The default is value0, value1, ...
	Names []string
}

const (
	innerDraws = 50
	// maxValues bounds draws × values, and with it the memory asked for.
	maxValues = 50_000_000
)

// resolve fills in the defaults for these columns.
func (o Options) resolve(columns [][]float64) (Options, error) {
	o.Draws, o.Level, o.Seed = cmp.Or(o.Draws, 999), cmp.Or(o.Level, 0.95), stream.Seed(o.Seed)
	err := check.First(o.Method.validate(), o.Interval.validate(), check.Level(o.Level), check.Count("Draws", o.Draws, 2, 10_000_000))
	if err != nil {
		return o, err
	}
	n := len(columns[0])
	switch {
	case o.Method == IID && o.Block != 0 && o.Block != 1:
		return o, check.BadInput("Block is %v, but IID draws single rows; leave it out or use another Method", o.Block)
	case o.Method == IID:
		o.Block = 1
	case o.Block == 0:
		o.Block, err = chooseBlock(columns, o.Method)
	case !(o.Block >= 1 && o.Block < float64(n)):
		return o, check.BadInput("Block is %v; it must be at least 1 and below the %d rows", o.Block, n)
	case o.Method == Circular && o.Block != math.Floor(o.Block):
		return o, check.BadInput("Block is %v; for Circular it must be a whole number", o.Block)
	}
	return o, err
}

func chooseBlock(columns [][]float64, method Method) (block float64, err error) {
	if n := len(columns[0]); n < minBlockRows {
		return 0, check.BadInput("%d rows are too few to choose a block length; set Block, or use IID", n)
	}
	for _, column := range columns {
		length, err := BlockLength(column, method)
		if err != nil {
			return 0, err
		}
		block = max(block, length)
	}
	if method == Circular {
		block = math.Round(block)
	}
	return block, nil
}

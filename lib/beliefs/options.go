package beliefs

import (
	"cmp"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/euler"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// System says what the sentiments are about.
type System int

// The systems of beliefs.
const (
	SystemR System = iota // the mean return
	SystemC               // mean consumption growth
)

// String is "system R" or "system C".
func (s System) String() string {
	return check.Enum(s, "system R", "system C")
}

// variable names what the system is about.
func (s System) variable() string {
	if s == SystemC {
		return "log consumption growth"
	}
	return "log return"
}

// Method says where the preferences come from, which decides what a test can
// detect. Those that are fitted use two-step GMM.
type Method int

// The sources of the preferences.
const (
	// Automatic is Given if Prefs is set, and otherwise Bill.
	Automatic Method = iota
	// Bill fits them to the bill's return on all rows. Sentiments about stock
	// returns leave that equation alone, so a test can detect a lasting bias.
	Bill
	// Given takes Options.Prefs as known.
	Given
	// Paper fits them to the return in the window. A test then detects a break
	// in mean returns, but not a lasting bias.
	Paper
	// AllRows fits them to the return on all rows. A test then detects nothing.
	AllRows
	// EarlierRows fits them to the return before the window, and is like Paper.
	EarlierRows
)

// String describes the source as summaries print it.
func (m Method) String() string {
	return check.Enum(m, "automatic", "the bill, all rows", "given", "the window (the paper)", "all rows", "rows before the window")
}

// Options adjust [Fit]. The zero value is system R with preferences from the
// bill and one lag.
type Options struct {
	System System
	Method Method
	Prefs  utility.CRRA // known preferences, in place of fitted ones
	// InstrumentLags of growth and of the return serve as regressors and as
	// instruments; 0 means 1.
	InstrumentLags int
	// Lags is an older name of InstrumentLags.
	//
	// Deprecated: elsewhere Lags are those of a long-run covariance. Use InstrumentLags.
	Lags int
	// Window is the number of last rows in which beliefs are observed; 0 means
	// a seventh of the sample.
	Window int
	// ConstantVariance uses the residual covariance at every date.
	ConstantVariance bool
}

// resolve fills in the defaults. The Method stays Automatic only for given
// beliefs without preferences, which they can be tested without.
func (o Options) resolve(data Data) (Options, error) {
	lags, err := euler.Lags(o.InstrumentLags, o.Lags, 100)
	if err != nil {
		return o, err
	}
	// Only one name is kept, so that these options can be passed again.
	o.InstrumentLags, o.Lags, o.Window = 0, lags, cmp.Or(o.Window, len(data.Growth)/7)
	given := o.Prefs != utility.CRRA{}
	if o.Method == Automatic && given {
		o.Method = Given
	} else if o.Method == Automatic && (data.Bill != nil || data.Beliefs == nil) {
		o.Method = Bill
	}
	switch {
	case o.System != SystemR && o.System != SystemC:
		return o, check.BadInput("System is %d; use beliefs.SystemR or SystemC", int(o.System))
	case o.Method < Automatic || o.Method > EarlierRows:
		return o, check.BadInput("Method is %d; use one of the named constants, such as beliefs.Paper", int(o.Method))
	case o.Method == Given:
		if err := o.Prefs.Validate(); err != nil {
			return o, err
		}
	case given:
		return o, check.BadInput("Prefs is set, but Method asks for them to be fitted; leave one out")
	case o.Method == Bill && data.Bill == nil:
		return o, check.BadInput("Data.Bill is missing; give the bill's gross real return, or set Options.Prefs, or set Method to beliefs.Paper (which cannot detect a lasting bias)")
	}
	return o, o.checkSizes(data)
}

func (o Options) checkSizes(data Data) error {
	rows, instruments := len(data.Growth)-o.Lags, 1+2*o.Lags
	least, regressors := minWindow, instruments+len(data.Conditioning)
	if o.Method == Paper || o.Method == EarlierRows {
		least = max(least, 2*instruments)
	}
	if rows < max(2*least, 4*regressors) {
		return check.BadInput("%d rows are too few for %d regressors and a window; give at least %d, or use fewer InstrumentLags", len(data.Growth), regressors, max(2*least, 4*regressors)+o.Lags)
	}
	return check.Count("Window (by default a seventh of the rows)", o.Window, least, rows-least)
}

// minWindow is the fewest rows from which a block length can be chosen.
const minWindow = 12

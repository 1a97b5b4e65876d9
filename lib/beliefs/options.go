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
	SystemR System = iota // the mean of each return
	SystemC               // mean consumption growth
	// SystemV is about the variance of each log return, with its mean and its
	// covariance with growth held. A return's own Euler equation says little about
	// that; an option's, given in a [Model], says much.
	SystemV
	// SystemCR is about both kinds of mean. The risky assets leave it one equation
	// short, so it needs the bill, about whose return there is no sentiment, and Prefs.
	SystemCR
)

// String is "system R", "system C" and so on.
func (s System) String() string {
	return check.Enum(s, "system R", "system C", "system V", "system CR")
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

// Learning says how investors estimate the stationary measure (the paper's λₜ).
// It decides which of the scores in its appendix C.2 is tested.
type Learning int

// The ways to learn. All but the first use only outcomes known at the time.
const (
	// WholeSample is least squares on all rows: the econometrician's score, and Sᵃ⁴.
	WholeSample Learning = iota
	// LeastSquares is fitted afresh in each period of the window: the agent's score Sᵃ².
	LeastSquares
	// LeastDeviations is the same, with the means fitted by least absolute
	// deviations. The variances are fitted to its residuals by least squares.
	LeastDeviations
	// BeforeWindow is least squares as it stood when the window began: the score Sᵃ³.
	BeforeWindow
)

// String describes the way as summaries print it.
func (l Learning) String() string {
	return check.Enum(l, "the whole sample", "the past, by least squares", "the past, by least deviations", "rows before the window")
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
	// Horizon is the K of beliefs about growth and returns compounded over the next
	// K periods; 0 means 1. Preferences are still those of one period.
	Horizon  int
	Learning Learning
	// Model replaces the normal family, the Euler equation of power utility, or both.
	Model *Model
}

// resolve fills in the defaults. The Method stays Automatic only for given
// beliefs without preferences, and for a Model's own Euler function.
func (o Options) resolve(data Data) (Options, error) {
	lags, err := euler.Lags(o.InstrumentLags, o.Lags, 100)
	if err != nil {
		return o, err
	}
	// Only one name is kept, so that these options can be passed again.
	o.InstrumentLags, o.Lags, o.Window = 0, lags, cmp.Or(o.Window, len(data.Growth)/7)
	o.Horizon = cmp.Or(o.Horizon, 1)
	given := o.Prefs != utility.CRRA{}
	if err := o.checkSystem(data); err != nil {
		return o, err
	}
	if o.Model != nil {
		model := *o.Model
		model.Name, o.Model = cmp.Or(model.Name, "your own"), &model
	}
	if o.Method == Automatic && given {
		o.Method = Given
	} else if o.Method == Automatic && !o.Model.hasEuler() && (data.Bill != nil || data.Beliefs == nil) {
		o.Method = Bill
	}
	switch {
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

// checkSystem refuses beliefs that the options and data cannot pin down.
func (o Options) checkSystem(data Data) error {
	given := o.Prefs != utility.CRRA{}
	switch {
	case o.System < SystemR || o.System > SystemCR:
		return check.BadInput("System is %d; use beliefs.SystemR, SystemC, SystemV or SystemCR", int(o.System))
	case o.Learning < WholeSample || o.Learning > BeforeWindow:
		return check.BadInput("Learning is %d; use one of the named constants, such as beliefs.LeastSquares", int(o.Learning))
	case data.Beliefs != nil && (o.System > SystemC || o.Model != nil || len(data.Assets) > 0):
		return check.BadInput("Data.Beliefs gives one mean, of Return or of Growth; use it with SystemR or SystemC, and without Assets or a Model")
	case o.Model != nil && !o.Model.hasEuler() && !o.Model.hasFamily():
		return check.BadInput("Model has neither a Family nor an Euler function; give one, or leave Model out")
	case o.Model.hasFamily() && o.System != SystemR:
		return check.BadInput("Model.Family says what the sentiments are about, so System has no effect; leave it out")
	case o.Model.hasEuler() && (given || o.Method != Automatic):
		return check.BadInput("Model.Euler holds the preferences, so Prefs and Method have no effect; leave them out")
	case o.System == SystemCR && data.Bill == nil:
		return check.NotIdentified("sentiments about both means are one more than the Euler equations: any pessimism about growth can be offset by pessimism about returns; give Data.Bill, whose price reveals the first, or use SystemR or SystemC")
	case o.System == SystemCR && !given && !o.Model.hasEuler():
		return check.NotIdentified("with sentiments about both means no price is left to fit preferences to, and a fitted discount factor would absorb any lasting bias; give Prefs")
	}
	return check.Count("Horizon", o.Horizon, 1, max(1, len(data.Growth)/4))
}

func (o Options) checkSizes(data Data) error {
	lost, instruments := o.Lags+o.Horizon-1, 1+2*o.Lags
	rows, least, regressors := len(data.Growth)-lost, minWindow, instruments+len(data.Conditioning)+o.Lags*len(data.Assets)
	if o.Method == Paper || o.Method == EarlierRows {
		least = max(least, 2*instruments)
	}
	earlier := least
	if o.Learning != WholeSample {
		earlier = max(least, 4*regressors+o.Horizon-1)
	}
	if needed := max(least+earlier, 4*regressors); rows < needed {
		return check.BadInput("%d rows are too few for %d regressors and a window; give at least %d, or use fewer InstrumentLags", len(data.Growth), regressors, needed+lost)
	}
	return check.Count("Window (by default a seventh of the rows)", o.Window, least, rows-earlier)
}

// minWindow is the fewest rows from which a block length can be chosen.
const minWindow = 12

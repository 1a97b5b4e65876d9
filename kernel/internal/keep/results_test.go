package keep

import (
	"go/types"
	"reflect"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/go/packages"
	"pgregory.net/rapid"

	"github.com/pricingkernel/pricingkernel/datasets"
	"github.com/pricingkernel/pricingkernel/datasets/datafile"
	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/kernel/internal/libsource"
	"github.com/pricingkernel/pricingkernel/lib/bayes"
	"github.com/pricingkernel/pricingkernel/lib/beliefs"
	"github.com/pricingkernel/pricingkernel/lib/bootstrap"
	"github.com/pricingkernel/pricingkernel/lib/curve"
	"github.com/pricingkernel/pricingkernel/lib/economy"
	"github.com/pricingkernel/pricingkernel/lib/fitted"
	"github.com/pricingkernel/pricingkernel/lib/gmm"
	"github.com/pricingkernel/pricingkernel/lib/hypothesis"
	"github.com/pricingkernel/pricingkernel/lib/kalman"
	"github.com/pricingkernel/pricingkernel/lib/learning"
	"github.com/pricingkernel/pricingkernel/lib/lucas"
	"github.com/pricingkernel/pricingkernel/lib/npiv"
	"github.com/pricingkernel/pricingkernel/lib/pspline"
	"github.com/pricingkernel/pricingkernel/lib/recursive"
	"github.com/pricingkernel/pricingkernel/lib/regress"
	"github.com/pricingkernel/pricingkernel/lib/replicate/cui"
	"github.com/pricingkernel/pricingkernel/lib/replicate/ledger"
	"github.com/pricingkernel/pricingkernel/lib/report"
	"github.com/pricingkernel/pricingkernel/lib/series"
	"github.com/pricingkernel/pricingkernel/lib/solve"
	"github.com/pricingkernel/pricingkernel/lib/study"
)

// results are the types that a cell can show. A new one needs only a place here.
var results = []any{
	datasets.Aligned{}, datasets.Stocks{}, datasets.US{},
	datafile.File{},
	bayes.Posterior{},
	beliefs.PriceOfRisk{}, beliefs.Result{}, beliefs.SupResult{}, beliefs.TestResult{},
	bootstrap.Result{},
	curve.Band{},
	economy.Accuracy{}, economy.Economy{}, economy.Moments{}, economy.Path{}, economy.Prices{},
	fitted.Annual[*pspline.Result]{}, fitted.Curve{}, fitted.Rates{},
	kalman.Result{},
	recursive.Result{},
	solve.Rates{},
	gmm.Bound{}, gmm.EulerResult{}, gmm.Result{}, gmm.SSet{},
	hypothesis.Intervals{}, hypothesis.Test{},
	learning.Accuracy{}, learning.Average{}, learning.ContinuousEconomy{}, learning.DepressionEconomy{},
	learning.GrowthEconomy{}, learning.Profile{},
	learning.MeanEconomy{}, learning.ModelEconomy{}, learning.Moments{}, learning.Path{},
	learning.Prices{}, learning.RegimeEconomy{}, learning.TransitionEconomy{}, learning.UncertaintyPremium{},
	learning.VarianceEconomy{}, learning.Welfare{},
	lucas.PriceTest{}, lucas.Result{}, lucas.Solution{}, lucas.Transition{}, lucas.Trees{},
	npiv.Covariates{}, npiv.Gibbs{}, npiv.Result{},
	pspline.Contrast{}, pspline.Result{},
	regress.IVX{}, regress.Result{}, regress.Stambaugh{},
	cui.Application{}, cui.Comparison{}, cui.Design{}, cui.Forecast{}, cui.PresentValues{},
	cui.Race{}, cui.YieldSplit{},
	ledger.Findings{}, ledger.Ledger{},
	report.Figure{}, report.Table{},
	series.Frame{}, series.Series{},
	solve.Solution{},
	study.Outcome{}, study.Result{},
}

func TestEveryResultTypeIsListed(t *testing.T) {
	loaded, err := packages.Load(&packages.Config{Mode: packages.NeedName | packages.NeedTypes}, libsource.Module+"/lib/...", libsource.Module+"/datasets/...")
	testkit.NoError(t, err)
	found := 0
	for _, p := range loaded {
		for _, name := range p.Types.Scope().Names() {
			object, isType := p.Types.Scope().Lookup(name).(*types.TypeName)
			if !isType || object.IsAlias() || !Nameable(p.PkgPath, name) {
				continue
			}
			methods := types.NewMethodSet(types.NewPointer(object.Type()))
			if methods.Lookup(nil, "Summary") == nil && methods.Lookup(nil, "Figure") == nil {
				continue
			}
			if found++; !slices.ContainsFunc(results, func(r any) bool { return genericName(r) == p.Name+"."+name }) {
				t.Errorf("add %s.%s{} to the results", p.Name, name)
			}
		}
	}
	if found < 40 {
		t.Errorf("found only %d types", found)
	}
}

// genericName is the name of a value's type, without any type arguments.
func genericName(value any) string {
	name, _, _ := strings.Cut(reflect.TypeOf(value).String(), "[")
	return name
}

// withAFunction are the results with a field that, unless it is nil, has them refused.
var withAFunction = []string{
	"beliefs.Result", // set only by a user's own Model
	"cui.Design",     // an input, which has a summary too
	"study.Result",   // set only on a copy, while its table is made
}

func TestNoOtherResultTypeCanHoldAFunction(t *testing.T) {
	for _, result := range results {
		kind := reflect.TypeOf(result)
		bound := slices.ContainsFunc(within(kind), func(part reflect.Type) bool {
			return slices.Contains([]reflect.Kind{reflect.Func, reflect.Chan, reflect.UnsafePointer}, part.Kind())
		})
		if bound != slices.Contains(withAFunction, kind.String()) {
			t.Errorf("whether a %v can always be kept has changed; now it is %v", kind, !bound)
		}
	}
}

func TestEveryResultTypeComesBackWhole(t *testing.T) {
	folder := t.TempDir()
	testkit.Property(t, func(t *rapid.T) {
		for _, result := range results {
			comesBackWhole(t, folder, reflect.TypeOf(result))
		}
	})
}

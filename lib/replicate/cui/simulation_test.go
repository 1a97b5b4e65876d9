package cui

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/pspline"
	"github.com/pricingkernel/pricingkernel/lib/replicate/internal/finding/findingtest"
	"github.com/pricingkernel/pricingkernel/lib/replicate/ledger"
	"github.com/pricingkernel/pricingkernel/lib/solve"
	"github.com/pricingkernel/pricingkernel/lib/study"
)

func TestDesignsSatisfyTheEulerEquation(t *testing.T) {
	for _, d := range Designs() {
		x, y, err := d.Sample(process.Seeded(1), 20_000)
		testkit.NoError(t, err)
		errs := make([]float64, len(y))
		for i := range errs {
			errs[i] = y[i]*(1+d.Price(x[i+1])) - d.Price(x[i])
		}
		testkit.Near(t, d.Name+" mean error", stat.Mean(errs, nil), 0, 0.01)
		testkit.NearRel(t, d.Name+" variance", stat.Variance(errs, nil), 0.1, 0.04)
		testkit.Near(t, d.Name+" correlation with the state", stat.Correlation(errs, x[:len(y)], nil), 0, 0.03)
	}
}

// The references are means of 400 from an independent NumPy implementation, at
// T=250, w=1, K=35. The allowance covers the Monte Carlo error of both.
func TestDesignErrorsMatchAnIndependentSimulation(t *testing.T) {
	for i, want := range map[int]map[namedFit]float64{
		0: {unpenalizedFit: 0.0204, penalizedFit: 0.0152, defaultFit: 0.0096}, // F.1 S.1.1
		4: {unpenalizedFit: 0.0222, penalizedFit: 0.0282, defaultFit: 0.0172}, // F.1 S.2.1
	} {
		const reps = 150
		d, rng, means := Designs()[i], process.Seeded(1), map[namedFit]float64{}
		for range reps {
			x, y, err := d.Sample(rng, 250)
			testkit.NoError(t, err)
			for f := range want {
				fit, err := f.on(x, y, pspline.Linear, 35)
				testkit.NoError(t, err)
				means[f] += meanSquaredError(fit, x, tabulate(d.Price, x[:250])) / reps
			}
		}
		for f := range want {
			testkit.NearRel(t, d.Name+" "+f.name, means[f], want[f], 0.25)
		}
	}
}

// The references are medians of 400 from the same implementation, except that
// 0.088 is the matched AR(1)'s error under the stationary law.
func TestThresholdRaceMatchesAnIndependentSimulation(t *testing.T) {
	result, err := B2().Study(250).Run(t.Context(), study.Options{Reps: 100})
	testkit.NoError(t, err)
	for method, want := range map[string]float64{
		defaultEntrant: 0.109, twoStageEntrant: 0.243, "splines, structural GCV": 1.08, discretizationEntrant: 0.088,
	} {
		testkit.NearRel(t, method, result.Outcome(raceOutcome(250, method)).Median, want, 0.4)
	}
}

// The ledger explains the paper's improved PEA by damping. This is the evidence.
func TestDampingExplainsThePublishedImprovedPEA(t *testing.T) {
	race := publishedRaces()[0]
	row := race.rows[slices.IndexFunc(race.rows, func(r publishedSolver) bool { return r.method == improvedPEAEntrant(1) })]
	growth, err := race.economy.assumed()
	testkit.NoError(t, err)
	x, err := simulate(growth, process.Seeded(1), race.sizes[0])
	testkit.NoError(t, err)
	truth, err := race.economy.Truth()
	testkit.NoError(t, err)
	damped, err := solve.ImprovedPEA(x, growth, race.economy.Prefs, solve.Options{Iterate: true, StepSize: 0.05})
	testkit.NoError(t, err)
	for printed, ours := range map[string]float64{
		row.iterations[0]: float64(damped.Iterations),
		row.mse[0]:        meanSquaredError(damped, x, tabulate(reader(truth), x)),
	} {
		published, err := strconv.ParseFloat(printed, 64)
		testkit.NoError(t, err)
		testkit.NearRel(t, "ours", ours, published, 0.05)
	}
}

func TestRaceJudgesSolversByTheTrueLawOfMotion(t *testing.T) {
	entry := func(e Economy) Entry {
		race, err := e.Race(process.Seeded(1), 250)
		testkit.NoError(t, err)
		for format, back := range testkit.RoundTrips(t, race) {
			if diff := cmp.Diff(race.Figure(), back.Figure()) + cmp.Diff(race.Summary(), back.Summary()); diff != "" {
				t.Errorf("after %s:\n%s", format, diff)
			}
		}
		return race.Entries[slices.IndexFunc(race.Entries, func(e Entry) bool { return e.Method == discretizationEntrant })]
	}
	if right := entry(B12()); right.MSE > 1e-10 || right.EulerError > 1e-7 {
		t.Errorf("given the true AR(1): MSE %v, Euler error %v", right.MSE, right.EulerError)
	}
	if wrong := entry(B2()); wrong.MSE < 0.01 || wrong.EulerError < 0.01 {
		t.Errorf("given a wrong AR(1): MSE %v, Euler error %v", wrong.MSE, wrong.EulerError)
	}
}

func TestEveryCellOfTables1To4IsJudged(t *testing.T) {
	var claims []ledger.Claim
	for i, d := range Designs() {
		more, err := designClaims(t.Context(), designTable(i), d, 2)
		testkit.NoError(t, err)
		claims = append(claims, more...)
	}
	for _, race := range publishedRaces() {
		more, err := race.claims(t.Context(), 3, 2)
		testkit.NoError(t, err)
		claims = append(claims, more...)
	}
	items := map[string]bool{}
	for _, claim := range claims {
		items[claim.Item] = true
		if claim.Why == "" || claim.Published == "" {
			t.Errorf("%s lacks a published number or a reason", claim.Item)
		}
	}
	// 8 designs × 4 bases × 2 sizes × 3 columns; 22 MSE and 13 iteration rows × 2 sizes.
	testkit.Near(t, "distinct items", float64(len(items)), 192+70, 0)
	forecasts, err := applicationClaims(t.Context())
	testkit.NoError(t, err)
	prices, err := presentValueClaims(t.Context())
	testkit.NoError(t, err)
	rows, err := mainClaims.Judge(slices.Concat(claims, forecasts, prices))
	testkit.NoError(t, err)
	findingtest.Check(t, rows, Findings, len(mainClaims.Rules))
	for text, want := range map[string]int{"Table 1,": 0, "Table 4,": 1, "observations": 0} {
		testkit.Near(t, "counted rows of "+text, float64(len(rows.Matching(text).Counted())), float64(want), 0)
	}
}

func TestStudiesOfTables1To4Run(t *testing.T) {
	var names []string
	for _, s := range Studies()[:11] {
		result, err := s.Run(t.Context(), study.Options{Reps: 2})
		testkit.NoError(t, err)
		if table := result.Summary().String(); !strings.Contains(table, "structural GCV") || !strings.Contains(table, "our default") {
			t.Errorf("%s does not set the two estimators side by side:\n%s", s.Name, table)
		}
		names = append(names, strings.TrimPrefix(s.Name, "pspline-"))
	}
	if diff := cmp.Diff(strings.Fields("f1-s11 f1-s12 f2-s11 f2-s12 f1-s21 f1-s22 f2-s21 f2-s22 b11 b12 b2"), names); diff != "" {
		t.Error(diff)
	}
}

func TestBadDesignsAndEconomiesAreNamed(t *testing.T) {
	rng := process.Seeded(1)
	_, err := Design{}.Figure(rng, 250)
	testkit.Fails(t, err, fault.ErrBadInput, "Price")
	_, err = Design{Price: math.Log, State: Designs()[0].State}.Figure(rng, 250)
	testkit.Fails(t, err, fault.ErrBadInput, "above 0")
	_, err = Economy{}.Race(rng, 250)
	testkit.Fails(t, err, fault.ErrBadInput, "Growth")
	_, err = B11().Race(rng, math.MaxInt)
	testkit.Fails(t, err, fault.ErrBadInput, "periods")
	_, err = Economy{}.Study().Run(t.Context(), study.Options{})
	testkit.Fails(t, err, fault.ErrBadInput, "Growth")
}

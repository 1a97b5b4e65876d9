package conformance_test

import (
	"fmt"
	"io"
	"log"
	"math"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/pricingkernel/pricingkernel/lib/gmm"
	"github.com/pricingkernel/pricingkernel/lib/hypothesis"
	"github.com/pricingkernel/pricingkernel/lib/report"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

// A mistake spoils a call. It returns nil if the subject cannot make it.
type mistake struct {
	name string
	make func(s subject) func() (result, error)
	says string // a pattern that the error or a warning must match
}

const units = `percent|gross|level|net rate|decimals`

// inUnits restates growth, or its law, without saying so. That is no mistake for
// the subjects that take it so.
func inUnits(name string, restate func(logGrowth float64) float64, rightFor ...takes) mistake {
	return mistake{name, func(s subject) func() (result, error) {
		if s.takes == anyUnits || slices.Contains(rightFor, s.takes) {
			return nil
		}
		e := simulate(1, 200)
		e.growth = e.growth.Map(restate)
		e.law.Mean, e.law.Sigma = restate(e.law.Mean), restate(e.law.Mean+e.law.Sigma)-restate(e.law.Mean)
		return func() (result, error) { return s.call(e) }
	}, units}
}

func onSample(name string, sample economy, says string) mistake {
	return mistake{name, func(s subject) func() (result, error) {
		if s.takes == lawOfGrowth || s.call == nil {
			return nil
		}
		return func() (result, error) { return s.call(sample.as(s.takes)) }
	}, says}
}

func variant(name string, of func(subject) func(economy) (result, error), says string) mistake {
	return mistake{name, func(s subject) func() (result, error) {
		if of(s) == nil {
			return nil
		}
		return func() (result, error) { return of(s)(simulate(1, 200).as(s.takes)) }
	}, says}
}

func mistakes() []mistake {
	short := onSample("a short sample", simulate(1, 32), `only \d+ periods|too few|too short`)
	estimates := short.make
	short.make = func(s subject) func() (result, error) {
		if strings.Contains(s.name, ".Follow") { // which estimates nothing
			return nil
		}
		return estimates(s)
	}
	return []mistake{
		inUnits("gross growth", math.Exp, grossGrowth, datedGrowth),
		inUnits("log growth", func(c float64) float64 { return c }, logGrowth, datedGrowth, lawOfGrowth),
		inUnits("percent", func(c float64) float64 { return 100 * c }),
		inUnits("gross percent", func(c float64) float64 { return 100 * math.Exp(c) }),
		inUnits("levels", func(c float64) float64 { return 30_000 * math.Exp(c) }),
		onSample("2020 left in", simulate(1, 300).withPandemic(), "outlier"),
		onSample("2020 in twenty years", simulate(1, 80).withPandemic(), "outlier"),
		short,
		variant("a setting with no effect", func(s subject) func(economy) (result, error) { return s.ignoring }, "no meaning|no effect|ignored|choose one|leave (it|one) out"),
		variant("a panic", func(s subject) func(economy) (result, error) { return s.panicking }, "panic"),
	}
}

func TestEveryMistakeIsRefusedOrWarnedOf(t *testing.T) {
	for _, s := range subjects() {
		t.Run(s.name, func(t *testing.T) {
			usual := ""
			if s.call != nil {
				usual = strings.Join(must(s.call(simulate(1, 200).as(s.takes))).Summary().Warnings, "\n")
			}
			for _, m := range mistakes() {
				call := m.make(s)
				if call == nil {
					continue
				}
				r, err := call()
				said := fmt.Sprint(err)
				if err == nil {
					warnings := r.Summary().Warnings
					requireTravel(t, r, warnings)
					said = strings.Join(slices.DeleteFunc(warnings, func(w string) bool { return strings.Contains(usual, w) }), "\n")
				}
				if !regexp.MustCompile(m.says).MatchString(said) {
					t.Errorf("%s: it says %q, want %q", m.name, said, m.says)
				}
			}
		})
	}
}

// requireTravel calls every method that makes a table, figure, test, band or
// series from a result, and looks there for its warnings.
func requireTravel(t *testing.T, r result, warnings []string) {
	if euler, ok := r.(*gmm.EulerResult); ok {
		warnings = euler.Warnings // its summary adds those of the interval that it computes
	}
	t.Helper()
	for method, call := range reflect.ValueOf(r).Methods() {
		var args []reflect.Value
		switch method.Name {
		case "Band", "UniformBand", "CredibleBand", "Intervals", "GammaInterval":
			args = append(args, reflect.ValueOf(0.95))
		case "STest":
			args = append(args, reflect.ValueOf(prefs))
		case "SSet":
			args = append(args, reflect.ValueOf(ctx), reflect.ValueOf(gmm.SSetOptions{GammaMax: 10}))
		case "Wald":
			args = append(args, reflect.ValueOf(hypothesis.Equal(reflect.ValueOf(r).Elem().FieldByName("Names").Index(0).String(), 1)))
		default:
			if call.Type().NumIn() > 0 {
				continue
			}
		}
		out := call.Call(args)
		if last, failed := out[len(out)-1].Interface().(error); failed && last != nil {
			continue
		}
		var carried []string
		switch made := out[0].Interface().(type) {
		case report.Table:
			carried = made.Warnings
		case report.Figure:
			carried = made.Warnings
		case series.Series:
			if carried = made.Notes; made.Err() != nil {
				continue
			}
		case result:
			carried = made.Summary().Warnings
		default:
			continue
		}
		for _, warning := range warnings {
			// A call that a warning recommends is the answer to it.
			answers := (method.Name == "IVX" || method.Name == "Stambaugh") && strings.Contains(warning, method.Name)
			if !answers && !strings.Contains(strings.Join(carried, "\n"), warning) {
				t.Errorf("%s loses the warning %q", method.Name, warning)
			}
		}
	}
}

func TestMain(m *testing.M) {
	log.SetOutput(io.Discard) // the mistakes are meant
	m.Run()
}

// opening is enough of a warning to tell its kind.
var opening = regexp.MustCompile(`[-+]?[0-9][0-9.e+-]*`)

// trueHere are faults that these samples do have: PEA is about 3% off, and the
// paper's regularized posteriors often stay at their flat prior. Their growth is an AR(1),
// which hides nothing from a filter.
var trueHere = regexp.MustCompile(`sampling error|Prices are off|barely left its prior|noise is estimated at its bound`)

// Run with -v to see the rates.
func TestWarningsAreRareWhereNothingIsWrong(t *testing.T) {
	const samples = 100
	for _, s := range subjects() {
		if s.call == nil {
			continue
		}
		counts, draws := map[string]int{}, samples
		if s.takes == lawOfGrowth {
			draws = 1
		}
		for seed := range uint64(draws) {
			for _, warning := range must(s.call(simulate(seed+1, 280).as(s.takes))).Summary().Warnings {
				kind := []rune(opening.ReplaceAllString(warning, "#"))
				counts[string(kind[:min(len(kind), 70)])]++
			}
		}
		for kind, count := range counts {
			t.Logf("%s: %d of %d: %s", s.name, count, draws, kind)
			if 20*count > draws && !trueHere.MatchString(kind) {
				t.Errorf("%s warns in %d of %d samples: %s", s.name, count, draws, kind)
			}
		}
	}
}

package series

import (
	"math"
	"slices"
	"strings"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
)

// Diff returns x[t] - x[t-1], dated t.
func (s Series) Diff() Series {
	s, _ = s.gapless()
	return s.changes("Change in ", s.Units, func(now, before float64) float64 { return now - before })
}

// LogDiff returns log growth, log(x[t]/x[t-1]), dated t: 0.005 for half a percent.
func (s Series) LogDiff() Series {
	s, _ = s.positive().gapless()
	return s.changes("Growth of ", "log change", func(now, before float64) float64 { return math.Log(now / before) })
}

// GrossGrowth returns x[t]/x[t-1], dated t: 1.005 for half a percent.
func (s Series) GrossGrowth() Series {
	s, _ = s.positive().gapless()
	return s.changes("Growth of ", "gross rate", func(now, before float64) float64 { return now / before })
}

func (s Series) changes(prefix, units string, change func(now, before float64) float64) Series {
	if s.Failure != "" {
		return s
	}
	if len(s.Values) < 2 {
		return s.fail("it has one value, and a change needs two; choose a longer window")
	}
	values := make([]float64, len(s.Values)-1)
	for i := range values {
		values[i] = change(s.Values[i+1], s.Values[i])
	}
	s.Name, s.Units = prefix+midSentence(s.label()), units
	return s.with(slices.Clone(s.Dates[1:]), values)
}

// midSentence lowers the capital of a name such as "Real consumption", and
// leaves names such as "GDP" and "S&P price" alone.
func midSentence(name string) string {
	if len(name) > 1 && name[0] >= 'A' && name[0] <= 'Z' && name[1] >= 'a' && name[1] <= 'z' {
		return strings.ToLower(name[:1]) + name[1:]
	}
	return name
}

// positive fails a series with a level of zero or less.
func (s Series) positive() Series {
	s, _ = s.checked()
	if i := slices.IndexFunc(s.Values, func(v float64) bool { return v <= 0 }); i >= 0 {
		return s.fail("its value at %v is %v, but this needs levels above 0; choose a window without it, and use levels, not rates of change", s.Dates[i], s.Values[i])
	}
	return s
}

// Log returns the natural logarithm, which turns a gross rate into a log rate.
func (s Series) Log() Series {
	s = s.positive().Map(math.Log)
	s.Units = strings.TrimSuffix("log of "+s.Units, " of ")
	return s
}

// Scale returns the series times a number. Give it its new units with [Series.Named].
func (s Series) Scale(factor float64) Series {
	return s.Map(func(v float64) float64 { return factor * v })
}

// Pow returns each value to a power, as in a discount factor G^(-γ).
func (s Series) Pow(exponent float64) Series {
	return s.Map(func(v float64) float64 { return math.Pow(v, exponent) })
}

// Map applies f to every value that is not missing, and fails if a result is not
// finite. Give the result its units with [Series.Named].
func (s Series) Map(f func(float64) float64) Series {
	s, ok := s.checked()
	if !ok {
		return s
	}
	if f == nil {
		return s.fail("Map needs a function, not nil")
	}
	values := slices.Clone(s.Values)
	for i, v := range s.Values {
		if math.IsNaN(v) {
			continue
		}
		if cause := check.Guard(func() { values[i] = f(v) }); cause != nil {
			return s.fail("the function of Map panicked at %v: %v", s.Dates[i], cause)
		}
		if !check.IsFinite(values[i]) {
			return s.fail("its value %v at %v became %v; choose a window without it", v, s.Dates[i], values[i])
		}
	}
	s.Units = ""
	return s.with(slices.Clone(s.Dates), values)
}

// Plus returns the sum on the dates that both series have.
func (s Series) Plus(other Series) Series {
	return s.combine(other, " + ", sameOrNone(s.Units, other.Units), func(a, b float64) float64 { return a + b })
}

// Minus returns the difference on the dates that both series have.
func (s Series) Minus(other Series) Series {
	return s.combine(other, " - ", sameOrNone(s.Units, other.Units), func(a, b float64) float64 { return a - b })
}

// Times returns the product on the dates that both series have.
func (s Series) Times(other Series) Series {
	return s.combine(other, " × ", "", func(a, b float64) float64 { return a * b })
}

// Over returns the ratio on the dates that both series have. It fails at a
// divisor of zero.
func (s Series) Over(other Series) Series {
	return s.combine(other, " / ", "ratio", func(a, b float64) float64 { return a / b })
}

// Deflate returns x[t] × 100 / prices[t]: a nominal series in the money of the
// period in which the price index is 100.
func (s Series) Deflate(prices Series) Series {
	pair := align([]Series{s, prices})
	deflated := pair[0].combine(pair[1].positive(), " / ", "", func(a, b float64) float64 { return 100 * a / b })
	if deflated.Failure == "" {
		deflated.Name = "Real " + midSentence(s.label())
		deflated.Units = strings.TrimPrefix(s.Units+", deflated by "+midSentence(prices.label()), ", ")
	}
	return deflated
}

func (s Series) combine(other Series, sign, units string, f func(a, b float64) float64) Series {
	pair := align([]Series{s, other})
	a, b := pair[0], pair[1]
	if a.Failure != "" {
		return a
	}
	a.Name, a.Units = a.label()+sign+b.label(), units
	a.Source, a.Vintage = bothTexts(a.Source, b.Source), bothTexts(a.Vintage, b.Vintage)
	a.Notes = appendNew(a.Notes, b.Notes...)
	for i, x := range a.Values {
		y := b.Values[i]
		if a.Values[i] = f(x, y); !check.IsFinite(a.Values[i]) && !math.IsNaN(x) && !math.IsNaN(y) {
			return a.fail("at %v it is %v%s%v, which is not a finite number; choose a window without it", a.Dates[i], x, sign, y)
		}
	}
	return a.with(a.Dates, a.Values)
}

func sameOrNone(a, b string) string {
	if a == b {
		return a
	}
	return ""
}

func bothTexts(a, b string) string {
	return strings.Join(appendNew(nil, strings.Split(a+"; "+b, "; ")...), "; ")
}

// appendNew appends the texts that are not empty and not yet in the list.
func appendNew(list []string, texts ...string) []string {
	for _, text := range texts {
		if text != "" && !slices.Contains(list, text) {
			list = append(list, text)
		}
	}
	return list
}

package chart

import (
	"iter"
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot/vg"
)

type tick struct {
	position float64
	label    string
}

// mostTicks bounds every list of candidates.
const mostTicks = 200

// horizontalTicks are as many as fit side by side along an axis of that length.
func (s scale) horizontalTicks(length vg.Length) []tick {
	least := min(length/8, 62)
	return s.ticks(length, func(a, b tick) vg.Length {
		return max(least, (tickFont.set(a.label).width+tickFont.set(b.label).width)/2+14)
	})
}

func (s scale) verticalTicks(length vg.Length) []tick {
	if len(s.names) > 0 {
		ticks := make([]tick, len(s.names))
		for i, name := range s.names {
			ticks[i] = tick{position: float64(i + 1), label: name}
		}
		return ticks
	}
	least := min(max(length/9, 20), 36)
	return s.ticks(length, func(_, _ tick) vg.Length { return least })
}

// ticks picks the finest candidate whose neighbours are as far apart as they
// need. Where that leaves fewer than two, it labels the ends of a finer one.
func (s scale) ticks(length vg.Length, need func(a, b tick) vg.Length) []tick {
	fits := func(ticks []tick) bool {
		for i := 1; i < len(ticks); i++ {
			if vg.Length(s.share(ticks[i].position)-s.share(ticks[i-1].position))*length < need(ticks[i-1], ticks[i]) {
				return false
			}
		}
		return true
	}
	var fallback []tick
	for ticks := range s.candidates() {
		if len(ticks) < 2 {
			if fallback == nil {
				fallback = ticks
			}
			continue
		}
		if fits(ticks) {
			return ticks
		}
		if ends := []tick{ticks[0], ticks[len(ticks)-1]}; fits(ends) {
			fallback = ends
		} else if fallback == nil {
			fallback = ends[:1]
		}
	}
	return fallback
}

// candidates are lists of ticks, from fine to coarse.
func (s scale) candidates() iter.Seq[[]tick] {
	switch {
	case s.Log && (s.halfWidth() > 0.5 || s.magnitude() > 280): // past 280, even steps would underflow
		return decadeTicks(s.interval)
	case s.Log:
		return narrowLogTicks(s.interval)
	case s.Dates && s.magnitude() < lastYear && s.halfWidth() < 1.5 && s.halfWidth() > 1.0/365:
		return calendarTicks(s.interval)
	}
	return evenTicks(s.interval, s.whole || s.Dates && s.halfWidth() >= 1)
}

// step is a round number: its digit, 1, 2 or 5, times a power of ten.
type step struct{ digit, power int }

func (s step) size() float64 { return float64(s.digit) * math.Pow10(s.power) }

func (s step) next() step {
	switch s.digit {
	case 1:
		return step{2, s.power}
	case 2:
		return step{5, s.power}
	}
	return step{1, s.power + 1}
}

// stepFrom is the smallest step of at least that size.
func stepFrom(size float64) step {
	s := step{1, int(math.Floor(math.Log10(max(size, 1e-305))))}
	for s.size() < size {
		s = s.next()
	}
	return s
}

// multiples are the k for which k times size lies within r.
func multiples(r interval, size float64) []float64 {
	const slack = 1e-6
	var list []float64
	for k := math.Ceil(r.lo/size - slack); k <= r.hi/size+slack && len(list) < mostTicks; k++ {
		list = append(list, k)
	}
	return list
}

func evenTicks(r interval, whole bool) iter.Seq[[]tick] {
	return func(yield func([]tick) bool) {
		finest := r.halfWidth() / 12
		if whole && r.halfWidth() >= 0.5 {
			finest = max(finest, 1)
		}
		for s := stepFrom(finest); s.size()/2 <= r.halfWidth(); s = s.next() {
			var ticks []tick
			for _, k := range multiples(r, s.size()) {
				value := finite(k * s.size())
				ticks = append(ticks, tick{value, evenLabel(value, s, r.magnitude())})
			}
			if !yield(ticks) {
				return
			}
		}
	}
}

func evenLabel(value float64, s step, largest float64) string {
	switch {
	case value == 0:
		return "0"
	case largest >= 1e-4 && largest < 1e7:
		return minus(strconv.FormatFloat(value, 'f', max(-s.power, 0), 64))
	}
	digits := max(int(math.Floor(math.Log10(math.Abs(value))+1e-13))-s.power, 0)
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(value, 'e', digits, 64), "e")
	power, _ := strconv.Atoi(exponent)
	return minus(mantissa) + "×" + powerOfTen(power)
}

func minus(number string) string { return strings.Replace(number, "-", "−", 1) }

func powerOfTen(power int) string {
	return "10" + strings.Map(func(r rune) rune {
		return []rune("⁻⁰¹²³⁴⁵⁶⁷⁸⁹")[strings.IndexRune("-0123456789", r)]
	}, strconv.Itoa(power))
}

// narrowLogTicks are evenly spaced values on a log axis of a decade or less.
func narrowLogTicks(r interval) iter.Seq[[]tick] {
	return func(yield func([]tick) bool) {
		for ticks := range evenTicks(interval{math.Pow(10, r.lo), math.Pow(10, r.hi)}, false) {
			for i := range ticks {
				ticks[i].position = math.Log10(ticks[i].position)
			}
			if !yield(ticks) {
				return
			}
		}
	}
}

func decadeTicks(r interval) iter.Seq[[]tick] {
	return func(yield func([]tick) bool) {
		plain := r.lo > -4 && r.hi < 6
		list := func(stride float64, digits ...int) []tick {
			var ticks []tick
			for _, k := range multiples(interval{r.lo - 1, r.hi}, stride) {
				for _, digit := range digits {
					if at := k*stride + math.Log10(float64(digit)); r.grown(1e-9).contains(at) {
						ticks = append(ticks, tick{at, decadeLabel(step{digit, int(k * stride)}, plain)})
					}
				}
			}
			return ticks
		}
		if r.halfWidth() < 1.6 && (!yield(list(1, 1, 2, 5)) || !yield(list(1, 1, 3))) {
			return
		}
		for s := stepFrom(max(r.halfWidth()/12, 1)); s.size()/2 <= r.halfWidth(); s = s.next() {
			if !yield(list(s.size(), 1)) {
				return
			}
		}
	}
}

func decadeLabel(s step, plain bool) string {
	switch {
	case plain:
		return strconv.FormatFloat(s.size(), 'f', max(-s.power, 0), 64)
	case s.digit == 1:
		return powerOfTen(s.power)
	}
	return strconv.Itoa(s.digit) + "×" + powerOfTen(s.power)
}

func widestLabel(ticks []tick) vg.Length {
	var widest vg.Length
	for _, t := range ticks {
		widest = max(widest, tickFont.set(t.label).width)
	}
	return widest
}

package main

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
)

func TestAgreement(t *testing.T) {
	gap, err := race{simulated: 1}.agreement([]float64{101, 0, 1.1}, []float64{100, 1e-9, 1}, 0.02)
	testkit.NoError(t, err)
	testkit.Near(t, "gap", gap, 0.01, 1e-12)
	for _, ours := range [][]float64{{103, 1}, {math.NaN(), 1}, {100, 1.2}, {100}} {
		_, err := race{simulated: 1}.agreement(ours, []float64{100, 1}, 0.02)
		testkit.Fails(t, err, nil)
	}
}

func TestColumnsKeepEveryBit(t *testing.T) {
	dir, want := t.TempDir(), []float64{math.Pi, -5e-324}
	testkit.NoError(t, columns{"x": want}.write(dir))
	got, err := readColumns(dir)
	if err != nil || !slices.Equal(got["x"], want) {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestPageShowsRatiosAndShortfalls(t *testing.T) {
	taking := func(seconds float64) timings {
		return timings{1: {Seconds: seconds, CPU: seconds}, cores(): {Seconds: seconds, CPU: seconds}}
	}
	uneven := timings{1: {Seconds: 60, CPU: 50}, 99: {Seconds: 45}}
	page, err := renderPage([]result{
		{race{name: "small", title: "Small"}, taking(1), []rival{{peer: peer{label: "A", target: 2}, timings: taking(4)}}},
		{race{name: "large", title: "Large", tenth: "small"}, taking(15), []rival{{peer: peer{label: "B", target: 5}, timings: uneven}}},
	}, nil)
	testkit.NoError(t, err)
	text := strings.Join(strings.Fields(string(page)), " ")
	for _, phrase := range []string{
		"| Small | A | 4.00 | ≥ 2 | yes |", "- Large, against B: 3.00, for a target of ≥ 5.",
		"rows: 15.0, for a target of ≤ 13.", "running** during large.",
	} {
		if !strings.Contains(text, phrase) {
			t.Errorf("no %q in\n%s", phrase, page)
		}
	}
}

// The quick rows keep the drivers in step with the library.
func TestPeersAgree(t *testing.T) {
	testkit.Shared(t, "baseline")
	t.Chdir("..")
	quick := track{installed: findPeers(t.Context())}
	for _, r := range races() {
		if !slices.Contains([]string{"pspline-250", "npiv-1000", "gmm-two-step"}, r.name) {
			continue
		}
		t.Run(r.name, func(t *testing.T) {
			p := r.peers[0]
			if _, ok := quick.installed[p.language]; !ok {
				testkit.Missing(t, p.label)
			}
			data, err := r.data(t.Context())
			testkit.NoError(t, err)
			dir := t.TempDir()
			testkit.NoError(t, data.write(dir))
			answer, err := r.ours(t.Context(), data)
			testkit.NoError(t, err)
			_, err = quick.runPeer(t.Context(), p, dir, result{race: r, timings: timings{1: {Answer: answer}}})
			testkit.NoError(t, err)
		})
	}
}

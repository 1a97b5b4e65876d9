package main

import (
	"math"
	"os"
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

// TestMain lets the test binary stand in for the command as our worker.
func TestMain(m *testing.M) {
	if slices.Contains(os.Args, "-serve") {
		main()
		return
	}
	m.Run()
}

func taking(seconds ...float64) timings {
	var all rounds
	for _, s := range seconds {
		all = append(all, measurement{Seconds: s, CPU: s})
	}
	return timings{1: all, cores(): all}
}

func pageText(t *testing.T, results []result) string {
	t.Helper()
	page, err := track{rounds: 5}.renderPage(results)
	testkit.NoError(t, err)
	return string(page)
}

func TestPageShowsRatiosAndShortfalls(t *testing.T) {
	uneven := timings{1: {{Seconds: 60, CPU: 50}}, 99: {{Seconds: 45}}}
	page := pageText(t, []result{
		{race: race{title: "Small"}, timings: taking(1, 2, 4), rivals: []rival{
			{peer: peer{label: "A", target: 2}, timings: taking(5, 6, 16)},
			{peer: peer{label: "C", target: 9, group: "Both"}, timings: taking(7)},
		}},
		{race: race{title: "Large", base: tenth(nil, nil)}, timings: taking(15), baseTimings: taking(1), rivals: []rival{
			{peer: peer{label: "B", target: 5}, timings: uneven},
			{peer: peer{label: "C", target: 9, group: "Both"}, timings: taking(150)},
		}},
	})
	text := strings.Join(strings.Fields(page), " ")
	for _, phrase := range []string{
		"| Small | 2000 | A | 4.00 (3.00–5.00) | ≥2 | | Large |", "| Both, worst of 2 | 2000 | C | 7.00 (7.00–7.00) | ≥9 |",
		"Small against C (7.00); Large against B (3.00); Large against a tenth of the rows (15.0).", "running** during 1 of",
	} {
		if !strings.Contains(text, phrase) {
			t.Errorf("no %q in\n%s", phrase, page)
		}
	}
}

func TestPageFitsTwoScreens(t *testing.T) {
	var results []result
	for _, r := range races() {
		res := result{race: r, timings: taking(1), baseTimings: taking(1)}
		for _, p := range r.peers {
			res.rivals = append(res.rivals, rival{peer: p, timings: taking(200)})
		}
		results = append(results, res)
	}
	if page := pageText(t, results); strings.Count(page, "\n") > 70 {
		t.Errorf("over 70 lines:\n%s", page)
	}
}

func TestChangingAnswerFails(t *testing.T) {
	one, other := measurement{Answer: []float64{1}}, measurement{Answer: []float64{1 + 1e-15}}
	testkit.Fails(t, result{timings: timings{1: {one, one}, 2: {one, other}}}.checkAnswers(), nil, "2 threads")
}

func TestFailingWorkerSaysWhy(t *testing.T) {
	_, err := track{rounds: 1}.run(t.Context(), race{name: "unknown"})
	testkit.Fails(t, err, nil, `there is no row "unknown"`)
}

// The quick rows keep the workers in step with the library.
func TestPeersAgree(t *testing.T) {
	t.Chdir("..")
	quick := track{rounds: 2, installed: findPeers(t.Context())}
	for _, r := range races() {
		if !slices.Contains([]string{"pspline-250", "lucas-1000", "npiv-1000", "band-pspline", "gmm-two-step"}, r.name) {
			continue
		}
		t.Run(r.name, func(t *testing.T) {
			res, err := quick.run(t.Context(), r)
			testkit.NoError(t, err)
			if len(res.rivals) < len(r.peers) {
				testkit.Missing(t, r.peers[0].language.packages)
			}
			if got := len(res.timings[cores()]); got != quick.rounds {
				t.Errorf("%d rounds", got)
			}
		})
	}
}

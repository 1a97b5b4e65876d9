package main

import (
	"fmt"
	"slices"
)

// rounds are the measurements of one worker, in order.
type rounds []measurement

func seconds(m measurement) float64 { return m.Seconds }

func cpu(m measurement) float64 { return m.CPU }

func (r rounds) median(cost func(measurement) float64) float64 {
	var costs []float64
	for _, m := range r {
		costs = append(costs, cost(m))
	}
	return spreadOf(costs).median
}

// over divides the costs round by round, for the rounds that both sides ran.
func (r rounds) over(other rounds, cost func(measurement) float64) spread {
	ratios := make([]float64, min(len(r), len(other)))
	for i := range ratios {
		ratios[i] = cost(r[i]) / cost(other[i])
	}
	return spreadOf(ratios)
}

type spread struct{ median, least, most float64 }

func spreadOf(values []float64) spread {
	sorted, n := slices.Sorted(slices.Values(values)), len(values)
	return spread{(sorted[(n-1)/2] + sorted[n/2]) / 2, sorted[0], sorted[n-1]}
}

// timings are those of one side, by number of threads.
type timings map[int]rounds

// fastest returns the better thread setting and its rounds.
func (t timings) fastest() (threads int, best rounds) {
	for n, candidate := range t {
		if threads == 0 || candidate.median(seconds) < best.median(seconds) {
			threads, best = n, candidate
		}
	}
	return threads, best
}

type result struct {
	race
	timings, baseTimings timings
	rivals               []rival
}

// rival is a peer that ran.
type rival struct {
	peer
	timings timings
	gap     float64
}

// checkAnswers requires ours never to change and the peers' to agree, and notes the gaps.
func (r result) checkAnswers() error {
	ours := r.timings[1][0].Answer
	for threads, all := range r.timings {
		if slices.ContainsFunc(all, func(m measurement) bool { return !slices.Equal(m.Answer, ours) }) {
			return fmt.Errorf("an answer of ours on %d threads is not the first one on 1", threads)
		}
	}
	for i, entry := range r.rivals {
		_, theirs := entry.timings.fastest()
		gap, err := r.agreement(ours, theirs[0].Answer, entry.tolerance)
		if err != nil {
			return fmt.Errorf("%s: %w", entry.label, err)
		}
		r.rivals[i].gap = gap
	}
	return nil
}

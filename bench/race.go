package main

import (
	"context"
	"fmt"
	"math"
	"os"
	"runtime"
	"slices"
	"time"
)

// race is one piece of work that we and some peers do on the same data.
type race struct {
	name, title string
	data        source // nil if the work needs none
	ours        work
	peers       []peer

	// simulated counts the numbers at the end of the answer that depend on each
	// side's own random draws.
	simulated int
	// floor takes the place of [smallest] for a curve that passes through zero.
	floor float64
	// tenth names the race with a tenth of this one's rows.
	tenth string
	// twoCores is the speed-up wanted from a second core, if any.
	twoCores float64
}

type (
	source func(context.Context) (columns, error)
	work   func(ctx context.Context, data columns) (answer []float64, err error)
)

// peer is another implementation of a race's work.
type peer struct {
	label     string
	language  *language
	function  string  // in the language's driver
	target    float64 // the least ratio of its time to ours; 0 for none
	tolerance float64 // for [race.agreement]
}

func races() []race {
	return slices.Concat(psplineRaces(), bayesRaces(), learningRaces(), recursiveRaces(), economyRaces(), gmmRaces())
}

// timings are those of one side, by number of threads.
type timings map[int]measurement

// fastest returns the better thread setting and its measurement.
func (t timings) fastest() (threads int, m measurement) {
	for n, candidate := range t {
		if threads == 0 || candidate.Seconds < m.Seconds {
			threads, m = n, candidate
		}
	}
	return threads, m
}

type result struct {
	race
	timings timings
	rivals  []rival
}

// rival is a peer that ran and agreed.
type rival struct {
	peer
	timings timings
	gap     float64
}

// track runs races, one process at a time.
type track struct {
	budget    time.Duration
	installed map[*language]installation
}

func cores() int { return runtime.GOMAXPROCS(0) }

func (t track) run(ctx context.Context, r race) (result, error) {
	dir, err := os.MkdirTemp("", "pricingkernel-bench")
	if err != nil {
		return result{}, err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	if r.data != nil {
		data, err := r.data(ctx)
		if err != nil {
			return result{}, err
		}
		if err := data.write(dir); err != nil {
			return result{}, err
		}
	}
	res := result{race: r}
	if res.timings, err = t.runOurs(ctx, r, dir); err != nil {
		return result{}, err
	}
	for _, p := range r.peers {
		if _, ok := t.installed[p.language]; !ok {
			continue
		}
		entry, err := t.runPeer(ctx, p, dir, res)
		if err != nil {
			return result{}, fmt.Errorf("%s: %w", p.label, err)
		}
		res.rivals = append(res.rivals, entry)
	}
	return res, nil
}

func (t track) runOurs(ctx context.Context, r race, dir string) (timings, error) {
	self, err := os.Executable()
	if err != nil {
		return nil, err
	}
	settings := []int{1, cores()}
	if r.twoCores > 0 {
		settings = []int{1, min(2, cores()), cores()}
	}
	times, err := measureEach(ctx, settings, self, "-ours", r.name, "-data", dir, "-time", t.budget.String())
	for threads, m := range times {
		if !slices.Equal(m.Answer, times[1].Answer) {
			return nil, fmt.Errorf("our answer on %d threads is not the one on 1", threads)
		}
	}
	return times, err
}

func (t track) runPeer(ctx context.Context, p peer, dir string, res result) (rival, error) {
	command := t.installed[p.language].command(p.function, dir, t.budget)
	times, err := measureEach(ctx, []int{1, cores()}, command...)
	if err != nil {
		return rival{}, err
	}
	gap, err := res.agreement(res.timings[1].Answer, times[1].Answer, p.tolerance)
	return rival{p, times, gap}, err
}

const (
	// smallest stands in for the size of any smaller number when a gap is made
	// relative, since a curve or an interest rate may pass through zero.
	smallest = 1e-3
	// drawTolerance is about five standard errors of the ratio of two standard
	// deviations, each from 999 normal draws.
	drawTolerance = 0.15
)

// agreement requires two answers to agree, and returns the largest relative gap
// among their numbers that are not simulated.
func (r race) agreement(ours, theirs []float64, tolerance float64) (largest float64, err error) {
	if len(ours) != len(theirs) || len(ours) == 0 {
		return 0, fmt.Errorf("our answer has %d numbers and the peer's %d", len(ours), len(theirs))
	}
	for i, v := range ours {
		gap, allowed := math.Abs(v-theirs[i])/max(math.Abs(theirs[i]), smallest, r.floor), drawTolerance
		if i < len(ours)-r.simulated {
			largest, allowed = max(largest, gap), tolerance
		}
		if gap > allowed || math.IsNaN(gap) {
			return 0, fmt.Errorf("the answers disagree by more than %g: number %d is %v against the peer's %v", allowed, i, v, theirs[i])
		}
	}
	return largest, nil
}

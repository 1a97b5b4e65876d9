package main

import (
	"context"
	"fmt"
	"math"
	"slices"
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
	// base is other work of ours, to which this race's cost is related.
	base *base
	// twoCores is the speed-up wanted from a second core, if any.
	twoCores float64
}

type (
	source func(context.Context) (columns, error)
	work   func(ctx context.Context, data columns) (answer []float64, err error)
)

// base is cheaper work that takes turns with a race's own.
type base struct {
	label string
	data  source
	ours  work
	limit float64 // the most that the race may cost relative to it; 0 for none
}

func (r race) baseName() string { return r.name + "/base" }

// tenth is the same work on a tenth of the rows.
func tenth(data source, ours work) *base { return &base{"a tenth of the rows", data, ours, 13} }

// peer is another implementation of a race's work.
type peer struct {
	label     string
	language  *language
	function  string  // as the language's worker knows it
	target    float64 // the least ratio of its time to ours; 0 for none
	tolerance float64 // for [race.agreement]
	slow      bool    // a call takes seconds: it gets all threads, fewer rounds and no warming up
	group     string  // the page shows only the lowest ratio of a group
}

func numpy(label, function string, target, tolerance float64) peer {
	return peer{label: label, language: python, function: function, target: target, tolerance: tolerance}
}

func races() []race {
	return slices.Concat(psplineRaces(), bayesRaces(), bandRaces(), learningRaces(), recursiveRaces(), economyRaces(), gmmRaces())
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

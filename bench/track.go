package main

import (
	"context"
	"fmt"
	"os"
	"runtime"
	"slices"
	"time"
)

const (
	// slowRounds is the most rounds for a peer that takes seconds.
	slowRounds = 3
	// rest lets OpenBLAS's threads stop spinning before the next side is timed.
	rest = 100 * time.Millisecond
)

func cores() int { return runtime.GOMAXPROCS(0) }

// track runs races. The sides take turns, so that a slow spell of the machine
// falls on both.
type track struct {
	budget    time.Duration // for each side and thread setting, over all rounds
	rounds    int
	installed installations
}

// side is one implementation in a race.
type side struct {
	label   string
	command []string
	threads []int
	slow    bool
	spins   bool    // its idle threads go on using a core for a while
	timings timings // filled by [track.alternate]
}

func (t track) run(ctx context.Context, r race) (result, error) {
	root, err := os.MkdirTemp("", "pricingkernel-bench")
	if err != nil {
		return result{}, err
	}
	defer func() { _ = os.RemoveAll(root) }()
	dir, err := r.data.save(ctx, root)
	if err != nil {
		return result{}, err
	}
	self, err := os.Executable()
	if err != nil {
		return result{}, err
	}
	res, threads := result{race: r, timings: timings{}, baseTimings: timings{}}, []int{1, cores()}
	if r.twoCores > 0 {
		threads = []int{1, min(2, cores()), cores()}
	}
	sides := []side{{label: "ours", command: []string{self, "-serve", "-ours", r.name, "-data", dir}, threads: threads, timings: res.timings}}
	if r.base != nil {
		baseDir, err := r.base.data.save(ctx, root)
		if err != nil {
			return result{}, err
		}
		args := []string{self, "-serve", "-ours", r.baseName(), "-data", baseDir}
		sides = append(sides, side{label: r.base.label, command: args, threads: []int{cores()}, timings: res.baseTimings})
	}
	// A slow peer goes last, so that the close races are run back to back.
	for _, slow := range []bool{false, true} {
		for _, p := range r.peers {
			if _, ok := t.installed[p.language]; ok && p.slow == slow {
				s := t.peerSide(p, dir)
				sides, res.rivals = append(sides, s), append(res.rivals, rival{peer: p, timings: s.timings})
			}
		}
	}
	if err := t.alternate(ctx, sides); err != nil {
		return result{}, err
	}
	return res, res.checkAnswers()
}

func (t track) peerSide(p peer, dir string) side {
	threads := []int{cores(), 1}
	if p.slow {
		threads = threads[:1]
	}
	args := []string{t.installed[p.language].interpreter, p.language.script, p.function, dir}
	return side{label: p.label, command: args, threads: threads, slow: p.slow, spins: true, timings: timings{}}
}

// alternate starts a worker for each side and thread setting, and times them in turn.
func (t track) alternate(ctx context.Context, sides []side) error {
	type lane struct {
		side
		worker *worker
		count  int // of threads
	}
	var lanes []lane
	ctx, cancel := context.WithCancel(ctx)
	defer func() {
		cancel()
		for _, l := range lanes {
			l.worker.stop()
		}
	}()
	for _, s := range sides {
		for _, count := range slices.Compact(s.threads) {
			w, err := startWorker(ctx, count, s.command)
			if err != nil {
				return fmt.Errorf("%s: %w", s.label, err)
			}
			lanes = append(lanes, lane{s, w, count})
		}
	}
	for _, l := range lanes {
		_, err := l.worker.reply()
		if err == nil && !l.slow {
			_, err = l.worker.batch(0) // warms up
		}
		if err != nil {
			return fmt.Errorf("%s: %w", l.label, err)
		}
	}
	for round := range t.rounds {
		for _, l := range lanes {
			if l.slow && round >= slowRounds {
				continue
			}
			m, err := l.worker.batch(t.budget / time.Duration(t.rounds))
			if err != nil {
				return fmt.Errorf("%s: %w", l.label, err)
			}
			l.timings[l.count] = append(l.timings[l.count], m)
			if l.spins && l.count > 1 {
				time.Sleep(rest)
			}
		}
	}
	return nil
}

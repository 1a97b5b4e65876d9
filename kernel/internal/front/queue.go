package front

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/pricingkernel/pricingkernel/kernel/internal/wire"
)

var errInterrupted = errors.New("the cell was interrupted")

// settling is how long a failed cell waits for the rest of a Run All, which
// arrives cell by cell.
const settling = 150 * time.Millisecond

// request is a cell to run.
type request struct {
	wire.Message
	// ctx ends when the cell is interrupted.
	ctx       context.Context
	interrupt context.CancelCauseFunc
	aborted   bool // one before it has failed
}

// queue is the cell that runs and those that wait.
type queue struct {
	arrived chan struct{}

	mu          sync.Mutex
	running     *request
	waiting     []*request
	lastArrival time.Time
}

func (q *queue) add(m wire.Message) {
	q.mu.Lock()
	defer q.mu.Unlock()
	r := &request{Message: m}
	r.ctx, r.interrupt = context.WithCancelCause(context.Background())
	q.waiting, q.lastArrival = append(q.waiting, r), time.Now()
	select {
	case q.arrived <- struct{}{}:
	default: // an earlier arrival is still to be noticed
	}
}

// next is nil once ctx has ended.
func (q *queue) next(ctx context.Context) *request {
	for ctx.Err() == nil {
		q.mu.Lock()
		if len(q.waiting) > 0 {
			defer q.mu.Unlock()
			q.running, q.waiting = q.waiting[0], q.waiting[1:]
			return q.running
		}
		q.mu.Unlock()
		select {
		case <-q.arrived:
		case <-ctx.Done():
		}
	}
	return nil
}

// finish sends the running cell's last messages.
func (q *queue) finish(send func()) {
	q.mu.Lock()
	defer q.mu.Unlock()
	send()
	q.running = nil
}

// aside sends other messages, such that the running cell cannot finish between them.
func (q *queue) aside(send func(running *wire.Message)) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.running == nil {
		send(nil)
	} else {
		send(&q.running.Message)
	}
}

func (q *queue) anyWaiting() bool {
	q.mu.Lock()
	defer q.mu.Unlock()
	return len(q.waiting) > 0
}

// interrupt reaches the running cell, or else the one that is about to start.
func (q *queue) interrupt() {
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.running != nil {
		q.running.interrupt(errInterrupted)
	} else if len(q.waiting) > 0 {
		q.waiting[0].interrupt(errInterrupted)
	}
}

// abort marks every cell that was sent before its sender could know of a failure.
func (q *queue) abort() {
	q.mu.Lock()
	defer q.mu.Unlock()
	for time.Since(q.lastArrival) < settling {
		q.mu.Unlock()
		time.Sleep(settling / 10)
		q.mu.Lock()
	}
	for _, r := range q.waiting {
		r.aborted = true
	}
}

package datafile

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"strconv"
	"time"

	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/grid"
	"github.com/pricingkernel/pricingkernel/lib/fault"
)

const (
	attempts    = 3
	longestWait = time.Minute // that a server may ask for
)

// refusal is an answer other than the data.
type refusal struct {
	status string
	code   int
	wait   time.Duration // as Retry-After asks, or 0
}

func (r *refusal) Error() string {
	text := "the server answered " + r.status
	if r.code == http.StatusTooManyRequests || r.code == http.StatusForbidden {
		text = "the server refused the request with " + r.status + ", as it does when it has had too many from one address"
	}
	if r.wait > 0 {
		text += fmt.Sprintf(", and asks for a wait of %v", r.wait)
	}
	return text
}

func (r *refusal) mayPass() bool {
	if r.wait > 0 {
		return r.wait <= longestWait
	}
	return r.code >= http.StatusInternalServerError || r.code == http.StatusTooManyRequests || r.code == http.StatusRequestTimeout
}

// retryAfter reads the header, which holds seconds or a time (RFC 9110, 10.2.3).
func retryAfter(header http.Header) time.Duration {
	value := header.Get("Retry-After")
	if seconds, err := strconv.ParseUint(value, 10, 32); err == nil || errors.Is(err, strconv.ErrRange) {
		return max(time.Duration(seconds)*time.Second, time.Millisecond)
	}
	until, err := http.ParseTime(value)
	if err != nil {
		return 0
	}
	now, err := http.ParseTime(header.Get("Date")) // the two clocks may differ
	if err != nil {
		now = time.Now()
	}
	return max(until.Sub(now).Round(time.Second), time.Millisecond)
}

// download tries again after a failure that may pass, waiting longer each time,
// and at least as long as the server asks.
func download(ctx context.Context, address string, timeout time.Duration) ([]byte, error) {
	for attempt, pause := 1, min(timeout/4, time.Second/2); ; attempt, pause = attempt+1, 2*pause {
		data, err := get(ctx, address, timeout)
		refused, answered := errors.AsType[*refusal](err)
		switch {
		case err == nil || errors.Is(err, grid.ErrTooLarge):
			return data, err
		case ctx.Err() != nil:
			return nil, ctx.Err()
		case answered && (refused.code == http.StatusNotFound || refused.code == http.StatusBadRequest):
			return nil, fmt.Errorf("%w: %w; check the id", fault.ErrBadInput, err)
		case answered && !refused.mayPass():
			return nil, fmt.Errorf("%w: %w", ErrDownload, err)
		case attempt == attempts:
			return nil, fmt.Errorf("%w: could not get data from FRED in %d attempts (%w)", ErrDownload, attempt, err)
		case answered:
			pause = min(max(pause, refused.wait), longestWait)
		}
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(pause):
		}
	}
}

func get(ctx context.Context, address string, timeout time.Duration) ([]byte, error) {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address, nil)
	if err != nil {
		return nil, err
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return nil, err
	}
	defer func() { _ = response.Body.Close() }() // only read
	if response.StatusCode != http.StatusOK {
		return nil, &refusal{response.Status, response.StatusCode, retryAfter(response.Header)}
	}
	content, err := grid.Spool(response.Body)
	if err != nil {
		return nil, err
	}
	return content.Bytes()
}

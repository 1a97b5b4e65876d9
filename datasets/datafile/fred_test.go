package datafile_test

import (
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/pricingkernel/pricingkernel/datasets/datafile"
	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/fault"
)

const billsCSV = "observation_date,TB3MS\n1990-01-01,7.64\n1990-02-01,7.74\n"

// standIn serves the n-th request with the n-th handler, and later ones with the last.
func standIn(t *testing.T, handlers ...http.HandlerFunc) (datafile.FREDOptions, *atomic.Int32) {
	t.Helper()
	requests := new(atomic.Int32)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.RawQuery != "id=TB3MS" {
			t.Errorf("asked for %s", r.URL)
		}
		handlers[min(int(requests.Add(1)), len(handlers))-1](w, r)
	}))
	t.Cleanup(server.Close)
	return datafile.FREDOptions{URL: server.URL, CacheDir: t.TempDir(), Timeout: time.Minute}, requests
}

func answer(status int, body string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.WriteHeader(status)
		fmt.Fprint(w, body)
	}
}

func cutShort(w http.ResponseWriter, _ *http.Request) {
	w.Header().Set("Content-Length", fmt.Sprint(len(billsCSV)))
	fmt.Fprint(w, billsCSV[:len(billsCSV)-2])
}

func hang(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() }

func TestFREDRetriesAndCaches(t *testing.T) {
	t.Parallel()
	opts, requests := standIn(t, answer(http.StatusServiceUnavailable, ""), cutShort, answer(http.StatusOK, billsCSV))
	fetch := func(wantRequests int32) {
		t.Helper()
		s, err := datafile.FRED(t.Context(), " tb3ms", opts)
		if err != nil || fmt.Sprint(s.Values) != "[7.64 7.74]" || requests.Load() != wantRequests {
			t.Fatalf("got %v, %v after %d requests", s.Values, err, requests.Load())
		}
	}
	fetch(3)
	fetch(3)
	saved, _ := filepath.Glob(filepath.Join(opts.CacheDir, "TB3MS-????-??-??.csv"))
	if len(saved) != 1 {
		t.Fatalf("the cache holds %v", saved)
	}
	testkit.NoError(t, os.WriteFile(saved[0], []byte("\x00"), 0o600))
	fetch(4)
}

func TestFREDFailuresLeaveNothingInTheCache(t *testing.T) {
	t.Parallel()
	for phrase, c := range map[string]struct {
		handler  http.HandlerFunc
		kind     error
		requests int32
	}{
		"404":        {answer(http.StatusNotFound, ""), fault.ErrBadInput, 1},
		"403":        {answer(http.StatusForbidden, ""), datafile.ErrDownload, 1},
		"web page":   {answer(http.StatusOK, "<!DOCTYPE html><html>Error</html>"), fault.ErrBadInput, 1},
		"no column":  {answer(http.StatusOK, "DATE,GDP\n1990-01-01,1\n"), fault.ErrBadInput, 1},
		"3 attempts": {answer(http.StatusTooManyRequests, ""), datafile.ErrDownload, 3},
	} {
		opts, requests := standIn(t, c.handler)
		_, err := datafile.FRED(t.Context(), "TB3MS", opts)
		testkit.Fails(t, err, c.kind, phrase)
		if saved, _ := os.ReadDir(opts.CacheDir); len(saved) > 0 || requests.Load() != c.requests {
			t.Errorf("%s: saved %v after %d requests", phrase, saved, requests.Load())
		}
	}
}

func TestFREDOfflineNamesAnEarlierDownload(t *testing.T) {
	opts, _ := standIn(t, hang)
	opts.Timeout = 20 * time.Millisecond
	_, err := datafile.FRED(t.Context(), "TB3MS", opts)
	testkit.Fails(t, err, datafile.ErrDownload, "offline", "bundled data")
	testkit.NoError(t, os.WriteFile(filepath.Join(opts.CacheDir, "TB3MS-2001-02-03.csv"), []byte(billsCSV), 0o600))
	_, err = datafile.FRED(t.Context(), "TB3MS", opts)
	testkit.Fails(t, err, datafile.ErrDownload, "offline", "TB3MS-2001-02-03.csv")
}

func TestFREDStopsWhenCancelledAndChecksTheID(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	opts, requests := standIn(t, func(w http.ResponseWriter, r *http.Request) { cancel(); hang(w, r) })
	_, err := datafile.FRED(ctx, "TB3MS", opts)
	testkit.Fails(t, err, context.Canceled)
	for _, id := range []string{"", "A,B", "data/TB3MS.csv"} {
		_, err = datafile.FRED(t.Context(), id, opts)
		testkit.Fails(t, err, fault.ErrBadInput, "not a FRED id")
	}
	if requests.Load() != 1 {
		t.Errorf("made %d requests", requests.Load())
	}
}

func refuseFor(status int, retryAfter string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Retry-After", retryAfter)
		w.WriteHeader(status)
	}
}

func TestFREDWaitsAsLongAsItIsAsked(t *testing.T) {
	t.Parallel()
	for _, status := range []int{http.StatusTooManyRequests, http.StatusForbidden} {
		opts, _ := standIn(t, refuseFor(status, "1"), answer(http.StatusOK, billsCSV))
		start := time.Now()
		if _, err := datafile.FRED(t.Context(), "TB3MS", opts); err != nil || time.Since(start) < time.Second {
			t.Errorf("%d gave %v after %v", status, err, time.Since(start))
		}
	}
}

func TestFREDNamesARefusalThatWouldTakeTooLong(t *testing.T) {
	for retryAfter, wait := range map[string]string{"3600": "1h0m0s", time.Now().Add(150 * time.Minute).UTC().Format(http.TimeFormat): "wait of 2h"} {
		opts, requests := standIn(t, refuseFor(http.StatusTooManyRequests, retryAfter))
		_, err := datafile.FRED(t.Context(), "TB3MS", opts)
		testkit.Fails(t, err, datafile.ErrDownload, "refused", "429", wait)
		if requests.Load() != 1 || strings.Contains(fmt.Sprint(err), "offline") {
			t.Errorf("got %v after %d requests", err, requests.Load())
		}
	}
}

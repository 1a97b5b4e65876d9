// Package testkit holds what the tests of several packages share.
package testkit

import (
	"bytes"
	"encoding/csv"
	"encoding/gob"
	"encoding/json"
	"errors"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
)

// Shared returns the path of a reference file that may not be redistributed. It
// skips the test when PRICINGKERNEL_SHARED does not name the folder of those.
func Shared(t testing.TB, path string) string {
	t.Helper()
	root := os.Getenv("PRICINGKERNEL_SHARED")
	if root == "" {
		t.Skipf("needs %s: set PRICINGKERNEL_SHARED to the folder of reference files", path)
	}
	return filepath.Join(root, filepath.FromSlash(path))
}

// Missing skips a test whose tool is not installed. Where PRICINGKERNEL_ALL_TOOLS
// says that every tool is, as in CI, the test fails instead.
func Missing(t testing.TB, tool string) {
	t.Helper()
	if os.Getenv("PRICINGKERNEL_ALL_TOOLS") != "" {
		t.Fatalf("needs %s, and may not be skipped here", tool)
	}
	t.Skipf("needs %s", tool)
}

// Columns reads a plain CSV file by header name. What is not a number is NaN.
func Columns(t testing.TB, path string) map[string][]float64 {
	t.Helper()
	data, err := os.ReadFile(path)
	NoError(t, err)
	reader := csv.NewReader(bytes.NewReader(data))
	reader.Comment = '#'
	records, err := reader.ReadAll()
	NoError(t, err)
	columns := map[string][]float64{}
	for _, record := range records[1:] {
		for k, name := range records[0] {
			v, err := strconv.ParseFloat(record[k], 64)
			if err != nil {
				v = math.NaN()
			}
			columns[name] = append(columns[name], v)
		}
	}
	return columns
}

// NoError stops the test on an error.
func NoError(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Near requires got to be within an absolute tolerance of want. NaN never is.
func Near(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if gap := math.Abs(got - want); gap > tolerance || math.IsNaN(gap) {
		t.Errorf("%s = %.12g, want %.12g within %.3g", what, got, want, tolerance)
	}
}

// NearRel is [Near] with a tolerance relative to want.
func NearRel(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	Near(t, what, got, want, tolerance*math.Abs(want))
}

// Fails requires an error of the given kind (nil for any) whose message has
// every phrase.
func Fails(t testing.TB, err, kind error, phrases ...string) {
	t.Helper()
	if err == nil || kind != nil && !errors.Is(err, kind) {
		t.Errorf("got error %v, want %v with %q", err, kind, phrases)
		return
	}
	for _, phrase := range phrases {
		if !strings.Contains(err.Error(), phrase) {
			t.Errorf("error %q does not mention %q", err, phrase)
		}
	}
}

// RoundTrips returns the value as it comes back from gob and from JSON.
func RoundTrips[T any](t testing.TB, value T) map[string]T {
	t.Helper()
	var viaGob, viaJSON T
	var buffer bytes.Buffer
	NoError(t, gob.NewEncoder(&buffer).Encode(value))
	NoError(t, gob.NewDecoder(&buffer).Decode(&viaGob))
	data, err := json.Marshal(value)
	NoError(t, err)
	NoError(t, json.Unmarshal(data, &viaJSON))
	return map[string]T{"gob": viaGob, "json": viaJSON}
}

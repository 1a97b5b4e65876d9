package process_test

import (
	"flag"
	"log"
	"testing"
)

// TestMain gives the property tests the same cases on every run.
func TestMain(m *testing.M) {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		log.Fatal(err)
	}
	m.Run()
}

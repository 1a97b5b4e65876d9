package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"slices"
	"strings"
	"time"
)

// language is a way to run one of the drivers in peers/.
type language struct {
	name string
	// interpreters are tried in turn. Debian's Python packages serve only its own
	// interpreter, which may not be the first on the PATH.
	interpreters []string
	driver       string
}

var (
	python    = &language{"Python", []string{"python3", "/usr/bin/python3"}, "bench/peers/baseline.py"}
	rLanguage = &language{"R", []string{"Rscript"}, "bench/peers/euler.R"}
	languages = []*language{python, rLanguage}
)

type installation struct {
	interpreter, driver string
	versions            string
}

func (in installation) command(function, dir string, budget time.Duration) []string {
	return []string{in.interpreter, in.driver, function, dir, fmt.Sprint(budget.Seconds())}
}

// findPeers asks each driver for its versions, which loads all that it needs.
func findPeers(ctx context.Context) map[*language]installation {
	installed := map[*language]installation{}
	for _, lang := range languages {
		var out []byte
		var err error
		i := slices.IndexFunc(lang.interpreters, func(interpreter string) bool {
			out, err = output(ctx, 1, interpreter, lang.driver, "versions")
			return err == nil
		})
		if _, statErr := os.Stat(lang.driver); statErr != nil {
			log.Printf("Leaving out the %s peers: run this from the repository's root.", lang.name)
		} else if i < 0 {
			log.Printf("Leaving out the %s peers: %v", lang.name, err)
		} else {
			installed[lang] = installation{lang.interpreters[i], lang.driver, strings.TrimSpace(string(out))}
		}
	}
	return installed
}

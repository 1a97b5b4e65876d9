package main

import (
	"context"
	"errors"
	"log"
	"os"
	"strings"
)

// language is a way to run one of the workers in peers/.
type language struct {
	name string
	// interpreters are tried in turn. Debian's Python packages serve only its own
	// interpreter, which may not be the first on the PATH.
	interpreters []string
	script       string
	packages     string // Debian's
}

var (
	python = &language{
		"Python", []string{"python3", "/usr/bin/python3"}, "bench/peers/worker.py",
		"python3-numpy python3-scipy python3-numba libopenblas0-pthread",
	}
	rLanguage = &language{"R", []string{"Rscript"}, "bench/peers/euler.R", "r-base-core r-cran-gmm"}
	languages = []*language{python, rLanguage}
)

var errSlowBLAS = errors.New("NumPy does not seem to run on OpenBLAS, and on the reference BLAS the ratios FLATTER US. " +
	"On Debian: sudo apt install libopenblas0-pthread")

type installation struct{ interpreter, versions string }

type installations map[*language]installation

func (in installations) slowBLAS() bool {
	found, ok := in[python]
	return ok && !strings.Contains(found.versions, "OpenBLAS")
}

// findPeers asks each worker for its versions, which loads all that it needs.
func findPeers(ctx context.Context) installations {
	installed := installations{}
	for _, lang := range languages {
		if _, err := os.Stat(lang.script); err != nil {
			log.Printf("Leaving out the %s peers: run this from the repository's root.", lang.name)
			continue
		}
		var reason string
		for _, interpreter := range lang.interpreters {
			process, stderr := command(ctx, 1, interpreter, lang.script, "versions"), &strings.Builder{}
			process.Stderr = stderr
			out, err := process.Output()
			if err == nil {
				installed[lang] = installation{interpreter, strings.TrimSpace(string(out))}
				break
			}
			reason = strings.TrimSpace(err.Error() + "\n" + stderr.String())
		}
		if _, ok := installed[lang]; !ok {
			log.Printf("Leaving out the %s peers. On Debian: sudo apt install %s\n%s", lang.name, lang.packages, reason)
		}
	}
	return installed
}

package main

import (
	"bytes"
	"cmp"
	_ "embed"
	"runtime"
	"text/template"
)

//go:embed page.md.tmpl
var pageTemplate string

func (t track) renderPage(results []result) ([]byte, error) {
	page, err := template.New("page").Parse(pageTemplate)
	if err != nil {
		return nil, err
	}
	var text bytes.Buffer
	err = page.Execute(&text, struct {
		Peers, Own                       string
		Missed                           []goal
		Busy, Cores, Rounds, SlowRounds  int
		Processor, System, Go, Python, R string
	}{
		goalTable("Peer", folded(againstPeers(results))).Markdown(), goalTable("Relative to", againstOurselves(results)).Markdown(),
		missed(results), len(busyRows(results)), cores(), t.rounds, min(t.rounds, slowRounds),
		cmp.Or(systemField("/proc/cpuinfo", `model name\s*: (.*)`), "an unnamed processor"),
		runtime.GOOS + "/" + runtime.GOARCH, runtime.Version(), t.installed[python].versions, t.installed[rLanguage].versions,
	})
	return text.Bytes(), err
}

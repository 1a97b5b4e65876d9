package main

import (
	"bytes"
	"cmp"
	_ "embed"
	"runtime"
	"strings"
	"text/template"

	"github.com/pricingkernel/pricingkernel/lib/report"
)

//go:embed page.md.tmpl
var pageTemplate string

func renderPage(results []result, installed map[*language]installation) ([]byte, error) {
	page, err := template.New("page").Funcs(template.FuncMap{"join": strings.Join}).Parse(pageTemplate)
	if err != nil {
		return nil, err
	}
	byTitle := map[string]report.Table{}
	for _, table := range tables(results) {
		byTitle[table.Title] = table.WithTitle("")
	}
	var text bytes.Buffer
	err = page.Execute(&text, struct {
		Tables                           map[string]report.Table
		Shortfalls, Busy                 []string
		Cores                            int
		Processor, System, Go, Python, R string
	}{
		byTitle, shortfalls(results), busyRows(results), cores(),
		cmp.Or(systemField("/proc/cpuinfo", `model name\s*: (.*)`), "an unnamed processor"),
		runtime.GOOS + "/" + runtime.GOARCH, runtime.Version(), installed[python].versions, installed[rLanguage].versions,
	})
	return text.Bytes(), err
}

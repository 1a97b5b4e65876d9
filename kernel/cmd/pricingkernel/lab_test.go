//go:build linux && browser

package main

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
)

// withLab is the PATH of a user of the JupyterLab that .ci/jupyterlab builds.
func withLab(t *testing.T) string {
	folder := os.Getenv("PRICINGKERNEL_JUPYTERLAB")
	if folder == "" {
		testkit.Missing(t, "JupyterLab: run .ci/jupyterlab FOLDER, and set PRICINGKERNEL_JUPYTERLAB to it")
	}
	return "PATH=" + filepath.Join(folder, "bin") + string(filepath.ListSeparator) + os.Getenv("PATH")
}

// lab drives JupyterLab through its own commands. In its scripts, book is the
// notebook in front.
type lab struct{ tab }

const labScript = `{
	Object.defineProperty(globalThis, "book", { get: () => jupyterapp.shell.currentWidget });
	globalThis.cellWith = (text, panel = book) => panel.content.widgets.find((c) => c.model.type == "code" && c.model.sharedModel.getSource().includes(text));
	globalThis.said = (cell) => cell.model.outputs.toJSON().map((o) => [o.text, o.traceback, o.data?.["text/plain"]].flat().join("")).join("\n");
	globalThis.picture = (cell) => cell.model.outputs.toJSON().find((o) => o.data?.["image/png"])?.data["image/png"];
}`

func openLab(t *testing.T, dir string, env ...string) lab {
	l := lab{openTab(t, serve(t, dir, append(env, withLab(t), "JUPYTER_DATA_DIR="+t.TempDir())...))}
	l.awaitPage()
	return l
}

func (l lab) awaitPage() {
	l.Helper()
	l.await("the notebook", `globalThis.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.connectionStatus == "connected"`)
	l.eval(labScript)
}

func (l lab) command(name string) {
	l.eval(fmt.Sprintf(`void jupyterapp.commands.execute(%q)`, name))
}

// create opens a new notebook of these cells, and keeps it as a global.
func (l lab) create(global string, cells ...string) {
	l.Helper()
	sources, err := json.Marshal(cells)
	testkit.NoError(l, err)
	l.eval(fmt.Sprintf(`{
		const panel = globalThis.%s = await jupyterapp.commands.execute("notebook:create-new", { kernelName: "pricingkernel" });
		await panel.context.ready;
		await panel.sessionContext.ready;
		panel.model.sharedModel.insertCells(0, %s.map((source) => ({ cell_type: "code", source, metadata: { trusted: true } })));
	}`, global, sources))
	l.await("the new notebook", "book == "+global)
}

// runCell selects and runs in one step, since a new notebook may yet move the selection.
func (l lab) runCell(text string) {
	l.eval(fmt.Sprintf(`{
		const index = book.content.widgets.indexOf(cellWith(%q));
		await book.content.scrollToItem(index);
		book.content.activeCellIndex = index;
		void jupyterapp.commands.execute("notebook:run-cell");
	}`, text))
}

func (l lab) runAll() {
	l.eval(`{ globalThis.finished = false; jupyterapp.commands.execute("notebook:run-all-cells").finally(() => { finished = true }); }`)
	l.await("Run All to end", "finished")
}

func (l lab) awaitSaid(cell, text string) {
	l.Helper()
	l.await(text, fmt.Sprintf(`said(cellWith(%q)).includes(%q)`, cell, text))
}

// slide moves a notebook's slider, and waits for another figure.
func (l lab) slide(panel string, position float64) {
	l.Helper()
	cell := `cellWith("nb.Explore", ` + panel + `)`
	slider := cell + `.node.querySelector("input[type=range]")`
	l.await("a slider", slider)
	l.eval(fmt.Sprintf(`{ globalThis.before = picture(%s); const s = %s; s.value = %v; s.dispatchEvent(new Event("input")); }`, cell, slider, position))
	l.await("another figure", "picture("+cell+") != before")
}

const (
	fitCell = `growth := datasets.USQuarterly().NondurablesServices.LogDiff().Until(series.Year(2019))
gamma := 2.5
low := nb.Must(pspline.Fit(growth.Values, utility.CRRA{Beta: 0.99, Gamma: gamma}, pspline.Options{}))`
	showCell = `gamma := 10.0 // low keeps its value
low           // shown, as by nb.Show`
	sliderCell = `slope := &nb.Slider{Label: "slope", Max: 10, Value: 1}
nb.Explore(func() (report.Figure, error) {
	return report.Lines("A line", []float64{0, 1}, report.Line{Y: []float64{0, slope.Value}}), nil
}, slope)`
)

func TestJupyterLabInABrowser(t *testing.T) {
	l := openLab(t, t.TempDir())
	step := func(name string, test func(l lab)) {
		if !t.Run(name, func(t *testing.T) { test(lab{tab{t, l.page}}) }) {
			t.FailNow()
		}
	}

	step("Restart and Run All on the quick start", func(l lab) {
		l.command("notebook:clear-all-cell-outputs")
		l.command("notebook:restart-run-all")
		l.await("the question", `document.querySelector(".jp-Dialog .jp-mod-accept")`)
		l.eval(`document.querySelector(".jp-Dialog .jp-mod-accept").click()`)
		l.await("every cell", `book.content.widgets.every((c) => c.model.type != "code" || c.model.executionCount)`)
		l.awaitSaid("ratio.StdErr", "13.78, standard error 0.55")
		l.awaitSaid("nb.Explore", "Drawn at")
		l.screenshot("lab-quick-start")
	})

	step("plain cells", func(l lab) {
		l.create("plain", fitCell, showCell, "%vars")
		l.runAll()
		l.awaitSaid("low keeps", "γ = 2.5")
		l.await("the figure", `picture(cellWith("low keeps"))`)
		l.awaitSaid("%vars", "*pspline.Result")
		l.screenshot("lab-plain-cells")
		l.eval(`await book.sessionContext.restartKernel()`)
		l.runCell("low keeps")
		l.awaitSaid("low keeps", "undefined: low")
	})

	step("an error stops the queue", func(l lab) {
		l.create("typo", "var gamma = 2.5\n%%\nfmt.Println(math.Pow(0.96, 1/4))", "var gamma = 10**2", "%%\nfmt.Println(\"gamma is\", gamma)")
		l.runAll()
		l.awaitSaid("10**2", "Remedy: Go has no power operator")
		l.await("the kernel to rest", `book.sessionContext.session.kernel.status == "idle"`)
		if printed := l.eval(`said(cellWith("gamma is"))`); printed != "" {
			l.Errorf("the cell after the error printed %q", printed)
		}
		l.screenshot("lab-error")
	})

	step("sliders in two notebooks", func(l lab) {
		for _, name := range []string{"first", "second"} {
			l.create(name, sliderCell, `fmt.Println("slope is", slope.Value)`)
			l.runCell("nb.Explore")
			l.slide(name, 2)
		}
		l.slide("first", 3)
		l.slide("second", 4)
		l.screenshot("lab-sliders")
		l.runCell("slope is")
		l.awaitSaid("slope is", "slope is 4")
		l.slide("first", 5)
	})

	step("a reload with live sliders", func(l lab) {
		l.runCell("nb.Explore")
		l.slide("book", 6)
		l.eval(`await Promise.all([first, second, plain, typo].map((panel) => panel.context.save()))`)
		address := strings.Split(l.page.MustInfo().URL, "/lab")[0] + "/lab/tree/" + l.eval("second.context.path") + "?reset"
		l.eval(`void addEventListener("beforeunload", (event) => event.stopImmediatePropagation(), true)`)
		testkit.NoError(l, l.page.Navigate(address))
		l.await("the new page", `!globalThis.second`)
		l.awaitPage()
		l.runCell("slope is")
		l.awaitSaid("slope is", "slope is 6")
	})
}

// configured is the environment of a user with these lines in Jupyter's configuration.
func configured(t *testing.T, lines ...string) string {
	folder := t.TempDir()
	for file, application := range map[string]string{"jupyter_server_config.py": "c.ServerApp.", "jupyter_notebook_config.py": "c.NotebookApp."} {
		testkit.NoError(t, os.WriteFile(filepath.Join(folder, file), []byte(application+strings.Join(lines, "\n"+application)), 0o600))
	}
	return "JUPYTER_CONFIG_DIR=" + folder
}

func TestSlidersUnderABaseAddressInABrowser(t *testing.T) {
	config := configured(t, `base_url = "/user/ana/"`)
	l := openLab(t, t.TempDir(), config)
	if address := l.page.MustInfo().URL; !strings.Contains(address, "/user/ana/lab") {
		t.Fatalf("the page is at %s", address)
	}
	l.create("hub", sliderCell)
	l.runCell("nb.Explore")
	l.slide("hub", 2)

	b := openNotebook6(t, serve(t, t.TempDir(), config))
	b.addCell(sliderCell)
	b.slide("[3]")
	b.await("the connection", `(cellWith("slope").element.find("button:contains(Done)").click(), cellWith("slope").element.text().includes("Drawn at slope = 3."))`)
}

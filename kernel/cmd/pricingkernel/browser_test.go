//go:build linux && browser

package main

import (
	"bufio"
	"bytes"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/go-rod/rod"
	"github.com/go-rod/rod/lib/launcher"
	"github.com/go-rod/rod/lib/proto"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
)

// serve runs the command with no name until the test ends. Then it presses
// Ctrl-C, and requires that no process is left.
func serve(t *testing.T, dir string, env ...string) (address string) {
	cmd := commandIn(t, dir, "-dir", dir, "-no-browser")
	mark := "PRICINGKERNEL_TEST_MARK=" + dir
	cmd.Env, cmd.Stderr = append(append(cmd.Env, mark), env...), os.Stderr
	stdout, err := cmd.StdoutPipe()
	testkit.NoError(t, err)
	testkit.NoError(t, cmd.Start())
	t.Cleanup(func() {
		testkit.NoError(t, cmd.Process.Signal(os.Interrupt))
		testkit.NoError(t, cmd.Wait())
		time.Sleep(time.Second) // a cell takes a moment to notice that its kernel has gone
		environments, _ := filepath.Glob("/proc/[0-9]*/environ")
		for _, path := range environments {
			if environment, _ := os.ReadFile(path); bytes.Contains(environment, []byte(mark)) {
				name, _ := os.ReadFile(filepath.Join(filepath.Dir(path), "cmdline"))
				t.Errorf("%q outlived the server", name)
			}
		}
	})
	for lines := bufio.NewScanner(stdout); lines.Scan(); {
		if line := strings.TrimSpace(lines.Text()); strings.Contains(line, "://127.0.0.1:") {
			return line
		}
	}
	t.Fatal("no address was printed")
	return ""
}

// tab is a page in Chromium.
type tab struct {
	*testing.T
	page *rod.Page
}

func openTab(t *testing.T, address string) tab {
	chromium, err := exec.LookPath("chromium")
	if err != nil {
		testkit.Missing(t, "chromium")
	}
	launch := launcher.New().Bin(chromium).Leakless(false).NoSandbox(os.Geteuid() == 0).UserDataDir(t.TempDir()).
		Set("disable-gpu").Set("disable-quic").Set("disable-component-update")
	control, err := launch.Launch()
	testkit.NoError(t, err)
	browser := rod.New().ControlURL(control).NoDefaultDevice()
	testkit.NoError(t, browser.Connect())
	t.Cleanup(func() {
		_ = browser.Close()
		launch.Cleanup()
	})
	page, err := browser.Page(proto.TargetCreateTarget{URL: address})
	testkit.NoError(t, err)
	testkit.NoError(t, page.SetViewport(&proto.EmulationSetDeviceMetricsOverride{Width: 1200, Height: 1000}))
	return tab{t, page}
}

// screenshot goes to the folder that PRICINGKERNEL_SCREENSHOTS names, if any.
func (b tab) screenshot(name string) {
	if folder := os.Getenv("PRICINGKERNEL_SCREENSHOTS"); folder != "" {
		time.Sleep(500 * time.Millisecond) // for the layout to settle
		b.page.MustScreenshot(filepath.Join(folder, name+".png"))
	}
}

// openNotebook6 is for Jupyter Notebook 6, which Debian ships.
func openNotebook6(t *testing.T, address string) tab {
	b := openTab(t, address)
	b.await("the kernel", `globalThis.Jupyter?.notebook?.kernel?.info_reply?.status == "ok"`)
	b.eval(`void (globalThis.cellWith = (text) => Jupyter.notebook.get_cells().find((c) => c.cell_type == "code" && c.get_text().includes(text)))`)
	return b
}

func (b tab) eval(script string) string {
	b.Helper()
	result, err := b.page.Eval("async () => " + script)
	testkit.NoError(b, err)
	return result.Value.String()
}

func (b tab) await(what, condition string) {
	b.Helper()
	for deadline := time.Now().Add(3 * time.Minute); time.Now().Before(deadline); time.Sleep(20 * time.Millisecond) {
		if result, err := b.page.Eval("() => !!(" + condition + ")"); err == nil && result.Value.Bool() {
			return
		}
	}
	b.Fatalf("gave up waiting for %s; the page says:\n%s", what, b.eval(`document.body.innerText`))
}

func (b tab) awaitIdle() {
	b.Helper()
	b.await("every cell to finish", `![...document.querySelectorAll(".input_prompt")].some((p) => p.textContent.includes("*"))`)
}

func (b tab) addCell(source string) {
	b.eval(fmt.Sprintf(`{ const c = Jupyter.notebook.insert_cell_at_bottom("code"); c.set_text(%q); c.execute(); }`, source))
}

func (b tab) slide(positions string) {
	b.await("a slider", `document.querySelector("input[type=range]")`)
	b.eval(positions + `.forEach((v) => { const s = document.querySelector("input[type=range]"); s.value = v; s.dispatchEvent(new Event("input")); })`)
}

func TestTheQuickStartInABrowser(t *testing.T) {
	address := serve(t, t.TempDir())
	response, err := http.Get(strings.Split(address, "/notebooks/")[0] + "/api/contents")
	testkit.NoError(t, err)
	if _ = response.Body.Close(); response.StatusCode != http.StatusForbidden {
		t.Errorf("a request without the token got %s", response.Status)
	}
	b := openNotebook6(t, address)

	b.eval(`{ Jupyter.notebook.clear_all_output(); Jupyter.notebook.execute_all_cells(); }`)
	b.awaitIdle() // so the sliders do not block Run All
	b.await("the first fit", `cellWith("ratio.StdErr").element.text().includes("13.78, standard error 0.55")`)
	b.await("typeset equations", `document.querySelector(".MathJax_Display") && !document.querySelector(".output_error")`)

	const picture = `cellWith("nb.Explore").element.find("img").attr("src")`
	b.eval(`{ globalThis.first = ` + picture + `; cellWith("nb.Explore").execute(); }`)
	b.slide("[6]")
	b.await("a new picture", picture+" && "+picture+" != first")
	b.eval(`cellWith("nb.Explore").element[0].scrollIntoView()`)
	b.screenshot("notebook6-sliders")
	b.slide("[7, 8, 9, 1, 2, 3, 4, 5]")
	b.await("the picture of the latest position", picture+" == first")
	t.Log("redraw times in ms:", b.eval(`{
		const times = [];
		for (const v of [1, 2, 3, 4, 5, 6, 7]) {
			const s = document.querySelector("input[type=range]"), before = `+picture+`, start = performance.now();
			s.value = v; s.dispatchEvent(new Event("input"));
			while (`+picture+` == before && performance.now() < start + 10000) await new Promise((r) => setTimeout(r, 2));
			times.push(Math.round(performance.now() - start));
		}
		return times.join(" ");
	}`))

	// Running another cell ends the sliders. An impossible value shows in place.
	b.addCell(`%%
beta := &nb.Slider{Label: "<b>β", Min: 0.9, Max: 1.1, Value: 0.96}
nb.Explore(func() (report.Figure, error) {
	return nb.Must(pspline.Fit(growth.Values, utility.CRRA{Beta: beta.Value}, pspline.Options{})).Figure(), nil
}, beta)`)
	b.await("the first sliders to end", `cellWith("nb.Explore").element.text().includes("Drawn at risk aversion γ = 7.")`)
	b.slide("[1.1]")
	b.await("the error", `cellWith("beta.Value").element.text().includes("no finite price")`)
	b.slide("[0.95]")
	b.await("the figure's return", `cellWith("beta.Value").element.find("img").length == 1`)
	b.eval(`void cellWith("beta.Value").element.find("button:contains(Done)").click()`)
	b.awaitIdle()

	b.addCell("%%\nctx := nb.Progress(\"Waiting\")\nprogress.Report(ctx, 1, 2)\n<-ctx.Done()\nnb.Check(ctx.Err())")
	b.await("the bar", `document.querySelector("progress")`)
	b.eval(`void Jupyter.notebook.kernel.interrupt()`)
	b.await("the interruption", `cellWith("Waiting").element.text().includes("Interrupted.")`)

	// Live sliders must not outlive the server.
	b.eval(`void cellWith("beta.Value").execute()`)
	b.slide("[1.1]")
	b.await("the error again", `cellWith("beta.Value").element.text().includes("no finite price")`)
}

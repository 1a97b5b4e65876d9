package notebook

import (
	"bytes"
	"encoding/base64"
	"encoding/json"
	"image"
	"image/color"
	"image/png"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
)

const sample = `{"cells": [
 {"cell_type": "markdown", "id": "a", "metadata": {"x": [1]}, "source": ["<b>S&P</b>\n", "γ"], "attachments": {"p.png": {"image/png": "AA=="}}},
 {"cell_type": "code", "id": "b", "execution_count": null, "metadata": {"tags": ["raises-exception"]}, "source": [], "outputs": [
  {"output_type": "error", "ename": "E", "evalue": "", "traceback": []},
  {"output_type": "display_data", "data": {"text/plain": ["1"]}, "metadata": {}}]}],
 "metadata": {"mine": {"big": 12345678901234567890}}, "nbformat": 4, "nbformat_minor": 5}`

func TestNothingIsLostOnTheWayThrough(t *testing.T) {
	book, err := Parse([]byte(sample))
	testkit.NoError(t, err)
	data, err := book.Encode()
	testkit.NoError(t, err)
	var want, got any
	testkit.NoError(t, json.Unmarshal([]byte(sample), &want))
	testkit.NoError(t, json.Unmarshal(data, &got))
	if diff := cmp.Diff(want, got); diff != "" || !bytes.Contains(data, []byte("<b>S&P</b>")) {
		t.Errorf("%s\n%s", diff, data)
	}
	if !book.Cells[1].HasTag("raises-exception") || book.Cells[0].HasTag("raises-exception") {
		t.Error("tags are misread")
	}
}

func TestOtherFilesAreRefused(t *testing.T) {
	for text, message := range map[string]string{
		"a,b\n1,2": "not a Jupyter notebook", "{}": "no nbformat", `{"nbformat": 3, "worksheets": []}`: "nbformat is 3",
	} {
		_, err := Parse([]byte(text))
		testkit.Fails(t, err, nil, message)
	}
}

func picture(t *testing.T, whitePixels int) Output {
	canvas := image.NewGray(image.Rect(0, 0, 100, 2))
	for x := range whitePixels {
		canvas.Set(x, 0, color.White)
	}
	var out bytes.Buffer
	testkit.NoError(t, png.Encode(&out, canvas))
	return Output{Data: Object{"image/png": json.RawMessage(`"` + base64.StdEncoding.EncodeToString(out.Bytes()) + `"`)}}
}

func TestStale(t *testing.T) {
	printed := func(text Text) Output { return Output{Type: "stream", Name: "stdout", Text: text} }
	bar := Output{Data: Object{}, Metadata: Object{"pricingkernel": json.RawMessage(`"progress"`)}}
	book := func(outputs ...Output) *Notebook { return &Notebook{Cells: []Cell{{Outputs: outputs}}} }
	saved := book(printed("20.1385\n"), picture(t, 0))
	for name, c := range map[string]struct {
		fresh *Notebook
		stale int
	}{
		"overtaken, with a bar": {book(bar, picture(t, 0), printed("20."), printed("1385\n")), 0},
		"a few pixels":          {book(printed("20.1385\n"), picture(t, 3)), 0},
		"another picture":       {book(printed("20.1385\n"), picture(t, 60)), 1},
		"another digit":         {book(printed("20.1386\n"), picture(t, 0)), 1},
		"no picture":            {book(printed("20.1385\n")), 1},
	} {
		if got := Stale(saved, c.fresh); len(got) != c.stale {
			t.Errorf("%s: got %q", name, got)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(sample))
	f.Fuzz(func(t *testing.T, data []byte) {
		book, err := Parse(data)
		if err != nil {
			return
		}
		written, err := book.Encode()
		testkit.NoError(t, err)
		again, err := Parse(written)
		testkit.NoError(t, err)
		if stale := Stale(book, again); len(stale) > 0 {
			t.Errorf("writing changed the outputs: %q", stale)
		}
	})
}

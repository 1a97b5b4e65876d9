package notebook

import (
	"bytes"
	"fmt"
	"image/color"
	"image/png"
	"strings"
)

// Stale lists the cells whose saved outputs are not those of a fresh run of the
// same notebook.
func Stale(saved, fresh *Notebook) []string {
	var stale []string
	for i, cell := range fresh.Cells {
		if difference := compareOutputs(saved.Cells[i].Outputs, cell.Outputs); difference != "" {
			stale = append(stale, fmt.Sprintf("cell %d: %s", i+1, difference))
		}
	}
	return stale
}

func compareOutputs(saved, fresh []Output) string {
	savedText, savedDisplays := split(saved)
	freshText, freshDisplays := split(fresh)
	if savedText != freshText {
		return firstDifference(savedText, freshText)
	}
	if len(savedDisplays) != len(freshDisplays) {
		return fmt.Sprintf("%d displays are saved but it now gives %d", len(savedDisplays), len(freshDisplays))
	}
	for k, was := range savedDisplays {
		now := freshDisplays[k]
		for _, mime := range []string{"text/plain", "text/html"} {
			if was.text(mime) != now.text(mime) {
				return firstDifference(was.text(mime), now.text(mime))
			}
		}
		if !SamePicture(was.PNG(), now.PNG()) {
			return "the picture has changed: " + now.PlainText()
		}
	}
	return ""
}

// split parts printed text from displays, since the two reach Jupyter by
// different pipes and may overtake each other. Progress lines are left out:
// cached work leaves none.
func split(outputs []Output) (printed string, displays []Output) {
	var stdout, rest string
	for _, output := range outputs {
		switch {
		case output.Name == "stdout":
			stdout += output.PlainText()
		case output.Data == nil:
			rest += output.PlainText()
		case !output.IsProgress():
			displays = append(displays, output)
		}
	}
	return stdout + rest, displays
}

func firstDifference(saved, fresh string) string {
	for {
		was, savedRest, savedMore := strings.Cut(saved, "\n")
		now, freshRest, freshMore := strings.Cut(fresh, "\n")
		if was != now || !savedMore || !freshMore {
			return fmt.Sprintf("saved %.200q, now %.200q", was, now)
		}
		saved, fresh = savedRest, freshRest
	}
}

// SamePicture forgives a few pixels, which the last digits of another
// processor's arithmetic can move.
func SamePicture(a, b []byte) bool {
	const forgivenPixels, forgivenShade = 20, 32
	if bytes.Equal(a, b) {
		return true
	}
	first, errFirst := png.Decode(bytes.NewReader(a))
	second, errSecond := png.Decode(bytes.NewReader(b))
	if errFirst != nil || errSecond != nil || first.Bounds() != second.Bounds() {
		return false
	}
	changed := 0
	for y := range first.Bounds().Dy() {
		for x := range first.Bounds().Dx() {
			if shadeGap(first.At(x, y), second.At(x, y)) > forgivenShade {
				changed++
			}
		}
	}
	return changed <= forgivenPixels
}

// shadeGap is the largest difference in any channel, from 0 to 255.
func shadeGap(a, b color.Color) uint32 {
	gap := func(u, v uint32) uint32 { return (max(u, v) - min(u, v)) >> 8 }
	redA, greenA, blueA, _ := a.RGBA()
	redB, greenB, blueB, _ := b.RGBA()
	return max(gap(redA, redB), gap(greenA, greenB), gap(blueA, blueB))
}

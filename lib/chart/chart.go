package chart

import (
	"path/filepath"
	"strings"

	"github.com/pricingkernel/pricingkernel/internal/atomicfile"
	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

// PNG draws the figure with two pixels to each CSS pixel: show it at half its
// size. The same figure always gives the same bytes.
func PNG(f report.Figure) ([]byte, error) { return render(f, encodePNG) }

// Save writes the figure in the format that the path's extension names: .png,
// .svg or .pdf. An existing file is replaced whole or not at all.
func Save(f report.Figure, path string) error {
	var encode encoder
	switch strings.ToLower(filepath.Ext(path)) {
	case ".png":
		encode = encodePNG
	case ".svg":
		encode = encodeSVG
	case ".pdf":
		encode = encodePDF
	default:
		return check.BadInput("path %q names no format of a figure; end it in .png, .svg or .pdf", path)
	}
	data, err := render(f, encode)
	if err != nil {
		return err
	}
	return atomicfile.Write(path, data, 0o644)
}

type encoder func(*page) ([]byte, error)

func render(f report.Figure, encode encoder) ([]byte, error) {
	p, err := newPage(f)
	if err != nil {
		return nil, err
	}
	return encode(p)
}

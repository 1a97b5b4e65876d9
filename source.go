// Package pricingkernel is consumption-based asset pricing in Go notebooks.
//
// The methods are in the packages under lib, the data in datasets, and what a
// notebook cell calls in kernel/nb. This package only carries their source, so
// that the installed command needs no checkout.
package pricingkernel

import (
	"embed"
	"io/fs"
)

//go:embed go.mod go.sum LICENSE datasets internal kernel lib
//go:embed notebooks/[0-9][0-9]-*.ipynb notebooks/data
var source embed.FS

// Source is the library's source and the tutorials, laid out as in the module.
func Source() fs.FS { return source }

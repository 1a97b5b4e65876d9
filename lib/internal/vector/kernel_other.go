//go:build !amd64 || purego

package vector

const accelerated = false

func kernel(x []float64, log bool) { portable(x, log) }

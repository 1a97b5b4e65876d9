//go:build !amd64 || purego

package bspline

// Without kernels, every row is left to the portable loops.

func locateKernel(_ []int32, _, _ []float64, _, _ float64, _ int) int { return 0 }
func momentsKernel(_ [][5]float64, _ []int32, _, _ []float64) int     { return 0 }

//go:build !amd64 || purego

package simd

// AVX2 reports that the processor can run the kernels.
const AVX2 = false

// Without kernels, every element is left to the portable loops.

func line([]float64, float64, float64, []float64) int { return 0 }
func fill([]float64, float64) int                     { return 0 }
func product(_, _, _ []float64) int                   { return 0 }
func subtractProduct(_, _, _ []float64) int           { return 0 }
func invertPositive([]float64) int                    { return 0 }

func expGroups([]float64, float64, float64) int { return 0 }
func logGroups([]float64) int                   { return 0 }

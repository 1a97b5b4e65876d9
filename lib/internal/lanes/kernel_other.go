//go:build !amd64 || purego

package lanes

// Without kernels, every element is left to the portable loops.

func line([]float64, float64, float64, []float64) int { return 0 }
func fill([]float64, float64) int                     { return 0 }
func product(_, _, _ []float64) int                   { return 0 }
func subtractProduct(_, _, _ []float64) int           { return 0 }
func invertPositive([]float64) int                    { return 0 }

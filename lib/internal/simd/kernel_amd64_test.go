//go:build !purego

package simd

import "testing"

func TestKernelsStandAsideWithoutAVX2(t *testing.T) {
	defer func(had bool) { AVX2 = had }(AVX2)
	AVX2 = false
	x := make([]float64, 8)
	done := line(x, 1, 1, x) + fill(x, 1) + product(x, x, x) + subtractProduct(x, x, x) + invertPositive(x)
	if done != 0 {
		t.Errorf("the kernels did %d elements", done)
	}
}

package lowrank

import "math"

// Order returns the indices that sort finite values, ties staying in place. It
// is a radix sort, since sorting would otherwise be much of a fit's cost and the
// only part that grows faster than the sample.
func Order(x []float64) []int {
	type entry struct {
		key   uint64
		index int
	}
	from, to := make([]entry, len(x)), make([]entry, len(x))
	for i, v := range x {
		key := math.Float64bits(v) | 1<<63 // which also joins −0 to 0
		if v < 0 {
			key = ^key
		}
		from[i] = entry{key, i}
	}
	for shift := 0; shift < 64; shift += 8 {
		var starts [257]int
		for _, e := range from {
			starts[e.key>>shift&0xff+1]++
		}
		for digit := range 256 {
			starts[digit+1] += starts[digit]
		}
		for _, e := range from {
			digit := e.key >> shift & 0xff
			to[starts[digit]] = e
			starts[digit]++
		}
		from, to = to, from
	}
	order := make([]int, len(x))
	for i, e := range from {
		order[i] = e.index
	}
	return order
}

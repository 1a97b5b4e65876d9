package parallel

const (
	leastPart = 1 << 14 // rows, which repay the start of a goroutine
	mostParts = 8
)

// Parts is the number of parts into which [Rows] cuts n rows. It depends on n alone,
// so a sum over parts has the same digits on any number of cores.
func Parts(n int) int {
	parts := 1
	for parts < mostParts && n >= 2*parts*leastPart {
		parts *= 2
	}
	return parts
}

// Rows runs task on each of the [Parts] of n rows, from and to as in a slice.
func Rows(n int, task func(part, from, to int)) { inParts(n, Parts(n), task) }

func inParts(n, parts int, task func(part, from, to int)) {
	if parts == 1 {
		task(0, 0, n)
		return
	}
	Each(parts, func(part int) { task(part, part*n/parts, (part+1)*n/parts) })
}

// leastWork is the number of multiply-adds in a matrix product that repay the start of a goroutine.
const leastWork = 1 << 22

// Splits is the number of parts into which [Split] cuts n items, each of which takes as
// long as that many multiply-adds. Like [Parts] it does not depend on the cores.
func Splits(n, work int) int {
	parts := 1
	for parts < mostParts && n >= 2*parts && float64(n)*float64(work) >= float64(2*parts*leastWork) {
		parts *= 2
	}
	return parts
}

// Split is [Rows] for items of the given work.
func Split(n, work int, task func(part, from, to int)) { inParts(n, Splits(n, work), task) }

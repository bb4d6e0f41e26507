package dense

//go:generate go run -C asm . -out ../kernels_amd64.s -stubs ../kernels_amd64.go -pkg dense

// isa is an instruction set. The algorithms are its methods, so that tests can run each set on one machine.
type isa uint8

const (
	portable isa = iota
	avx2
	avx512
	neon
)

// lanes returns the number of entries that the kernels handle at once.
func (s isa) lanes() int {
	if s == avx512 || s == neon {
		return 8
	}
	return 4
}

// stripCols returns the width of a strip: a block of columns packed row after row. The kernels work on whole
// groups of lanes, so the last strip of a matrix is padded with zeros to a multiple of them.
func (s isa) stripCols() int {
	switch s {
	case portable:
		return portableCols
	case neon:
		return s.lanes()
	}
	return 3 * s.lanes()
}

// widestStrip is a multiple of every stripCols.
const widestStrip = 24

func ceilDiv(n, unit int) int { return (n + unit - 1) / unit }
func roundUp(n, unit int) int { return ceilDiv(n, unit) * unit }

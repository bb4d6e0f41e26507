package program

// Flat is a point of a program in few dimensions.
type Flat struct {
	// Dimensions has an entry for each Gram block; it is at least 1 if the block has a vector.
	Dimensions []int
	// Vectors gives each basis vector in the coordinates of its own block.
	Vectors   [][]float64
	Variables []float64
}

// Dimension returns the sum of the blocks' dimensions.
func (f Flat) Dimension() (sum int) {
	for _, d := range f.Dimensions {
		sum += d
	}
	return sum
}

package chain

import "math"

// skyline is a symmetric matrix whose row i is kept from column first[i] to the diagonal. Its LDL' has the same shape.
type skyline struct {
	first, start []int
	entries      []pair
}

func newSkyline(first []int) *skyline {
	s := &skyline{first: first, start: make([]int, len(first)+1)}
	for i, column := range first {
		s.start[i+1] = s.start[i] + i + 1 - column
	}
	return s
}

// work returns an upper bound on the number of products in a factorisation.
func (s *skyline) work() (products float64) {
	for i := range s.first {
		products += float64(s.start[i] - s.start[s.first[i]])
	}
	return products
}

func (s *skyline) clear() {
	s.entries = append(s.entries[:0], make([]pair, s.start[len(s.first)])...)
}

func (s *skyline) row(i int) []pair { return s.entries[s.start[i]:s.start[i+1]] }

func (s *skyline) at(i, j int) *pair {
	i, j = max(i, j), min(i, j)
	return &s.entries[s.start[i]+j-s.first[i]]
}

// factor leaves -L below the diagonal and the inverse of D on it. A row that depends on earlier ones gets the inverse 0.
func (s *skyline) factor() {
	for i, first := range s.first {
		row := s.row(i)
		last := len(row) - 1
		for j := first; j < i; j++ {
			from := max(first, s.first[j])
			row[j-first] = row[j-first].plusDot(row[from-first:j-first], s.row(j)[from-s.first[j]:])
		}
		pivot, size := row[last], math.Abs(row[last].high)
		for k, scaled := range row[:last] {
			row[k] = scaled.times(s.entries[s.start[first+k+1]-1]).negated()
			pivot, size = pivot.plusProduct(scaled, row[k]), size+math.Abs(scaled.high*row[k].high)
		}
		if pivot, row[last] = pivot.normalised(), (pair{}); math.Abs(pivot.high) > dependent*size {
			row[last] = pivot.inverse()
		}
	}
}

// solve overwrites x with the solution, after factor.
func (s *skyline) solve(x []pair) {
	for i, first := range s.first {
		x[i] = x[i].plusDot(x[first:i], s.row(i))
	}
	for i := range x {
		x[i] = x[i].times(s.entries[s.start[i+1]-1])
	}
	for i := len(x) - 1; i >= 0; i-- {
		x[i] = x[i].normalised()
		before := x[s.first[i]:i]
		for k, entry := range s.row(i)[:len(before)] {
			before[k] = before[k].plusProduct(entry, x[i])
		}
	}
}

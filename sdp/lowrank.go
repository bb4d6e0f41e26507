package sdp

import (
	"math"
	"slices"

	"github.com/gopep/gopep/internal/dense"
)

const (
	// maxFactoredRank bounds the work spent on a matrix that turns out to have full rank.
	maxFactoredRank = 8
	// entriesPerRank is how many entries for each row of the block one outer product must replace.
	entriesPerRank = 4
	// eliminationNoise is what rounding leaves of an entry that the elimination cancels.
	eliminationNoise = 0x1p-50
	// leastPivot, relative to the largest entry, keeps the elimination stable.
	leastPivot = 0.1
)

// factorLowRank rewrites each dense matrix of low rank, in a block given by entries, as a few outer products.
// That saves time, and accuracy too: u'R keeps its own scale where a sum over the entries would cancel.
func factorLowRank(b Block) Block {
	if b.Vectors != nil || len(b.Terms) < entriesPerRank*b.Size {
		return b
	}
	byVariable := map[int][]Term{}
	for _, t := range b.Terms {
		byVariable[t.Variable] = append(byVariable[t.Variable], t)
	}
	var factors [][]float64
	terms := make([]Term, 0, len(b.Terms))
	for _, t := range b.Terms {
		own := byVariable[t.Variable]
		delete(byVariable, t.Variable)
		vectors, weights := outerProducts(own, b.Size)
		if vectors == nil {
			terms = append(terms, own...)
		}
		for i, v := range vectors {
			terms = append(terms, Term{t.Variable, b.Size + len(factors), b.Size + len(factors), weights[i]})
			factors = append(factors, v)
		}
	}
	if factors == nil {
		return b
	}
	units := dense.Identity(b.Size)
	for i := range b.Size {
		b.Vectors = append(b.Vectors, units.Row(i))
	}
	return Block{b.Size, append(b.Vectors, factors...), terms}
}

// outerProducts writes a matrix of order n as Σ weight·vv' by symmetric elimination, or returns nil if that does not pay.
func outerProducts(entries []Term, n int) (vectors [][]float64, weights []float64) {
	rank := min(maxFactoredRank, len(entries)/(entriesPerRank*n))
	if rank == 0 {
		return nil, nil
	}
	given := dense.New(n, n)
	for _, t := range entries {
		given.Row(t.U)[t.V] += t.Coef / 2
	}
	addTranspose(given)
	rest := given.Clone()
	for {
		largest, pivot := 0.0, 0
		for i := range n {
			row := rest.Row(i)
			for j, value := range given.Row(i) {
				if math.Abs(row[j]) <= eliminationNoise*math.Abs(value) {
					row[j] = 0
				}
				largest = max(largest, math.Abs(row[j]))
			}
			if math.Abs(row[i]) > math.Abs(rest.At(pivot, pivot)) {
				pivot = i
			}
		}
		weight := rest.At(pivot, pivot)
		if largest == 0 {
			return vectors, weights
		}
		if len(vectors) == rank || math.Abs(weight) < leastPivot*largest {
			return nil, nil
		}
		column := slices.Clone(rest.Row(pivot))
		v := make([]float64, n)
		for i := range v {
			v[i] = column[i] / weight
			dense.Axpy(-v[i], column, rest.Row(i))
		}
		vectors, weights = append(vectors, v), append(weights, weight)
	}
}

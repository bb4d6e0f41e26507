package sdp

// The time of one wide multiply-add in double-precision flops, alone and within a matrix product.
// Both are fitted to the benchmark of package wide.
func scalarCost(bits int) float64  { return 400 + square(float64(bits+112))/180 }
func productCost(bits int) float64 { return 40 + square(float64(bits))/400 }

// workload counts the multiply-adds of an iteration.
type workload struct {
	scaling         float64 // products that scale the vectors
	products, terms float64 // the Newton system's: in matrix products, and one at a time
	geometry        float64 // flops that stay in double precision
}

func (s *Solver) workload() (w workload) {
	// An iteration applies the constraints or their adjoint so many times.
	const applications = 14
	m, equalities := float64(len(s.objective)), float64(len(s.y))
	for _, b := range s.cone.blocks {
		n, p, left, terms := float64(b.n), float64(b.vectors), float64(b.left), float64(len(b.terms))
		pairs := min(terms, left*p)
		w.scaling += (p + n/2) * n * n
		w.products += p*p*n/2 + (applications*left+2*n)*n*n
		w.terms += pairs*min(terms, m*left) + terms*(p+m/2) + applications*(pairs+left+2*n)*n
		w.geometry += 100*n*n*n + 2e4
	}
	for _, row := range s.cone.rows {
		w.terms += float64(len(row.Entries)) * (float64(len(row.Entries))/2 + applications)
	}
	w.products += m * (m*m/3 + m*equalities + equalities*equalities) / 2
	w.terms += 16*square(m+equalities) + 2000
	return w
}

// cost returns the flops of an iteration on a rung, with so many bits in the iterate and the Newton system.
func (w workload) cost(r rung, bits, newtonBits int) float64 {
	cost := w.geometry
	if r >= wideScaling {
		cost += w.scaling * productCost(bits)
	}
	if r == wideNewton {
		return cost + w.products*productCost(newtonBits) + w.terms*scalarCost(newtonBits)
	}
	return cost + 2*w.products + pairCost/2*w.terms
}

func (l *ladder) stepCost() float64 {
	r, newtonBits := l.rung, leastWideBits
	if l.on(wideNewton) {
		newtonBits = l.system.arith.Bits()
	} else if l.outgrown() {
		r++
	}
	return l.solver.workload().cost(r, l.arith.Bits(), newtonBits)
}

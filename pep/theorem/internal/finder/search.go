package finder

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/gopep/gopep/pep/theorem/internal/algebra"
)

// search pins the unknowns of a system one linear equation at a time. It keeps an equation
// if the system can still be solved at each of a few points. The equations are solved on symbols,
// so the weights come out as formulas, and floating point only chooses among them.
type search struct {
	*system
	ctx    context.Context
	region *algebra.Region
	random *rand.Rand
	points []Point
	// wanted is the number of unknowns, from the first, whose values are asked for.
	wanted int
	atoms  []frac
}

// ErrNoPoint says that a region is too thin or too far for the search.
const ErrNoPoint = algebra.Failure("no point was found inside the region, and it is not shown to be empty")

const (
	errInfeasible = algebra.Failure("no weights exist at one of the points tried")
	errNoFormula  = algebra.Failure("weights exist at the points tried, but no formula was found for them")
)

func (s *search) draw(n int, spread float64) (points []Point) {
	for range n {
		point := Draw(s.region, s.random, spread, nil)
		if point == nil {
			panic(ErrNoPoint)
		}
		points = append(points, point)
	}
	return points
}

func (s *search) done() bool {
	return !slices.ContainsFunc(s.entries[:s.wanted], func(a affine) bool { return len(a.unknowns()) > 0 })
}

// try keeps the equations if they leave solutions, and reports whether that pinned an unknown.
func (s *search) try(equations ...affine) bool {
	if s.ctx.Err() != nil {
		algebra.Fail("the time limit was reached")
	}
	if s.done() || !slices.ContainsFunc(equations, func(e affine) bool { return len(s.current(e)) > 0 }) {
		return false
	}
	next := s.with(equations...)
	if next == nil {
		return false
	}
	for i, point := range s.points {
		if _, ok := next.solveAt(s.ctx, point, false); !ok {
			s.points[0], s.points[i] = point, s.points[0] // it is likely to refuse the next too
			return false
		}
	}
	s.system = next
	return true
}

func (s *search) tryEach(equations []affine) (gained bool) {
	for _, equation := range equations {
		gained = s.try(equation) || gained
	}
	return gained
}

// run pins the wanted unknowns, or says why not.
func (s *search) run() error {
	if s.system == nil {
		return errInfeasible
	}
	s.dropIdle()
	for _, point := range s.points {
		if _, ok := s.solveAt(s.ctx, point, false); !ok {
			return errInfeasible
		}
	}
	s.findAtoms()
	s.dropDependentRows()
	s.prune()
	for !s.done() {
		if s.dropDependentRows(); !s.tryPivots() && !s.tryFits() && !s.tryEach(s.coincidences()) && !s.tryRounding() {
			return errNoFormula
		}
	}
	return nil
}

// dropIdle sets to 0 the unknowns that no matrix depends on.
func (s *search) dropIdle() {
	used := map[int]bool{}
	for _, entry := range s.entries[s.unknowns:] {
		for u := range entry {
			used[u] = true
		}
	}
	for _, u := range s.free() {
		if !used[u] {
			s.system = s.with(s.entries[u])
		}
	}
}

// prune sets to 0 all that can be: the unknowns, from the smallest, and then the diagonal entries.
func (s *search) prune() {
	const negligible = 1e-6
	var diagonal []affine
	for _, block := range s.blocks {
		for i, row := range block {
			diagonal = append(diagonal, s.entries[row[i]])
		}
	}
	for _, group := range [][]affine{slices.Clone(s.entries[:s.unknowns]), diagonal} {
		centres := s.centres(s.points[:min(2, len(s.points))])
		size := make([]float64, len(group))
		order := make([]int, len(group))
		var small []affine
		for i, a := range group {
			for _, centre := range centres {
				size[i] = max(size[i], math.Abs(centre.of(s.current(a))))
			}
			if order[i] = i; size[i] < negligible {
				small = append(small, a)
			}
		}
		s.try(small...)
		slices.SortStableFunc(order, func(i, j int) int { return int(math.Copysign(1, size[i]-size[j])) })
		for _, i := range order {
			s.try(group[i])
		}
	}
}

func (s *search) centres(points []Point) (centres []solution) {
	for _, point := range points {
		if centre, ok := s.solveAt(s.ctx, point, true); ok {
			centres = append(centres, centre)
		}
	}
	return centres
}

// coincidences returns the equations that leave out a product, or make two weights alike.
func (s *search) coincidences() (equations []affine) {
	const mostPairs = 12
	for _, block := range s.blocks {
		for i, row := range block {
			for _, at := range row[:i] {
				equations = append(equations, s.entries[at])
			}
		}
	}
	open := slices.DeleteFunc(slices.Clone(s.entries[:s.unknowns]), func(a affine) bool { return len(a.unknowns()) == 0 })
	for i := 0; i < len(open) && len(open) <= mostPairs; i++ {
		for _, other := range open[:i] {
			equations = append(equations, open[i].minus(other), open[i].plus(algebra.Int(1), other))
		}
	}
	return equations
}

// dropDependentRows leaves out the rows of a block that later ones span, whatever the unknowns. They come from
// invariances, such as translation. The solution's vectors are first, so the rest are then measured from it.
func (s *search) dropDependentRows() {
	const dependent = 1e-10
	reduced := &system{entries: s.entries, unknowns: s.unknowns, forms: map[int][][]frac{}}
	keys := append(s.free(), offset)
	for b, block := range s.blocks {
		var kept []int
		var basis [][]float64
		for _, i := range slices.Backward(s.live(block)) {
			var row []float64
			for _, at := range block[i] {
				for _, u := range keys {
					row = append(row, s.entries[at][u].Float(s.points[0]))
				}
			}
			size := floats.Norm(row, 2)
			for _, unit := range basis {
				floats.AddScaled(row, -floats.Dot(row, unit), unit)
			}
			if rest := floats.Norm(row, 2); rest > dependent*size {
				floats.Scale(1/rest, row)
				kept, basis = append([]int{i}, kept...), append(basis, row)
			}
		}
		smaller := make([][]int, len(kept))
		for at, i := range kept {
			for _, j := range kept {
				smaller[at] = append(smaller[at], block[i][j])
			}
		}
		reduced.blocks = append(reduced.blocks, smaller)
		for _, form := range s.forms[b] {
			var shorter []frac
			for _, i := range kept {
				shorter = append(shorter, form[i])
			}
			reduced.forms[b] = append(reduced.forms[b], shorter)
		}
	}
	s.system = reduced
}

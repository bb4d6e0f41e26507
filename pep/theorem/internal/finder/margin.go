package finder

import (
	"context"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/gopep/gopep/sdp"
)

const (
	// feasible is the violation below which a system counts as solved. A weight that is wrong by δ shows at δ².
	feasible = 3e-8
	// reach bounds the unknowns, so that the solutions have a centre and no violation fades at infinity.
	reach = 500
	// maxIterations of one solve; a well-posed one takes about 20.
	maxIterations = 60
)

// solution is a point of the parameters with values of the unknowns.
type solution struct {
	at     Point
	values map[int]float64
}

func (s solution) of(a affine) (sum float64) {
	for _, i := range append(a.unknowns(), offset) {
		sum += a[i].Float(s.at) * s.values[i]
	}
	return sum
}

func (s solution) matrix(sys *system, block [][]int, rows []int) *mat.SymDense {
	m := mat.NewSymDense(len(rows), nil)
	for i, row := range rows {
		for j, column := range rows[:i+1] {
			m.SetSym(i, j, s.of(sys.entries[block[row][column]]))
		}
	}
	return m
}

// violation returns how far the least eigenvalue of a block is below 0.
func (s solution) violation(sys *system) (worst float64) {
	for _, block := range sys.blocks {
		if rows := sys.live(block); len(rows) > 0 {
			var eigen mat.EigenSym
			if !eigen.Factorize(s.matrix(sys, block, rows), false) {
				return math.Inf(1)
			}
			worst = max(worst, -eigen.Values(nil)[0])
		}
	}
	return worst
}

// problem returns the SDP whose last variable is 1 + the violation, which is at least -1.
func (s *system) problem(at Point, free []int) *sdp.Problem {
	slack := len(free)
	p := &sdp.Problem{Objective: make([]float64, slack+1), Inequalities: []sdp.Row{{Entries: []sdp.Entry{{Variable: slack, Coef: 1}}}}}
	p.Objective[slack] = 1
	variable := map[int]int{offset: sdp.Constant}
	for v, i := range free {
		variable[i] = v
		for _, coef := range []float64{1.0 / reach, -1.0 / reach} {
			p.Inequalities = append(p.Inequalities, sdp.Row{Constant: 1, Entries: []sdp.Entry{{Variable: v, Coef: coef}}})
		}
	}
	for _, block := range s.blocks {
		rows := s.live(block)
		b := sdp.Block{Size: len(rows)}
		for i, row := range rows {
			b.Terms = append(b.Terms, sdp.Term{Variable: slack, U: i, V: i, Coef: 1}, sdp.Term{Variable: sdp.Constant, U: i, V: i, Coef: -1})
			for j, column := range rows[:i+1] {
				entry := s.entries[block[row][column]]
				for _, u := range append(entry.unknowns(), offset) {
					if coef := entry[u].Float(at) * float64(1+min(1, i-j)); coef != 0 {
						b.Terms = append(b.Terms, sdp.Term{Variable: variable[u], U: i, V: j, Coef: coef})
					}
				}
			}
		}
		if len(rows) == 1 {
			p.Inequalities = append(p.Inequalities, rowOf(b.Terms))
		} else if len(rows) > 1 {
			p.Blocks = append(p.Blocks, b)
		}
	}
	return p
}

func rowOf(terms []sdp.Term) (row sdp.Row) {
	for _, t := range terms {
		if t.Variable == sdp.Constant {
			row.Constant += t.Coef
		} else {
			row.Entries = append(row.Entries, sdp.Entry{Variable: t.Variable, Coef: t.Coef})
		}
	}
	return row
}

// solveAt returns values of the unknowns at a point, and whether they solve the system.
// With precise set it goes on while the solver gains digits.
func (s *system) solveAt(ctx context.Context, at Point, precise bool) (best solution, ok bool) {
	free := s.free()
	best = solution{at, map[int]float64{offset: 1}}
	if len(free) == 0 {
		return best, best.violation(s) < feasible
	}
	solver, err := sdp.NewSolver(s.problem(at, free))
	for i := 0; err == nil && i < maxIterations; i++ {
		err = solver.Step(ctx)
		progress := solver.Progress()
		if progress.Residual < 1e-6 && progress.Dual > 1+1e-4 {
			break
		}
		if progress.Primal > 1+1e-4 || progress.Error > 1e-5 && (precise || progress.Primal > 0.9999) {
			continue
		}
		trial, x := solution{at, map[int]float64{offset: 1}}, solver.Point().X
		for v, u := range free {
			trial.values[u] = x[v]
		}
		if trial.violation(s) < feasible {
			best, ok = trial, true
		}
		if ok && !precise || progress.Error < 1e-13 {
			break
		}
	}
	return best, ok
}

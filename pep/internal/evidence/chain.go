package evidence

import (
	"math"
	"slices"

	"github.com/gopep/gopep/gram"
	"github.com/gopep/gopep/internal/dense"
	"github.com/gopep/gopep/internal/form"
	"github.com/gopep/gopep/internal/program"
	"github.com/gopep/gopep/pep/internal/system"
)

// ChainProof claims that objective + Σ weight·constraint + Σ squares is a constant, with squares that a short recursion
// gives. Squares of any vectors are nonnegative, so the audit takes nothing on trust about the recursion.
type ChainProof struct {
	Constraints []program.Constraint
	Weights     []float64
	// Gauges are applied to the basis vectors first, and then the Stages in order.
	Gauges []Gauge
	Stages []Stage
	// Probe has random columns whose covariance is the Gram matrix of the search's iterate, and that iterate's variables.
	Probe *system.Point
}

// Gauge takes Direction[i] times basis vector number Coordinate from each basis vector i.
type Gauge struct {
	Coordinate int
	Direction  []float64
}

// Stage is one step of the recursion. Its vectors are the state, then Input times the basis vectors in Coordinates.
// Squares times those vectors are squared in the proof, and Next times them is the next state.
type Stage struct {
	Coordinates          []int
	Input, Squares, Next dense.Matrix
}

// FitsChainAudit reports whether a program has only what [AuditChain] measures:
// scalar constraints in one Gram block, with none left out.
func FitsChainAudit(p *program.Program) bool {
	isOther := func(c form.Condition) bool {
		return len(c.Lower) > 1 || c.Auxiliary > 0 || !c.Lazy() && c.Range != form.EachSample && c.Range != form.StationaryPairs
	}
	return p.Basis.NumBlocks() == 1 && len(p.Without) == 0 &&
		!slices.ContainsFunc(p.Assumptions, func(a program.Assumption) bool { return a.Size() > 1 }) &&
		!slices.ContainsFunc(p.Functions, func(f *program.Function) bool {
			return f.Class.Linearity != form.Nonlinear || slices.ContainsFunc(f.Class.Conditions, isOther)
		})
}

// EagerConstraints returns every constraint but the pairs.
func EagerConstraints(p *program.Program) (ids []program.Constraint) {
	for i := 0; i < len(p.Measures) && len(p.Measures) > 1; i++ {
		ids = append(ids, program.Constraint{Function: program.Measured, Number: i})
	}
	return slices.AppendSeq(ids, p.Constraints(func(c form.Condition) bool { return !c.Lazy() }))
}

// ChainAudit measures a proof and a point of few dimensions on the program itself, with no matrix of the basis's order.
type ChainAudit struct {
	program *program.Program
	tape    *system.Tape
	proof   *ChainProof
	// bounds has only the figures that the bounds are made of.
	bounds Audit
}

// AuditChain measures how far a proof is from its identity, at points of the probe's size. It has no witness yet.
func AuditChain(p *program.Program, proof *ChainProof) *ChainAudit {
	a := &ChainAudit{program: p, tape: system.NewTape(p), proof: proof, bounds: Audit{Primal: math.Inf(-1), excess: math.Inf(1)}}
	if !FitsChainAudit(p) {
		return a
	}
	image := a.tape.At(proof.Probe.Vectors)
	linear, quadratic := make([]float64, len(proof.Probe.Variables)), proof.squares()
	add := func(weight float64, e system.Factored) {
		a.bounds.Dual += weight * e.Constant
		for _, t := range e.Linear {
			linear[t.Variable] += weight * t.Coef
		}
		image.AddProducts(quadratic, nil, weight, e.Products)
	}
	add(1, system.FactoredObjective(p))
	for k, id := range proof.Constraints {
		e, relation := system.Factor(p, id)
		if relation != gram.Zero && !(proof.Weights[k] >= 0) {
			return a
		}
		add(proof.Weights[k], e)
	}
	// Let D be the remainder's matrix in coordinates that make the iterate the identity. The mean square of an entry of
	// quadratic is at least the sum of D's squared eigenvalues, and their sizes sum to at most √order times its root.
	meanSquare := dense.Dot(quadratic, quadratic) / float64(len(quadratic))
	excess := math.Sqrt(float64(proof.Probe.Vectors.Rows) * meanSquare)
	for j, coef := range linear {
		excess += math.Abs(coef * proof.Probe.Variables[j])
	}
	if !math.IsNaN(excess + a.bounds.Dual) {
		a.bounds.excess = excess
	}
	return a
}

// squares returns the lower triangle of the sum of squares, as a form in the probe's coordinates.
func (c *ChainProof) squares() []float64 {
	basis := c.Probe.Vectors.Clone()
	for _, g := range c.Gauges {
		moved := slices.Clone(basis.Row(g.Coordinate))
		for i, weight := range g.Direction {
			dense.Axpy(-weight, moved, basis.Row(i))
		}
	}
	state, sum := dense.New(0, basis.Cols), make([]float64, system.Packed(basis.Cols, 0))
	for _, s := range c.Stages {
		local := dense.New(state.Rows+s.Input.Rows, basis.Cols)
		local.Slice(0, state.Rows, 0, basis.Cols).CopyFrom(state)
		for i := range s.Input.Rows {
			for j, coordinate := range s.Coordinates {
				dense.Axpy(s.Input.At(i, j), basis.Row(coordinate), local.Row(state.Rows+i))
			}
		}
		squared := system.Times(s.Squares, local)
		for k := range squared.Rows {
			for i, x := range squared.Row(k) {
				dense.Axpy(x, squared.Row(k)[:i+1], sum[system.Packed(i, 0):system.Packed(i+1, 0)])
			}
		}
		state = system.Times(s.Next, local)
	}
	return sum
}

// Upper returns the bound that the proof gives.
func (a *ChainAudit) Upper() float64 { return a.bounds.Upper() }

// Lower returns the objective at the witness, less what its violations of any constraint and its rounding may have added.
func (a *ChainAudit) Lower() float64 { return a.bounds.Lower() }

// SubmitChain offers both bounds of an audit. They must pass the tests of any others from double precision.
func (j *Judge) SubmitChain(a *ChainAudit) {
	j.SubmitWitness(&a.bounds, a.Lower())
	j.SubmitProof(&a.bounds)
}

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

// panelRows is how many samples are tested against all others by one matrix product.
const panelRows = 16

// flatPoint is a point of few dimensions.
type flatPoint struct {
	*system.Image
	variables []float64
}

// evaluate is [Audit.Evaluate].
func (p flatPoint) evaluate(e system.Factored) (value, size, noise float64) {
	value, size = e.Constant, math.Abs(e.Constant)
	for _, t := range e.Linear {
		term := t.Coef * p.variables[t.Variable]
		value, size = value+term, size+math.Abs(term)
	}
	for _, t := range e.Products {
		u, uSpread := p.Sum(t.U)
		v, vSpread := p.Sum(t.V)
		value += t.Coef * dense.Dot(u, v)
		size += math.Abs(t.Coef) * system.Norm(u) * system.Norm(v)
		noise += math.Abs(t.Coef) * (uSpread*system.Norm(v) + vSpread*(system.Norm(u)+Roundoff*uSpread))
	}
	return value, size, Roundoff * (noise + size)
}

// kind returns what the constraints of one condition share. An assumption is a kind of its own.
func kind(id program.Constraint) [2]int { return [2]int{id.Function, id.Number} }

// WithWitness returns the audit of the same proof and a point. A violation is charged at its own weight in the proof,
// and again at the largest weight of its kind: the proof need not use a constraint that rules the point out.
func (a *ChainAudit) WithWitness(point *system.Point) *ChainAudit {
	audit, p := *a, a.program
	if math.IsInf(a.bounds.excess, 0) {
		return a
	}
	at, b := flatPoint{a.tape.At(point.Vectors), point.Variables}, &audit.bounds
	b.Primal, b.ObjectiveSize, b.Rounding = at.evaluate(system.FactoredObjective(p))
	violation := func(id program.Constraint) (missed, size, noise float64) {
		e, relation := system.Factor(p, id)
		value, size, noise := at.evaluate(e)
		if relation == gram.Zero {
			return math.Abs(value), size, noise
		}
		return max(0, -value), size, noise
	}
	// The errors of a method's steps carry over to later ones, so they are added as if they had one sign.
	loss, weights := 0.0, map[[2]int]Weights{}
	for k, id := range a.proof.Constraints {
		missed, size, noise := violation(id)
		multiplier, w := math.Abs(a.proof.Weights[k]), weights[kind(id)]
		loss, b.Rounding = loss+multiplier*missed, b.Rounding+multiplier*noise
		weights[kind(id)] = Weights{multiplier: max(w.multiplier, multiplier), size: max(w.size, size)}
	}
	worth := func(id program.Constraint) float64 {
		w := weights[kind(id)]
		return max(w.multiplier, math.Abs(b.Primal)/system.OrOne(w.size))
	}
	for _, id := range EagerConstraints(p) {
		missed, _, _ := violation(id)
		loss += worth(id) * missed
	}
	for i, f := range p.Functions {
		for number, c := range f.Class.Conditions {
			if c.Lazy() && len(f.Samples) > 1 {
				loss += worth(program.Constraint{Function: i, Number: number}) * at.pairViolation(f, c)
			}
		}
	}
	if b.Loss = loss; math.IsNaN(b.Lower()) {
		b.Primal, b.Loss, b.Rounding = math.Inf(-1), 0, 0
	}
	return &audit
}

// pairViolation tests a condition on all pairs, and returns the length of the vector of each sample's worst violation.
// A proof sends at most about the largest multiplier through one sample.
func (p flatPoint) pairViolation(f *program.Function, c form.Condition) float64 {
	first, second := p.pairFactors(f, c.Lower[0][0])
	n, seconds := len(f.Samples), second.Transposed()
	if math.IsNaN(0*dense.Dot(first.Data, first.Data) + 0*dense.Dot(second.Data, second.Data)) {
		return math.Inf(1)
	}
	worst, panel := make([]float64, n), dense.New(panelRows, n)
	for top := 0; top < n; top += panelRows {
		rows := min(panelRows, n-top)
		dense.Gemm(dense.NoTrans, dense.NoTrans, 1, first.Slice(top, top+rows, 0, first.Cols), seconds, 0, panel.Slice(0, rows, 0, n))
		for i := top; i < top+rows; i++ {
			values, least := panel.Row(i-top), 0.0
			if values[i] = 0; c.Range == form.UnorderedPairs {
				values = values[i:]
			}
			for _, value := range values {
				if value < least {
					least = value
				}
			}
			worst[i] = least
		}
	}
	return system.Norm(worst)
}

// pairFactors returns two matrices whose rows i and j have the form's value on the pair (i, j) as their product.
// Each vector of the form is a share of sample i plus a share of sample j; whatever is of neither goes with i.
func (p flatPoint) pairFactors(f *program.Function, expression form.Form) (first, second dense.Matrix) {
	index, ofSecond := f.Index(), expression
	ofSecond.Constant, ofSecond.Products = form.Number{}, slices.Clone(expression.Products)
	for k, t := range ofSecond.Products {
		isOwn := func(t form.Term) bool { return t.Role == form.Own }
		ofSecond.Products[k].U, ofSecond.Products[k].V = slices.DeleteFunc(slices.Clone(t.U), isOwn), slices.DeleteFunc(slices.Clone(t.V), isOwn)
	}
	width := 2 + 2*len(expression.Products)*p.Dimension()
	first, second = dense.New(len(f.Samples), width), dense.New(len(f.Samples), width)
	for i := range f.Samples {
		asFirst, asSecond := system.FactorForm(f, expression, index.Tuple(i, -1, -1)), system.FactorForm(f, ofSecond, form.Tuple{-1, i, -1, -1})
		a, _, _ := p.evaluate(asFirst)
		b, _, _ := p.evaluate(asSecond)
		left, right := first.Row(i), second.Row(i)
		left[0], left[1], right[0], right[1] = a, 1, 1, b
		left, right = left[2:], right[2:]
		// A scalar field's own products come before those of the form, and belong to one sample.
		ours, theirs := asFirst.Products[len(asFirst.Products)-len(expression.Products):], asSecond.Products[len(asSecond.Products)-len(expression.Products):]
		for k, t := range ours {
			for _, sides := range [2][2]system.Sum{{t.U, theirs[k].V}, {t.V, theirs[k].U}} {
				u, _ := p.Sum(sides[0])
				v, _ := p.Sum(sides[1])
				dense.Scale(t.Coef, u)
				left, right = left[copy(left, u):], right[copy(right, v):]
			}
		}
	}
	return first, second
}

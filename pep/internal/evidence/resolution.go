package evidence

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/gopep/gopep/gram"
	"github.com/gopep/gopep/internal/number"
	"github.com/gopep/gopep/internal/program"
	"github.com/gopep/gopep/pep/internal/system"
)

// Resolution is how fine the scales in a model's data are. A solver whose error is larger than one
// of them solves a neighbouring problem, whose status may be another.
type Resolution struct {
	// Weights is the least share of a term in its sum, or miss of a simple fraction: 1e-8 for x + 1e-8·e, or for 0.99999999.
	Weights float64
	// Constants is the same for the constants. They cannot make a problem unbounded, but can make it infeasible or its value tiny.
	Constants float64
	// Reach is how many times its expected size a feasible point may be: up to L²/mu².
	Reach float64
	// MayConflict says that the constraints are of a kind that can be infeasible by an amount that no datum shows.
	// MayHaveGap says the same of their multipliers.
	MayConflict, MayHaveGap bool
	// Uncertain says that some numbers are floats of unknown meaning.
	Uncertain bool

	// stated holds the numbers of the assumptions and measures, and weights those of the vectors and classes.
	stated, weights []gram.Number
	units           system.Units
}

// Survey measures the data of a program, of which sys has the eager constraints and some pairs of each kind.
func Survey(p *program.Program, sys *system.System, units system.Units) Resolution {
	s := surveyor{Resolution: Resolution{Weights: 1, Constants: 1, Reach: 1, units: units}, basis: p.Basis, probes: map[*gram.Recipe]probe{}, parts: map[part]probe{}}
	for _, f := range p.Functions {
		for k, argument := range f.Class.Arguments {
			s.weight(argument)
			// A class is thin if mu is all but L.
			if gap := math.Abs(argument.Sub(f.Class.Arguments[max(0, k-1)]).Quo(argument).Float64()); gap > 0 {
				s.Weights = min(s.Weights, gap)
			}
		}
		for _, sample := range f.Samples {
			s.probe(sample.X.Recipe())
			s.probe(sample.G.Recipe())
		}
	}
	for _, m := range p.Measures {
		s.scalar(m.Value)
	}
	for _, a := range p.Assumptions {
		for i := range a.Size() {
			for j := range i + 1 {
				s.scalar(a.At(i, j))
				s.MayHaveGap = s.MayHaveGap || a.Size() > 1 && len(a.At(i, j).Linear()) > 0
			}
		}
	}
	if s.constraints(p, sys); s.hasPrintedFloat {
		s.Weights = min(s.Weights, affineMiss(p))
	}
	return s.Resolution
}

// probe is a vector's value at a few random points of the expected size.
type probe [4]float64

func (p probe) length() float64 { return system.Norm(p[:]) / 2 }

type surveyor struct {
	Resolution
	basis  *gram.Basis
	probes map[*gram.Recipe]probe
	parts  map[part]probe
	// hasPrintedFloat says that a weight is a simple fraction as a float64 prints it, such as 0.3333333333333333.
	hasPrintedFloat bool
}

func (s *surveyor) note(x gram.Number, finest *float64, list *[]gram.Number) {
	if size := math.Abs(x.Float64()); size > 0 && size < math.Inf(1) && (size != 1 || !number.IsOne(number.Abs(x))) {
		*finest, *list = min(*finest, number.Miss(x)), append(*list, x)
		s.Uncertain = s.Uncertain || number.IsUncertain(x)
	}
}

// weight notes a coefficient of the method or of a class. The last digit of a printed float changes the value by as
// little, unless it breaks an invariance, which is looked at apart. Else every step that a program passes would be a fine scale.
func (s *surveyor) weight(x gram.Number) {
	miss := 1.0
	if s.note(x, &miss, &s.weights); miss > printedFloat || !number.IsPrinted(x) {
		s.Weights = min(s.Weights, miss)
	} else {
		s.hasPrintedFloat = true
	}
}

// affineMiss returns by how little the weights of the free points and the solutions in some sampled point miss a sum of 0 or 1.
func affineMiss(p *program.Program) float64 {
	sums := map[*gram.Recipe]gram.Number{}
	for _, point := range slices.Concat(p.Points, p.Solutions) {
		sums[point.Vector.Recipe()] = number.Int(1)
	}
	var sum func(r *gram.Recipe) gram.Number
	sum = func(r *gram.Recipe) gram.Number {
		if _, ok := sums[r]; !ok && r != nil && r.Op != gram.Basic {
			if sums[r] = sum(r.U); r.Op == gram.Combine {
				sums[r] = r.ExactA.Mul(sum(r.U)).Add(r.ExactB.Mul(sum(r.V)))
			}
		}
		return sums[r]
	}
	least := 1.0
	for _, f := range p.Functions {
		for _, sample := range f.Samples {
			sum(sample.X.Recipe())
		}
	}
	for _, m := range p.Measures {
		for _, t := range m.Value.Products() {
			sum(t.U.Recipe())
			sum(t.V.Recipe())
		}
	}
	for _, total := range sums {
		for _, miss := range []gram.Number{total, total.Sub(number.Int(1))} {
			if size := math.Abs(miss.Float64()); size > 0 && size < cancelled {
				least = min(least, size)
			}
		}
	}
	return least
}

// scalar notes the share of each term as it was written: merging like terms may swallow a small one.
func (s *surveyor) scalar(x gram.Scalar) {
	s.note(x.ExactConstant(), &s.Constants, &s.stated)
	least, largest := math.Inf(1), 0.0
	term := func(coef gram.Number, size float64) {
		s.note(coef, &s.Weights, &s.stated)
		if size *= math.Abs(coef.Float64()); size > 0 {
			least, largest = min(least, size), max(largest, size)
		}
	}
	for _, t := range x.Linear() {
		term(t.Exact, s.units.Variables[t.Variable])
	}
	for _, t := range x.Products() {
		term(t.Exact, s.probe(t.U.Recipe()).length()*s.probe(t.V.Recipe()).length())
	}
	s.Weights = min(s.Weights, least/largest)
}

// probe notes the weights of a recipe, and the share of the smaller part in each of its sums.
func (s *surveyor) probe(r *gram.Recipe) (value probe) {
	value, ok := s.probes[r]
	if ok || r == nil {
		return value
	}
	switch r.Op {
	case gram.Basic:
		random := rand.NewPCG(1, uint64(r.Index))
		for k := range value {
			// Sizes between 1/2 and 1, so that no vector looks small by chance.
			bits := random.Uint64()
			value[k] = math.Copysign(1-float64(bits>>12)*0x1p-53, float64(bits&1)-0.5) * s.units.Coordinates[r.Index]
		}
	case gram.Projection:
		s.probe(r.U)
		value = s.probePart(part{r.U, r.Index})
	case gram.Combine:
		s.weight(r.ExactA)
		s.weight(r.ExactB)
		u, v := s.probe(r.U), s.probe(r.V)
		for k := range value {
			value[k] = r.A*u[k] + r.B*v[k]
		}
		a, b := math.Abs(r.A)*u.length(), math.Abs(r.B)*v.length()
		if min(a, b) > 0 {
			s.Weights = min(s.Weights, min(a, b)/max(a, b))
		}
		// Parts that cancel leave the zero vector, unless the weights that make them differ have been noted.
		if value.length() <= cancelled*max(a, b) {
			value = probe{}
		}
	}
	s.probes[r] = value
	return value
}

// part is what a recipe has in one Gram block.
type part struct {
	recipe *gram.Recipe
	block  int
}

// probePart returns the probe of a part, once the whole has been probed. The parts add up to the whole.
func (s *surveyor) probePart(of part) (value probe) {
	value, ok := s.parts[of]
	r := of.recipe
	if ok || r == nil || s.probes[r] == (probe{}) {
		return value
	}
	switch {
	case r.Op == gram.Combine:
		u, v := s.probePart(part{r.U, of.block}), s.probePart(part{r.V, of.block})
		for k := range value {
			value[k] = r.A*u[k] + r.B*v[k]
		}
		if value.length() <= cancelled*math.Abs(r.A)*u.length() {
			value = probe{}
		}
	case r.Op == gram.Basic && s.basis.Block(r.Index) == of.block, r.Op == gram.Projection && r.Index == of.block:
		value = s.probes[r]
	}
	s.parts[of] = value
	return value
}

// digits returns the finest scale that the way a number is written can hide: that of 1e-30
// in sqrt(2) + 1e-30, or of the last digit of a long decimal that stands for a root.
func (r Resolution) digits() float64 {
	finest := number.Closeness(slices.Concat(r.stated, r.weights)...)
	for _, x := range r.stated {
		if fraction, ok := x.Rat(); ok {
			if height, _ := new(big.Float).SetInt(fraction.Num()).Float64(); math.Abs(height) < longestTyped {
				finest = min(finest, 1/math.Abs(height))
			}
		}
	}
	return finest
}

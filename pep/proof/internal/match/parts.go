package match

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"math/big"
	"slices"
	"strings"

	"github.com/gopep/gopep/internal/rational"
	"github.com/gopep/gopep/pep/proof/internal/certificate"
)

const (
	// none stands in a key for a symbol that it does not have.
	none = -1
	// firmBits is the length of a numerator, less its factors of 2, that is too short for a rounding: that has 53 bits.
	firmBits = 36
	// maxExpansion limits the products of words in multiplying out a theorem, to a few seconds' worth.
	maxExpansion = 2e9
	productWork  = 200
)

// key places a coefficient: in a slot of its part, it multiplies up to two symbols, with a >= b.
// The symbols of a theorem are its unknowns, its functions and its subspaces.
type key struct {
	slot string
	a, b int
}

// coefficient is a sum. Its size adds up its summands' magnitudes, and it is firm if none of them can be a rounding.
type coefficient struct {
	value *big.Rat
	size  float64
	firm  bool
}

// role is the job of a part in a theorem.
type role int

const (
	function role = iota
	condition
	sample
	assumption
	measure
)

// part is a function's class, a condition of a custom class, a sample, an assumption or a measure, free of names.
// Two parts say the same if they have the same role, shape and terms. The label is for messages only.
type part struct {
	role         role
	shape, label string
	terms        map[key]coefficient
	// source numbers the assumption that the part restates.
	source int
}

// theorem is a statement as parts.
type theorem struct {
	*certificate.Theorem
	parts []part
	// symbols numbers the symbols. A vector's home is the symbol of its subspace.
	symbols map[symbol]int
	home    []int
	// exactly drops the terms that cancel. A rounding need not cancel where the true numbers do.
	exactly bool
	work    float64
}

type symbol struct{ kind, name string }

func newTheorem(source *certificate.Theorem, exactly bool) (*theorem, error) {
	t := &theorem{Theorem: source, symbols: map[symbol]int{}, exactly: exactly}
	for _, v := range t.Vectors {
		home, vector := t.subspace(v.Subspace), t.symbol("unknown", v.Name)
		t.home[vector] = home
	}
	for _, name := range t.Scalars {
		t.symbol("unknown", name)
	}
	for i := range t.Functions {
		t.addFunction(i)
	}
	for i, a := range t.Assumptions {
		p := t.constraint(assumption, a, fmt.Sprintf("assumption %q", a.Name), t.addScalar)
		p.source = i
		t.keep(p)
	}
	for _, m := range t.Measures {
		p := newPart(measure, "", fmt.Sprintf("measure %q", m.Name))
		t.addScalar(p, "", m.Value)
		t.keep(p)
	}
	if t.work > maxExpansion {
		return nil, certificate.ErrTooLarge
	}
	return t, nil
}

func (t *theorem) symbol(kind, name string) int {
	number, ok := t.symbols[symbol{kind, name}]
	if !ok {
		number, t.home = len(t.home), append(t.home, none)
		t.symbols[symbol{kind, name}] = number
	}
	return number
}

func (t *theorem) subspace(number int) int { return t.symbol("subspace", fmt.Sprint(number)) }

func newPart(r role, shape, label string) part {
	return part{role: r, shape: shape, label: label, terms: map[key]coefficient{}}
}

// add adds the product of the factors to a term.
func (t *theorem) add(p part, slot string, a, b int, factors ...*big.Rat) {
	k := key{slot, max(a, b), min(a, b)}
	sum, ok := p.terms[k]
	if !ok {
		sum = coefficient{value: new(big.Rat), firm: true}
	}
	bits := sum.value.Num().BitLen() + sum.value.Denom().BitLen()
	for _, factor := range factors {
		bits += factor.Num().BitLen() + factor.Denom().BitLen()
		sum.firm = sum.firm && factor.Num().BitLen()-int(factor.Num().TrailingZeroBits()) <= firmBits
	}
	if t.work += productWork + float64(bits)*float64(bits)/(64*64); t.work > maxExpansion {
		return
	}
	product := big.NewRat(1, 1)
	for _, factor := range factors {
		product.Mul(product, factor)
	}
	if product.Sign() != 0 {
		sum.size += math.Abs(rational.Float(product))
		sum.value.Add(sum.value, product)
		p.terms[k] = sum
	}
}

func (t *theorem) addCombination(p part, slot string, c certificate.Combination) {
	for name, coef := range c {
		t.add(p, slot, t.symbol("unknown", name), none, coef.Rat())
	}
}

// addScalar multiplies a scalar out. Vectors of different subspaces are orthogonal.
func (t *theorem) addScalar(p part, slot string, s certificate.Scalar) {
	t.add(p, slot, none, none, s.Constant.Rat())
	t.addCombination(p, slot, s.Linear)
	for _, product := range s.Products {
		for u, x := range product.U {
			if t.work += float64(len(product.V)) * productWork / 10; t.work > maxExpansion {
				return
			}
			a := t.symbol("unknown", u)
			for v, y := range product.V {
				if b := t.symbol("unknown", v); t.home[a] == t.home[b] {
					t.add(p, slot, a, b, product.Coef.Rat(), x.Rat(), y.Rat())
				}
			}
		}
	}
}

// addTemplate multiplies out a scalar of a custom class. Its placeholders have fixed meanings, so they are slots.
func (t *theorem) addTemplate(p part, slot string, s certificate.Scalar) {
	t.add(p, slot, none, none, s.Constant.Rat())
	for name, coef := range s.Linear {
		t.add(p, slot+name, none, none, coef.Rat())
	}
	for _, product := range s.Products {
		for u, x := range product.U {
			for v, y := range product.V {
				t.add(p, slot+min(u, v)+max(u, v), none, none, product.Coef.Rat(), x.Rat(), y.Rat())
			}
		}
	}
}

func (t *theorem) keep(p part) {
	maps.DeleteFunc(p.terms, func(_ key, c coefficient) bool { return t.exactly && c.value.Sign() == 0 })
	t.parts = append(t.parts, p)
}

func (t *theorem) addFunction(i int) {
	f := t.Functions[i]
	class, self := t.Class(i), t.symbol("function", f.Name)
	shape := fmt.Sprint(class.Kind, " ", len(class.Parameters))
	if f.Custom != nil {
		shape = fmt.Sprint("custom ", f.Custom.Operator)
	}
	p := newPart(function, shape, fmt.Sprintf("function %s in %s", f.Name, cmp.Or(class.Text, f.Class)))
	t.add(p, "of", self, none)
	for k, value := range class.Parameters {
		if value == nil {
			t.add(p, fmt.Sprint("infinite ", k), none, none)
		} else {
			t.add(p, fmt.Sprint("parameter ", k), none, none, value)
		}
	}
	for k, number := range f.Domain {
		// A class of blocks tells the subspaces of its domain apart.
		t.add(p, fmt.Sprint("domain ", min(k, class.Parts)), t.subspace(number), none)
	}
	for _, number := range f.Codomain {
		t.add(p, "codomain", t.subspace(number), none)
	}
	for k, own := range f.Own {
		t.addCombination(p, fmt.Sprint("own ", k), own)
	}
	t.keep(p)
	if f.Custom != nil {
		for k, c := range slices.Concat(f.Custom.Pair, f.Custom.Each) {
			p := t.constraint(condition, c, fmt.Sprintf("condition %q of %s", c.Name, f.Name), t.addTemplate)
			p.shape += fmt.Sprint(" ", k < len(f.Custom.Pair))
			t.add(p, "of", self, none)
			t.keep(p)
		}
	}
	for _, s := range f.Samples {
		p := newPart(sample, fmt.Sprint(s.Adjoint), fmt.Sprintf("sample of %s at %s", f.Name, s.Name))
		t.add(p, "of", self, none)
		for slot, c := range map[string]certificate.Combination{"x": s.X, "g": s.G, "f": s.F, "eps": s.Eps} {
			t.addCombination(p, slot, c)
		}
		t.keep(p)
	}
}

const equality, inequality = "= ", ">= "

// constraint states c. An exact one is scaled so that its largest coefficient is ±1.
func (t *theorem) constraint(r role, c certificate.Constraint, label string, add func(part, string, certificate.Scalar)) part {
	p := newPart(r, fmt.Sprint(map[bool]string{true: equality, false: inequality}[c.Equality], len(c.Lower)), label)
	for i, row := range c.Lower {
		for j, entry := range row {
			add(p, fmt.Sprint(i, ",", j), entry)
		}
	}
	largest := new(big.Rat)
	for _, term := range p.terms {
		if size := new(big.Rat).Abs(term.value); size.Cmp(largest) > 0 {
			largest = size
		}
	}
	if !t.exactly || largest.Sign() == 0 {
		return p
	}
	scaled := newPart(r, p.shape, label)
	largest.Inv(largest)
	for k, term := range p.terms {
		t.add(scaled, k.slot, k.a, k.b, term.value, largest)
	}
	return scaled
}

// addConsequences adds, for each assumed equality, its opposite and the two inequalities.
func (t *theorem) addConsequences() {
	for _, p := range t.parts {
		order, isEquality := strings.CutPrefix(p.shape, equality)
		if p.role != assumption || !isEquality {
			continue
		}
		opposite := p
		opposite.terms = map[key]coefficient{}
		for k, term := range p.terms {
			term.value = new(big.Rat).Neg(term.value)
			opposite.terms[k] = term
		}
		t.parts = append(t.parts, opposite)
		p.shape, opposite.shape = inequality+order, inequality+order
		t.parts = append(t.parts, p, opposite)
	}
}

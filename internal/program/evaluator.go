package program

import (
	"math"
	"math/big"

	"github.com/gopep/gopep/gram"
	"github.com/gopep/gopep/internal/number"
	"github.com/gopep/gopep/internal/sealed"
)

// Evaluator gives a program's exact data at one precision. A nil *big.Float is exactly 0; any other has a relative
// error of about 2^-bits, unless it is uncertain. Results are shared: do not change them. It is for one goroutine.
type Evaluator struct {
	bits    uint
	vectors map[*gram.Recipe][]*big.Float
	numbers map[gram.Number]*big.Float
	// weights holds the numbers that the model stated, as opposed to the coefficients that follow from them.
	weights []gram.Number
	walked  map[*gram.Recipe]bool

	irrational, uncertain, unfaithful bool
}

// NewEvaluator returns an evaluator with a precision of the given number of bits.
func NewEvaluator(bits uint) *Evaluator {
	return &Evaluator{bits: bits, vectors: map[*gram.Recipe][]*big.Float{}, numbers: map[gram.Number]*big.Float{}, walked: map[*gram.Recipe]bool{}}
}

// Exact returns a vector's exact coefficients, without trailing zeros. Do not change them.
func Exact(v gram.Vector) []gram.Number { return v.Sealed(sealed.Key{}).Exact() }

// Number returns x, such as the Exact field of a term.
func (e *Evaluator) Number(x gram.Number) *big.Float {
	if _, seen := e.numbers[x]; !seen {
		e.weights = append(e.weights, x)
	}
	return e.value(x)
}

func (e *Evaluator) value(x gram.Number) *big.Float {
	value, seen := e.numbers[x]
	if !seen {
		e.irrational, e.uncertain = e.irrational || !number.IsRational(x), e.uncertain || number.IsUncertain(x)
		if x.Sign() != 0 {
			value = number.BigFloat(x, e.bits)
		}
		e.numbers[x] = value
	}
	return value
}

// Vector returns v's coefficients, without trailing zeros. There may be more or fewer than v has floats.
func (e *Evaluator) Vector(v gram.Vector) []*big.Float {
	// faithful is the relative error of a coefficient's float that is still rounding.
	const faithful = 1e-9
	values, seen := e.vectors[v.Recipe()]
	if seen {
		return values
	}
	exact, floats := Exact(v), v.Coefficients()
	values = make([]*big.Float, len(exact))
	for i, c := range exact {
		if c == (gram.Number{}) {
			continue
		}
		values[i] = e.value(c)
		if x := c.Float64(); x != 0 && (i >= len(floats) || math.Abs(floats[i]-x) > faithful*math.Abs(x)) {
			e.unfaithful = true
		}
	}
	e.walk(v.Recipe())
	e.vectors[v.Recipe()] = values
	return values
}

// walk notes the weights of a recipe.
func (e *Evaluator) walk(root *gram.Recipe) {
	for stack := []*gram.Recipe{root}; len(stack) > 0; {
		r := stack[len(stack)-1]
		if stack = stack[:len(stack)-1]; r == nil || e.walked[r] {
			continue
		}
		e.walked[r], stack = true, append(stack, r.U, r.V)
		for _, weight := range [2]gram.Number{r.ExactA, r.ExactB} {
			if weight.Sign() != 0 && !number.IsOne(weight) {
				e.weights, e.uncertain = append(e.weights, weight), e.uncertain || number.IsUncertain(weight)
			}
		}
	}
}

// ScalarValues are a scalar's constant, and the coefficients of its Linear and its Products, in their order.
type ScalarValues struct {
	Constant         *big.Float
	Linear, Products []*big.Float
}

// Scalar returns the numbers of s, but not the vectors of its products.
func (e *Evaluator) Scalar(s gram.Scalar) ScalarValues {
	values := ScalarValues{Constant: e.Number(s.ExactConstant())}
	for _, t := range s.Linear() {
		values.Linear = append(values.Linear, e.Number(t.Exact))
	}
	for _, p := range s.Products() {
		values.Products = append(values.Products, e.Number(p.Exact))
	}
	return values
}

// Rational reports whether everything evaluated so far has a Rat.
func (e *Evaluator) Rational() bool { return !e.irrational && !e.uncertain }

// Uncertain reports whether anything evaluated so far rests on a float64 of unknown meaning. It then has 16 digits at most.
func (e *Evaluator) Uncertain() bool { return e.uncertain }

// Faithful reports whether the floats of the vectors evaluated so far show each coefficient that is not 0, to 9 digits.
func (e *Evaluator) Faithful() bool { return !e.unfaithful }

// Closeness is [number.Closeness] of the numbers evaluated so far and of the weights in the vectors' recipes.
func (e *Evaluator) Closeness() float64 { return number.Closeness(e.weights...) }

package form_test

import (
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gopep/gopep/gram"
	"github.com/gopep/gopep/internal/form"
)

func scope() form.Scope {
	return form.Scope{
		Parameters: map[string]form.Number{"L": form.Ratio(3, 1)},
		Macros:     map[string]string{"B": "fi - fj - dot(gj, xi - xj)", "Back": "B(j, i)"},
		Own:        []string{"center"},
		Auxiliary:  []string{"t"},
	}
}

// onLine evaluates f exactly on samples of the real line, by role: xi = 2, gi = 3, fi = 5, and so on.
func onLine(f form.Form) *big.Rat {
	vectors := [...][2]int64{form.I: {2, 3}, form.J: {7, 11}, form.K: {17, 19}, form.S: {29, 31}, form.Own: {41}}
	scalars := [...][2]int64{form.I: {5, 1}, form.J: {13, 4}, form.K: {23, 6}, form.S: {37, 8}, form.Own: {43}}
	combine := func(terms []form.Term, fields [5][2]int64) *big.Rat {
		sum := new(big.Rat)
		for _, t := range terms {
			sum.Add(sum, new(big.Rat).Mul(t.Coef.Exact, big.NewRat(fields[t.Role][t.Field], 1)))
		}
		return sum
	}
	sum := combine(f.Linear, scalars)
	for _, p := range f.Products {
		product := new(big.Rat).Mul(combine(p.U, vectors), combine(p.V, vectors))
		sum.Add(sum, product.Mul(product, p.Coef.Exact))
	}
	return sum.Add(sum, f.Constant.Exact)
}

func entry(t *testing.T, formula string) form.Form {
	c, err := scope().Scalar("c", form.OrderedPairs, formula)
	require.NoError(t, err)
	return c.Lower[0][0]
}

func TestFormulasAreExact(t *testing.T) {
	for formula, want := range map[string]string{
		"1/L >= 0":                        "1/3",
		"fi <= fj":                        "8",
		"-fi*2 + ej == -(1 - L)":          "-8",
		"B >= sq(gi - gj)/(2*L)":          "109/3",
		"B(j, k) >= 0":                    "180",
		"Back(k, j) >= 0":                 "180",
		"dot(xi - center, 2*gs) + t >= 0": "-2375",
		"sq(xi - xi) + 0*sq(gk) >= fs":    "-37",
	} {
		assert.Equal(t, want, onLine(entry(t, formula)).RatString(), formula)
	}
	assert.Equal(t, 1, entry(t, "sq(gi, 1) >= 0").Products[0].Part)
	assert.Equal(t, form.Whole, entry(t, "sq(gi) >= 0").Products[0].Part)
}

func badFormulas() map[string]string {
	return map[string]string{
		"fi >=":             "expected operand",
		"fi > 0":            "not a comparison",
		"xi >= xj":          "a vector stands where a scalar is needed",
		"xi >= fi":          "cannot be added",
		"fi*fj >= 0":        "must be a number",
		"fi/(L - 3) >= 0":   "nonzero number",
		"dot(fi, xi) >= 0":  "takes vectors",
		"sq(xi, 1/2) >= 0":  "given by its number",
		"mu >= 0":           "unknown name mu",
		"B(i, 1) >= 0":      "letters of samples",
		"0.5*fi >= 0":       "unsupported syntax",
		"fi % 2 >= 0":       "unsupported operator",
		"B(i,j,k,s,i) >= 0": "B",
	}
}

func TestBadFormulasAreRefused(t *testing.T) {
	for formula, message := range badFormulas() {
		_, err := scope().Scalar("c", form.EachSample, formula)
		assert.ErrorContains(t, err, message)
		assert.ErrorContains(t, err, formula)
	}
}

func TestMatrixIsALowerTriangle(t *testing.T) {
	c, err := scope().Matrix("m", form.Triples, "fi", "t; L")
	require.NoError(t, err)
	assert.Equal(t, gram.Semidefinite, c.Relation)
	assert.Equal(t, 1, c.Auxiliary)
	assert.Equal(t, "43", onLine(c.Lower[1][0]).RatString())

	_, err = scope().Matrix("m", form.Triples, "fi", "t")
	assert.ErrorContains(t, err, "row 2 of a lower triangle has 1 entries")
}

func TestSymmetric(t *testing.T) {
	for formula, want := range map[string]bool{
		"dot(gi - gj, xi - xj) >= 0":     true,
		"B + Back >= 0":                  true,
		"dot(xi, gj) + dot(gi, xj) >= 0": true,
		"B >= 0":                         false,
		"dot(xi, gj) >= dot(xj, gi)":     false,
		"sq(xi, 0) + sq(xj, 1) >= 0":     false,
	} {
		assert.Equal(t, want, entry(t, formula).Symmetric(), formula)
	}
}

func TestOnlyPlainPairInequalitiesAreLazy(t *testing.T) {
	assert.True(t, form.Condition{Range: form.OrderedPairs}.Lazy())
	assert.True(t, form.Condition{Range: form.UnorderedPairs}.Lazy())
	assert.False(t, form.Condition{Range: form.EachSample}.Lazy())
	assert.False(t, form.Condition{Range: form.OrderedPairs, Relation: gram.Zero}.Lazy())
	assert.False(t, form.Condition{Range: form.OrderedPairs, Auxiliary: 1}.Lazy())
}

func TestRangesCountTheirTuples(t *testing.T) {
	index := form.Index{Forward: []int{0, 2, 3}, Adjoint: []int{1, 4}, Stationary: []int{2, 3}}
	for over, want := range map[form.Range]int{
		form.EachSample: 3, form.OrderedPairs: 6, form.UnorderedPairs: 3, form.Triples: 24,
		form.StationaryPairs: 4, form.CrossPairs: 6, form.SampleMatrix: 1, form.AdjointMatrix: 1,
	} {
		distinct := map[form.Tuple]bool{}
		for tuple := range over.Tuples(index) {
			distinct[tuple] = true
		}
		assert.Len(t, distinct, want, "range %d", over)
		assert.Equal(t, want, over.Count(index), "range %d", over)
		assert.Empty(t, slices.Collect(over.Tuples(form.Index{})), "range %d", over)
		assert.Zero(t, over.Count(form.Index{}), "range %d", over)
	}
}

// FuzzScalar checks that no text causes a panic, and that a formula's two sides are read alike.
func FuzzScalar(f *testing.F) {
	for formula := range badFormulas() {
		f.Add(formula, "0")
	}
	f.Add("B(j, k) - t", "sq(gi - gj, 0)/(2*L)")
	f.Fuzz(func(t *testing.T, left, right string) {
		_, _ = scope().Scalar("c", form.Triples, left)
		a, errA := scope().Matrix("a", form.Triples, left)
		b, errB := scope().Matrix("b", form.Triples, right)
		c, err := scope().Scalar("c", form.Triples, "("+left+") >= ("+right+")")
		if errA == nil && errB == nil && err == nil && !strings.Contains(left+right, "//") {
			want := new(big.Rat).Sub(onLine(a.Lower[0][0]), onLine(b.Lower[0][0]))
			assert.Equal(t, want.RatString(), onLine(c.Lower[0][0]).RatString())
		}
	})
}

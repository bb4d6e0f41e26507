package algebra

import (
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// newRing has the symbols x, y and z, and r = sqrt(1 + x²).
func newRing() *Ring {
	r := new(Ring)
	for _, name := range []string{"x", "y", "z"} {
		r.Symbol(name)
	}
	r.Root("r", r.Parse("1 + x^2").Num())
	return r
}

func randomPoly(ring *Ring, random *rand.Rand, symbols, terms int) (f Frac) {
	for range terms {
		term := Int(random.Int64N(7) - 3)
		for range random.IntN(3) {
			term = term.Mul(ring.Symbol(ring.Name(random.IntN(symbols))))
		}
		f = f.Add(term)
	}
	return f
}

// randomPoint has small fractions, so that it often lies on a boundary. Its root is rational.
func randomPoint(random *rand.Rand) []Frac {
	pair := [][2]int64{{0, 1}, {3, 5}, {-3, 5}, {4, 5}, {12, 13}, {-12, 13}}[random.IntN(6)]
	leg := new(big.Int).Sqrt(big.NewInt(pair[1]*pair[1] - pair[0]*pair[0])).Int64()
	small := func() Frac { return Rat(big.NewRat(random.Int64N(13)-6, 1+random.Int64N(3))) }
	return []Frac{Rat(big.NewRat(pair[0], leg)), small(), small(), Rat(big.NewRat(pair[1], leg))}
}

func valueAt(p Poly, point []Frac) *big.Rat {
	value, _ := Evaluate(p, func(n *big.Int) Frac { return Frac{num: constant(n)} }, func(x int) Frac { return point[x] }).Rat()
	return value
}

func TestArithmeticAgreesWithRationals(t *testing.T) {
	ring, random := newRing(), rand.New(rand.NewPCG(1, 1))
	for range 300 {
		a, b, c := randomPoly(ring, random, 4, 3), randomPoly(ring, random, 4, 3), randomPoly(ring, random, 4, 2)
		point := randomPoint(random)
		if valueAt(c.num, point).Sign() == 0 {
			continue
		}
		f := a.Quo(c).Sub(b).Mul(a)
		assert.True(t, f.Equal(ring.Parse(f.String())), f.String())
		assert.True(t, a.Mul(c).Quo(c).Same(a.Mul(Int(1))), "%s is not cancelled", c)
		if den := valueAt(f.Den(), point); den.Sign() != 0 {
			want := new(big.Rat).Quo(valueAt(a.num, point), valueAt(c.num, point))
			want.Mul(want.Sub(want, valueAt(b.num, point)), valueAt(a.num, point))
			assert.Equal(t, want.String(), den.Quo(valueAt(f.num, point), den).String())
		}
	}
}

func TestFactorsAreWritten(t *testing.T) {
	for text, want := range map[string]string{
		"(1 - x*y)^2 - (1 - x*z)^2": "x*(y - z)*(x*y + x*z - 2)",
		"(x^2 + 3*x + 2)/(2*x + 2)": "(x + 2)/2",
		"(x^2 - y^2)^2/z":           "(x + y)^2*(x - y)^2/z",
		"r^2 - 1":                   "x^2",
		"1/(r - x)":                 "x + r",
	} {
		assert.Equal(t, want, newRing().Parse(text).String())
	}
}

// regionOf reads inequalities such as "x, 1 - x!", where ! marks a strict one.
func regionOf(ring *Ring, where string) *Region {
	region := NewRegion(ring)
	for text := range strings.SplitSeq(where, ",") {
		text, strict := strings.CutSuffix(text, "!")
		region = region.With(Inequality{ring.Parse(text).Num(), strict})
	}
	return region
}

func TestSigns(t *testing.T) {
	for _, c := range []struct {
		where, of string
		want      Signs
	}{
		{"x, 1 - x", "x - x^2", Nonnegative},
		{"x!, 1 - x!", "x - x^2", Positive},
		{"x, 1 - x", "1000*x^4 - 1000*x^2 + 251", Positive},
		{"x, 1 - x", "1000*x^4 - 1000*x^2 + 249", Any},
		{"x!, y, x - y!, z, 2 - z*(x + y)", "1 - z*y", Positive},
		{"1", "x^2 - x*y + y^2 + 1", Positive},
		{"1", "r - x", Positive},
		{"1", "1 - r", Nonpositive},
		{"x - 1", "(1000 - x)/x", Any},
		{"15001 - 10000*x, x", "3 - 2*x", Any},
	} {
		ring := newRing()
		assert.Equal(t, c.want, regionOf(ring, c.where).Sign(ring.Parse(c.of)), "%s on %s", c.of, c.where)
	}
}

func TestNoPointHasASignThatIsExcluded(t *testing.T) {
	random, decided := rand.New(rand.NewPCG(2, 2)), 0
	for range 400 {
		ring := newRing()
		region := NewRegion(ring)
		for range 1 + random.IntN(4) {
			region = region.With(Inequality{randomPoly(ring, random, 3+random.IntN(2), 2).Num(), random.IntN(2) == 0})
		}
		p := randomPoly(ring, random, 4, 2).Add(ring.Of(region.Where[0].Poly).Mul(randomPoly(ring, random, 3, 1))).Num()
		signs := region.SignOf(p)
		for i := 0; i < 60 && signs != Any; i++ {
			point, inside := randomPoint(random), true
			for _, h := range region.Where {
				inside = inside && signOf(valueAt(h.Poly, point).Num()).Within(h.Signs())
			}
			if inside {
				decided++
				require.True(t, signOf(valueAt(p, point).Num()).Within(signs), "%s at %v", ring.Of(p), point)
			}
		}
	}
	assert.Greater(t, decided, 500)
}

func TestRootsKeepTheirSign(t *testing.T) {
	ring := newRing()
	assert.Equal(t, "-2*y", regionOf(ring, "-y").Sqrt(ring.Parse("4*y^2")).String())
	assert.Equal(t, "r1", regionOf(ring, "1").Sqrt(ring.Parse("y^2")).String())
	assert.Equal(t, "r/z", regionOf(ring, "z!").Sqrt(ring.Parse("(1 + x^2)/z^2")).String())
	assert.Equal(t, "5/4", NewRegion(ring).Substitute(ring.Parse("r"), map[int]Frac{0: ring.Parse("-3/4")}).String())
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{"-(x + 1)^2/(3*y) - r", "x^999", "1/(x - x)", "((", "x^"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		_ = Catch[Failure](func() {
			if ring := newRing(); len(text) < 24 {
				value := ring.Parse(text)
				assert.True(t, value.Size() > 100 || value.Equal(ring.Parse(value.String())))
			}
		})
	})
}

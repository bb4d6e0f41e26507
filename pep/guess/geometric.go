package guess

import (
	"math/big"
	"slices"
	"strings"
	"unicode"

	"github.com/gopep/gopep/internal/ratfit"
)

// maxExponent keeps the powers short.
const maxExponent = 1000

// geometric is a sequence r^n, with the samples that have its value as one more variable.
type geometric struct {
	text    string
	samples []ratfit.Sample
}

// geometrics returns the likely sequences whose exponent is variable i. The base is a rational function of the other.
func (s survey) geometrics(samples []ratfit.Sample, i int) (all []geometric) {
	others := func(x []*big.Rat) []*big.Rat { return slices.Delete(slices.Clone(x), i, i+1) }
	var bases []ratfit.Sample
	seen := map[string]bool{}
	for _, sample := range samples {
		if n := sample.X[i]; !n.IsInt() || n.Sign() < 0 || n.Cmp(big.NewRat(maxExponent, 1)) > 0 {
			return nil
		}
		x, key := others(sample.X), ""
		for _, value := range x {
			key += value.String() + " "
		}
		if seen[key] {
			continue
		}
		seen[key] = true
		sequence := map[int64]*big.Rat{}
		for _, other := range samples {
			if slices.EqualFunc(others(other.X), x, equal) {
				sequence[other.X[i].Num().Int64()] = other.Y
			}
		}
		// A sequence that shows no base, as when it is 0, must still fit in the end.
		if r := base(sequence); r != nil {
			bases = append(bases, ratfit.Sample{X: x, Y: r})
		}
	}
	if bases == nil {
		return nil
	}
	exponent, names := s.variables[i], slices.Delete(slices.Clone(s.variables), i, i+1)
	add := func(bases []ratfit.Sample, times int64, exponent string) {
		// The points off the grid tell these apart, so no value need be spare.
		for _, f := range firstFits(bases, slices.Repeat([]int{maxDegree}, len(names)), 0) {
			g := geometric{text: bracketed(f.Format(names, middle(bases))) + "**" + exponent}
			for _, sample := range samples {
				if r, ok := f.At(others(sample.X)); ok {
					g.samples = append(g.samples, ratfit.Sample{X: append(slices.Clip(sample.X), power(r, times*sample.X[i].Num().Int64())), Y: sample.Y})
				}
			}
			if len(g.samples) == len(samples) {
				all = append(all, g)
			}
		}
	}
	if roots, ok := squareRoots(bases); ok {
		add(roots, 2, "(2*"+exponent+")")
	}
	add(bases, 1, exponent)
	return all
}

// base returns the r for which a sequence seems to be r^n·R(n) with a rational R, or (a + b·r^n)/(c + d·r^n). It may be nil.
func base(y map[int64]*big.Rat) *big.Rat {
	var ratios []ratfit.Sample
	for n := range int64(maxExponent) {
		if y[n] != nil && y[n+1] != nil && y[n].Sign() != 0 {
			ratios = append(ratios, ratfit.Sample{X: []*big.Rat{big.NewRat(n, 1)}, Y: new(big.Rat).Quo(y[n+1], y[n])})
		}
	}
	// In the first case the ratio of neighbours is rational, and tends to r.
	for f := range ratfit.Fits(ratios, []int{maxDegree}, 1) {
		if len(f.Numerator) == 0 {
			break
		}
		above, below := f.Numerator[len(f.Numerator)-1], f.Denominator[len(f.Denominator)-1]
		if r := new(big.Rat).SetFrac(above.Coef, below.Coef); above.Powers[0] == below.Powers[0] && !equal(r, big.NewRat(1, 1)) {
			return r
		}
	}
	for _, ratio := range slices.Backward(ratios) {
		if n := ratio.X[0].Num().Int64(); y[n-1] != nil && y[n-2] != nil {
			return baseOfCrossRatio(y[n-2], y[n-1], y[n], y[n+1])
		}
	}
	return nil
}

// baseOfCrossRatio uses that a Möbius map keeps the cross-ratio of 1, r, r², r³, which is (1 + r)²/r. Of r and 1/r it takes the less.
func baseOfCrossRatio(a, b, c, d *big.Rat) *big.Rat {
	product := func(p, q, r, s *big.Rat) *big.Rat {
		x := new(big.Rat).Sub(p, q)
		return x.Mul(x, new(big.Rat).Sub(r, s))
	}
	below, one := product(a, b, c, d), big.NewRat(1, 1)
	if below.Sign() == 0 {
		return nil
	}
	// mean is (r + 1/r)/2.
	mean := product(a, c, b, d)
	mean.Sub(mean.Quo(mean, below.Add(below, below)), one)
	root, ok := squareRoot(new(big.Rat).Sub(power(mean, 2), one))
	if !ok || root.Sign() == 0 {
		return nil
	}
	return mean.Sub(mean, root.Mul(root, big.NewRat(int64(mean.Sign()), 1)))
}

func bracketed(text string) string {
	if strings.ContainsFunc(text, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != '_' }) {
		return "(" + text + ")"
	}
	return text
}

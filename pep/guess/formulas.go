package guess

import (
	"context"
	"iter"
	"math/big"
	"slices"

	"github.com/gopep/gopep/internal/ratfit"
	"github.com/gopep/gopep/pep"
)

const (
	// spare is the number of values that a formula must fit beyond those that fix its coefficients.
	spare = 2
	// maxDegree limits the degree in each variable, above and below the bar.
	maxDegree = 8
	// maxFits limits the fits of one kind that are tried. A few values of a variable have several.
	maxFits = 12
)

// formulas reads the values as fractions, or failing that their squares, and yields the formulas that fit, the simplest kinds first.
func (s survey) formulas(ctx context.Context, points []*point) (iter.Seq[string], error) {
	var values, squares []ratfit.Sample
	signs := map[int]bool{}
	for _, p := range points {
		value, square := p.fractions()
		if square == nil {
			if err := s.solve(ctx, []*point{p}, pep.MaxDigits); err != nil {
				return nil, err
			}
			value, square = p.fractions()
		}
		decimal, digits := p.value()
		if square == nil {
			return nil, notFound("at %s the worst case is %.12g, and to %d digits neither it nor its square is a fraction", s.label(p), p.result.Value, digits)
		}
		if squares = append(squares, ratfit.Sample{X: p.x, Y: square}); value != nil {
			values = append(values, ratfit.Sample{X: p.x, Y: value})
		}
		signs[decimal.Sign()] = true
	}
	return func(yield func(string) bool) {
		try := func(samples []ratfit.Sample, opening, closing string) bool {
			for formula := range s.fits(samples) {
				if ctx.Err() != nil || !yield(opening+formula+closing) {
					return false
				}
			}
			return true
		}
		if len(values) == len(points) && !try(values, "", "") {
			return
		}
		// A square has twice the degree of its root, which may need fewer points.
		if roots, ok := squareRoots(values); ok && len(roots) == len(points) && !try(roots, "(", ")**2") {
			return
		}
		if !signs[-1] {
			try(squares, "sqrt(", ")")
		} else if !signs[1] {
			try(squares, "-sqrt(", ")")
		}
	}, nil
}

// fractions returns the worst case and its square, each if it is a fraction.
func (p *point) fractions() (value, square *big.Rat) {
	x, digits := p.value()
	if value, ok := ratfit.Recognise(x, digits); ok {
		return value, power(value, 2)
	}
	square, _ = ratfit.Recognise(power(x, 2), digits)
	return nil, square
}

// fits yields rational functions of the variables, and then of those and a geometric sequence.
func (s survey) fits(samples []ratfit.Sample) iter.Seq[string] {
	return func(yield func(string) bool) {
		degrees := slices.Repeat([]int{maxDegree}, len(s.variables))
		for _, f := range firstFits(samples, degrees, spare) {
			if !yield(f.Format(s.variables, middle(samples))) {
				return
			}
		}
		for i := range s.variables {
			for _, g := range s.geometrics(samples, i) {
				for _, f := range firstFits(g.samples, append(degrees, 1), spare) {
					if !yield(f.Format(append(slices.Clip(s.variables), g.text), middle(g.samples))) {
						return
					}
				}
			}
		}
	}
}

func firstFits(samples []ratfit.Sample, degrees []int, spare int) (fits []ratfit.Function) {
	for f := range ratfit.Fits(samples, degrees, spare) {
		if fits = append(fits, f); len(fits) == maxFits {
			break
		}
	}
	return fits
}

func middle(samples []ratfit.Sample) []*big.Rat { return samples[len(samples)/2].X }

func squareRoots(samples []ratfit.Sample) (roots []ratfit.Sample, ok bool) {
	for _, s := range samples {
		root, ok := squareRoot(s.Y)
		if !ok {
			return nil, false
		}
		roots = append(roots, ratfit.Sample{X: s.X, Y: root})
	}
	return roots, true
}

func squareRoot(x *big.Rat) (*big.Rat, bool) {
	if x.Sign() < 0 {
		return nil, false
	}
	root := new(big.Rat).SetFrac(new(big.Int).Sqrt(x.Num()), new(big.Int).Sqrt(x.Denom()))
	return root, equal(power(root, 2), x)
}

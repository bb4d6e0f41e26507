package lyapunov

import (
	"context"
	"errors"
	"math"
	"strconv"

	"github.com/gopep/gopep/gram"
	"github.com/gopep/gopep/internal/rational"
	"github.com/gopep/gopep/pep"
	"github.com/gopep/gopep/pep/proof"
)

// potential is one V, in the user's units.
type potential struct {
	*analysis
	depth     int
	monomials []monomial
	coefs     []float64
}

// round turns scaled coefficients into a V with about this many digits. Terms below the last digit go.
func (a *analysis) round(f *family, scaled []float64, factor float64, digits int) *potential {
	v := &potential{analysis: a, depth: f.depth}
	scaled = scaled[:len(f.monomials)]
	largest := math.Abs(scaled[leading(scaled)])
	for i, c := range scaled {
		if math.Abs(c) > largest*math.Pow(10, float64(-digits)) {
			v.monomials, v.coefs = append(v.monomials, f.monomials[i]), append(v.coefs, toDigits(factor*c/f.monomials[i].unit, digits))
		}
	}
	return v
}

// leading returns the place of the largest coefficient.
func leading(coefs []float64) (best int) {
	for i, c := range coefs {
		if math.Abs(c) > math.Abs(coefs[best]) {
			best = i
		}
	}
	return best
}

func toDigits(x float64, digits int) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'e', digits-1, 64), 64) // it was just written
	return rounded
}

// at returns V[k], with exactly the decimals that are printed.
func (v *potential) at(w *window, k int) (sum gram.Scalar) {
	for i, m := range v.monomials {
		printed, _ := gram.ParseNumber(strconv.FormatFloat(v.coefs[i], 'e', -1, 64)) // it was just written
		sum = sum.AddTimes(printed, m.at(w, k))
	}
	return sum
}

// under returns the problem of maximising a quantity of the whole window, with the solution anywhere, where V[k] <= 1.
func (v *potential) under(name string, quantity func(*window) gram.Scalar) *pep.Model {
	w := v.newWindow(v.depth+1, false)
	w.Assume("V[k] <= 1", v.at(w, 0).AtMost(gram.Const(1)))
	w.Measure(name, quantity(w))
	return w.Model
}

func (v *potential) decrease() *pep.Model {
	return v.under("V[k+1]", func(w *window) gram.Scalar { return v.at(w, 1) })
}

func (v *potential) bound() *pep.Model {
	return v.under("the measure after step k+"+strconv.Itoa(v.lag()), (*window).measure)
}

// lag counts the iterations from V[k] to the measure that it bounds.
func (v *potential) lag() int { return v.depth + 2 - v.measureDepth() }

// excess returns by how much an inequality can fail, where the family's extent is 1 and the measure of about that size.
func (v *potential) excess(ctx context.Context, f *family, q inequality) (float64, error) {
	w := v.newWindow(v.depth+1, false)
	var extent gram.Scalar
	for _, m := range f.extent {
		extent = extent.AddScaled(1/m.unit, m.at(w, 0))
	}
	slack := v.at(w, 0).Scale(q.now).AddScaled(q.next, v.at(w, 1))
	if q.measure != 0 {
		slack = slack.AddScaled(q.measure, w.measure())
	}
	// Adding the extent moves the value from 0 to 1, where the solver's relative accuracy means something.
	w.Assume("extent", extent.AtMost(gram.Const(1)))
	w.Measure("", extent.AddScaled(-1/f.measure.Unit, slack))
	r, err := solve(ctx, w.Model)
	if err != nil || r.Status != pep.Optimal {
		return math.Inf(1), err
	}
	return r.Upper - 1, nil
}

// isProvable reports whether exact arithmetic bears out a linear rate, with a little room, and some bound on the measure.
func (v *potential) isProvable(ctx context.Context, rate, constant float64) (bool, error) {
	_, err := proof.Prove(ctx, v.decrease(), proof.Options{AtMost: rational.FromFloat(rate + min(2e-5, (1-rate)/2))})
	if err == nil {
		_, err = proof.Prove(ctx, v.bound(), proof.Options{AtMost: rational.FromFloat(max(2*constant, 1e-9))})
	}
	if errors.Is(err, proof.ErrNotFound) {
		return false, ctx.Err()
	}
	return err == nil, err
}

func solve(ctx context.Context, m *pep.Model) (*pep.Result, error) {
	r, err := m.Solve(ctx, pep.Settings{})
	if err == nil {
		err = ctx.Err()
	}
	return r, err
}

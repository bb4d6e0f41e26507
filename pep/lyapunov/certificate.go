package lyapunov

import (
	"math"
	"slices"

	"github.com/gopep/gopep/internal/dense"
	"github.com/gopep/gopep/sdp"
)

const (
	// dataError is the relative error allowed for in each number of a margin program, and in the sums made of them.
	dataError = 0x1p-50
	// dependentRow is the relative distance within which an equation is a combination of others.
	dependentRow = 1e-12
)

// certificate is a dual point of a margin program, measured on the program's data alone. It holds a Gram matrix for each
// inequality: runs of the method, on which every term of V and every weight must add up to 0, one equation for each.
// If they do, no V meets the inequalities, since on these runs those add up to 0 >= the measure.
type certificate struct {
	// residuals are those of the equations, and noise what rounding may hide of each.
	residuals, noise []float64
	// measure is its value on the runs, with its own noise.
	measure, measureNoise float64
	// sensitivity has a row for each equation: how it changes with D, where each Z = FF' becomes F(I + D)F'.
	sensitivity dense.Matrix
}

// dualPoint has a factor F of Z = FF' for each block of a margin program and then, of size 1, for each inequality.
// The multipliers of its equalities are the function values of the runs.
type dualPoint struct {
	factors []dense.Matrix
	values  []float64
}

// centre returns the point whose matrices are the identity.
func (p *marginProgram) centre() dualPoint {
	z := dualPoint{values: slices.Repeat([]float64{1}, len(p.Equalities))}
	for _, b := range p.Blocks {
		z.factors = append(z.factors, dense.Identity(b.Size))
	}
	for range p.Inequalities {
		z.factors = append(z.factors, dense.Identity(1))
	}
	return z
}

// check measures a dual point.
func (p *marginProgram) check(z dualPoint) *certificate {
	// A value has no sign to keep, so it may move by any multiple of itself.
	const valueRoom = 16
	n, columns := len(p.Objective), len(p.Equalities)
	for _, factor := range z.factors {
		columns += triangle(factor.Rows)
	}
	// The constants are summed as one more variable.
	c := &certificate{residuals: make([]float64, n+1), noise: make([]float64, n+1), sensitivity: dense.New(n+1, columns)}
	column := 0
	for i, b := range p.Blocks {
		c.addBlock(b, z.factors[i], column)
		column += triangle(b.Size)
	}
	for i, row := range p.Inequalities {
		root := z.factors[len(p.Blocks)+i].At(0, 0)
		c.addRow(row, root*root, root*root, column+i)
	}
	for i, row := range p.Equalities {
		c.addRow(row, z.values[i], valueRoom*z.values[i], column+len(p.Inequalities)+i)
	}
	c.measure, c.measureNoise, c.residuals, c.noise = -c.residuals[n], c.noise[n], c.residuals[:n], c.noise[:n]
	c.residuals[p.margin], c.noise[p.margin] = 0, 0
	return c
}

func triangle(n int) int { return n * (n + 1) / 2 }

func (c *certificate) addBlock(b sdp.Block, factor dense.Matrix, column int) {
	// images are the vectors F'v, and gross their lengths if nothing in them cancelled.
	images, lengths, gross := make([][]float64, b.NumVectors()), make([]float64, b.NumVectors()), make([]float64, b.NumVectors())
	for i := range images {
		var v []float64
		if b.Vectors == nil {
			v = unit(b.Size, i)
		} else {
			v = b.Vectors[i]
		}
		images[i] = make([]float64, b.Size)
		for j, coef := range v {
			dense.Axpy(coef, factor.Row(j), images[i])
			gross[i] += math.Abs(coef) * length(factor.Row(j))
		}
		lengths[i] = length(images[i])
	}
	for _, t := range b.Terms {
		k, u, v := t.Variable, images[t.U], images[t.V]
		if k == sdp.Constant {
			k = len(c.residuals) - 1
		}
		c.residuals[k] += t.Coef * dense.Dot(u, v)
		c.noise[k] += dataError * math.Abs(t.Coef) * (gross[t.U]*lengths[t.V] + lengths[t.U]*gross[t.V]) / 2
		row := c.sensitivity.Row(k)[column:]
		for i := range u {
			for j := range i {
				row[j] += t.Coef * (u[i]*v[j] + u[j]*v[i]) / math.Sqrt2
			}
			row[i] += t.Coef * u[i] * v[i]
			row = row[i+1:]
		}
	}
}

// addRow adds a row with its multiplier, which may move by less than room.
func (c *certificate) addRow(row sdp.Row, multiplier, room float64, column int) {
	for _, e := range append(slices.Clip(row.Entries), sdp.Entry{Variable: len(c.residuals) - 1, Coef: row.Constant}) {
		c.residuals[e.Variable] += e.Coef * multiplier
		c.noise[e.Variable] += dataError * math.Abs(e.Coef*multiplier)
		c.sensitivity.Row(e.Variable)[column] += e.Coef * room
	}
}

func length(v []float64) float64 { return math.Sqrt(dense.Dot(v, v)) }

// reach returns the size that some coefficient or weight must have, in any V that bounds the measure with the constant 1.
func (c *certificate) reach() float64 {
	sum := 0.0
	for k, r := range c.residuals {
		sum += math.Abs(r) + c.noise[k]
	}
	return (c.measure - c.measureNoise) / sum
}

// isInterior reports whether some D of norm below 1 removes the residuals of these equations, and their noise.
// The corrected point is then an exact certificate with definite Gram matrices, which rules out a V of any size.
// If lenient, the noise counts in its favour: the certificate is then exact for some data within rounding of the given.
func (c *certificate) isInterior(equations []int, lenient bool) bool {
	const safe, allowance = 0.9, 256
	m, n := len(equations), c.sensitivity.Cols
	rows, errors := dense.New(m, n+m), dense.New(m+1, m)
	for i, k := range equations {
		if copy(rows.Row(i), c.sensitivity.Row(k)); lenient {
			rows.Set(i, n+i, allowance*c.noise[k])
		} else {
			errors.Set(i, i, c.noise[k])
		}
		errors.Set(m, i, c.residuals[k])
	}
	dense.LQ(rows)
	dense.Trsm(rows.Slice(0, m, 0, m), errors)
	noise := 0.0
	for i := range m {
		noise = math.Hypot(noise, length(errors.Row(i)))
	}
	return length(errors.Row(m))+noise < safe
}

// independentEquations returns the variables whose equations imply all the others.
func (p *marginProgram) independentEquations() (kept []int) {
	rows := p.check(p.centre()).sensitivity
	var span orthonormal
	for k := range p.Objective {
		if k != p.margin && (!slices.Contains(p.unsigned, k) || span.add(rows.Row(k), dependentRow)) {
			kept = append(kept, k)
		}
	}
	return kept
}

// orthonormal is a basis.
type orthonormal [][]float64

// add extends the basis by v, which it overwrites, unless v is within this relative distance of its span.
func (basis *orthonormal) add(v []float64, dependent float64) bool {
	before := length(v)
	for _, b := range slices.Concat(*basis, *basis) {
		dense.Axpy(-dense.Dot(b, v), b, v)
	}
	after := length(v)
	if !(after > dependent*before) {
		return false
	}
	dense.Scale(1/after, v)
	*basis = append(*basis, v)
	return true
}

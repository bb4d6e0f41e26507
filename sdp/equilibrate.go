package sdp

import (
	"math"
	"slices"
)

const (
	// equilibrationSweeps is enough to level neighbouring rows and columns, which is what conditioning depends on.
	equilibrationSweeps = 30
	// Units are left alone unless a change narrows the data by more than tolerableSpread bits, in the
	// root mean square, or two rows or variables are more than tolerableRange bits apart.
	tolerableSpread, tolerableRange = 4, 24
)

// units is a change of units by powers of two, which is exact. Variable k is counted in 2^variables[k],
// a row is multiplied by 4^rows[i], and entry (i, j) of a block by 2^(rows[i] + rows[j]).
type units struct {
	variables []int
	rows      []int // the inequalities, the equalities, and each block's rows
}

// firstRows returns the number, among all rows, of each block's first; and last their count.
func (p *Problem) firstRows() []int {
	first := []int{len(p.Inequalities) + len(p.Equalities)}
	for i, b := range p.Blocks {
		first = append(first, first[i]+b.Size)
	}
	return first
}

// datum is the place of a number: a variable or Constant, and two rows. The objective's are objectiveRow.
type datum struct{ variable, u, v int }

const objectiveRow = -1

// mapData returns a copy of p with each number replaced. A block with vectors counts as its first row.
func (p *Problem) mapData(replace func(datum, float64) float64) *Problem {
	q := &Problem{Objective: make([]float64, len(p.Objective))}
	for k, c := range p.Objective {
		q.Objective[k] = replace(datum{k, objectiveRow, objectiveRow}, c)
	}
	rows := slices.Concat(p.Inequalities, p.Equalities)
	for i, row := range rows {
		rows[i] = Row{replace(datum{Constant, i, i}, row.Constant), slices.Clone(row.Entries)}
		for j, e := range row.Entries {
			rows[i].Entries[j].Coef = replace(datum{e.Variable, i, i}, e.Coef)
		}
	}
	q.Inequalities, q.Equalities = slices.Clip(rows[:len(p.Inequalities)]), rows[len(p.Inequalities):]
	first := p.firstRows()
	for i, b := range p.Blocks {
		b.Terms = slices.Clone(b.Terms)
		for j, t := range b.Terms {
			if b.Vectors != nil {
				t.U, t.V = 0, 0
			}
			b.Terms[j].Coef = replace(datum{t.Variable, first[i] + t.U, first[i] + t.V}, t.Coef)
		}
		q.Blocks = append(q.Blocks, b)
	}
	return q
}

func (u units) exponent(d datum) (exponent int) {
	if d.variable != Constant {
		exponent = u.variables[d.variable]
	}
	if d.u != objectiveRow {
		exponent += u.rows[d.u] + u.rows[d.v]
	}
	return exponent
}

// equilibrate returns p in the units that bring its numbers nearest to each other, by least squares on their
// logarithms (Curtis and Reid, 1972). A constant that only loosens its row has no say, however large it is.
func equilibrate(p *Problem) (*Problem, units) {
	first := p.firstRows()
	m, rows := len(p.Objective), first[len(p.Blocks)]
	fit := logFit{variables: make([]float64, m+1), rows: make([]float64, rows+1)}
	u := units{make([]int, m), make([]int, rows)}
	withoutDebris(p, u).mapData(func(d datum, value float64) float64 {
		equality := len(p.Inequalities) <= d.u && d.u < first[0]
		if loosens := d.variable == Constant && d.u == d.v && value > 0 && !equality; value != 0 && !loosens {
			fit.data = append(fit.data, logDatum{datum{d.variable + 1, d.u + 1, d.v + 1}, math.Log2(math.Abs(value))})
		}
		return value
	})
	before := fit.spread()
	if before <= tolerableSpread && span(mapSlice(fit.data, fit.residual)) <= tolerableRange {
		return p, u
	}
	if before-fit.solve() <= tolerableSpread && max(span(fit.variables), 2*span(fit.rows)) <= tolerableRange {
		return p, u
	}
	// The constants and the objective keep their units, so that the optimal value does too.
	shift := (fit.variables[0] + 2*fit.rows[0]) / 2
	for k := range u.variables {
		u.variables[k] = int(math.Round(fit.variables[k+1] - fit.variables[0] + shift))
	}
	for i := range u.rows {
		u.rows[i] = int(math.Round(fit.rows[i+1] + (fit.variables[0]-shift)/2))
	}
	exact := true
	scaled := p.mapData(func(d datum, value float64) float64 {
		scaled := math.Ldexp(value, u.exponent(d))
		exact = exact && math.Ldexp(scaled, -u.exponent(d)) == value
		return scaled
	})
	if !exact {
		return p, units{make([]int, m), make([]int, rows)}
	}
	return scaled, u
}

func span(values []float64) float64 {
	if len(values) == 0 {
		return 0
	}
	return slices.Max(values) - slices.Min(values)
}

// restore returns a point of the equilibrated p in the given units.
func (u units) restore(p *Problem, point Point) Point {
	point = point.clone()
	for k, x := range point.X {
		point.X[k] = math.Ldexp(x, u.variables[k])
	}
	for i, z := range point.Inequalities {
		point.Inequalities[i] = math.Ldexp(z, 2*u.rows[i])
	}
	for i, y := range point.Equalities {
		point.Equalities[i] = math.Ldexp(y, 2*u.rows[len(p.Inequalities)+i])
	}
	first := p.firstRows()
	for b, factor := range point.Factors {
		for i, row := range factor {
			if p.Blocks[b].Vectors != nil {
				i = 0
			}
			for j, value := range row {
				row[j] = math.Ldexp(value, u.rows[first[b]+i])
			}
		}
	}
	return point
}

// logFit minimises the squares of log + variables[variable] + rows[u] + rows[v] over the data.
// The constants are variable 0, and the objective is row 0.
type logFit struct {
	data            []logDatum
	variables, rows []float64
}

type logDatum struct {
	datum
	log float64
}

func (f *logFit) residual(d logDatum) float64 {
	return d.log + f.variables[d.variable] + f.rows[d.u] + f.rows[d.v]
}

// spread returns the root mean square of the residuals.
func (f *logFit) spread() float64 {
	sum := 0.0
	for _, d := range f.data {
		sum += square(f.residual(d))
	}
	return math.Sqrt(sum / float64(max(1, len(f.data))))
}

// solve centres the variables and the rows in turn, and returns the spread that is left.
func (f *logFit) solve() float64 {
	for range equilibrationSweeps {
		f.centre(f.variables, 1, func(d datum) (int, int) { return d.variable, d.variable })
		f.centre(f.rows, 0.5, func(d datum) (int, int) { return d.u, d.v })
	}
	return f.spread()
}

// centre takes from each unknown a share of the mean residual of its data.
func (f *logFit) centre(unknowns []float64, share float64, of func(datum) (int, int)) {
	sums, counts := make([]float64, len(unknowns)), make([]float64, len(unknowns))
	for _, d := range f.data {
		i, j := of(d.datum)
		r := f.residual(d)
		sums[i], counts[i] = sums[i]+r, counts[i]+1
		sums[j], counts[j] = sums[j]+r, counts[j]+1
	}
	for i, sum := range sums {
		unknowns[i] -= share * sum / max(1, counts[i])
	}
}

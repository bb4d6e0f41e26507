package linear

import (
	"math"
	"slices"

	"github.com/gopep/gopep/gram"
	"github.com/gopep/gopep/internal/form"
	"github.com/gopep/gopep/internal/program"
	"github.com/gopep/gopep/pep/internal/evidence"
	"github.com/gopep/gopep/pep/internal/system"
)

// Windows is a relaxation in which the linear conditions hold only among nearby samples and the solution.
type Windows struct {
	Store *system.Store
	// rows lists those of the whole matrix that each window keeps.
	rows map[program.Constraint][]int
}

// NewWindows keeps the principal submatrices of the samples that are at most width apart, and the equalities among those.
func NewWindows(full *system.Store, width int) *Windows {
	w := &Windows{rows: map[program.Constraint][]int{}}
	var eager []system.Constraint
	hubs := map[int][]int{}
	for number, f := range full.Program.Functions {
		if isLinear(f) {
			hubs[number] = hubsOf(f)
		}
	}
	for _, c := range full.Eager {
		if !isOfLinear(full.Program, c) {
			eager = append(eager, c)
			continue
		}
		f, hubs := full.Program.Functions[c.ID.Function], hubs[c.ID.Function]
		over, i, j, reach := f.Class.Conditions[c.ID.Number].Range, c.ID.Tuple[form.I], c.ID.Tuple[form.J], width
		if over == form.CrossPairs {
			reach = 2*width + 1 // samples of the map and of its adjoint alternate
		}
		switch {
		case over.IsMatrix():
			eager = append(eager, w.cut(c, f, hubs, width)...)
		case j < 0 || max(i-j, j-i) <= reach || slices.Contains(hubs, i) || slices.Contains(hubs, j):
			eager = append(eager, c)
		}
	}
	w.Store = full.WithEager(eager)
	return w
}

// Period returns the number of samples that a step of the method seems to take of one map: the least useful width.
// It is the distance at which the inputs differ in the fewest coordinates.
func Period(p *program.Program) int {
	period := 1
	for _, f := range p.Functions {
		if !isLinear(f) {
			continue
		}
		index := f.Index()
		for _, samples := range [][]int{index.Forward, index.Adjoint} {
			least := math.MaxInt
			for distance := 1; distance <= longestPeriod; distance++ {
				count := 0
				for at := longestPeriod; at < len(samples); at++ {
					count += differences(f.Samples[samples[at]].X, f.Samples[samples[at-distance]].X)
				}
				if count < least/2 {
					least, period = count, max(period, distance)
				}
			}
		}
	}
	return period
}

func differences(u, v gram.Vector) (count int) {
	for _, c := range u.Sub(v).Coefficients() {
		if c != 0 {
			count++
		}
	}
	return count
}

func isOfLinear(p *program.Program, c system.Constraint) bool {
	return c.ID.Function >= 0 && isLinear(p.Functions[c.ID.Function])
}

// hubsOf returns the samples that are in every window: the first few at a solution.
// Without one the first sample stands in, unless the method starts from it.
func hubsOf(f *program.Function) (hubs []int) {
	index := f.Index()
	for _, samples := range [][]int{index.Forward, index.Adjoint} {
		solutions := slices.DeleteFunc(slices.Clone(samples), func(i int) bool { return !f.Samples[i].Solution })
		if len(solutions) == 0 && len(samples) > 1 {
			first, last := f.Samples[samples[0]].X.Coefficients(), f.Samples[samples[len(samples)-1]].X.Coefficients()
			if len(first) > 0 && system.Coordinate(last, len(first)-1) == 0 {
				solutions = samples[:1]
			}
		}
		hubs = append(hubs, solutions[:min(mostHubs, len(solutions))]...)
	}
	return hubs
}

// cut returns the windows of a matrix inequality. The tuple of each has its number.
func (w *Windows) cut(c system.Constraint, f *program.Function, hubs []int, width int) (windows []system.Constraint) {
	var shared, sequence []int
	for row, sample := range f.Class.Conditions[c.ID.Number].Range.MatrixSamples(f.Index()) {
		switch {
		case c.Entries[system.Packed(row, row)].IsZero():
		case slices.Contains(hubs, sample):
			shared = append(shared, row)
		default:
			sequence = append(sequence, row)
		}
	}
	for first := range max(1, len(sequence)-width) {
		rows := slices.Sorted(slices.Values(slices.Concat(shared, sequence[first:min(len(sequence), first+width+1)])))
		window := system.Constraint{ID: c.ID, Relation: gram.Semidefinite, Size: len(rows)}
		for at, i := range rows {
			for _, j := range rows[:at+1] {
				window.Entries = append(window.Entries, c.Entries[system.Packed(i, j)])
			}
		}
		if window.ID.Tuple[form.I] = first; len(rows) == 1 {
			window.Relation = gram.Nonnegative
		}
		if len(rows) > 0 {
			w.rows[window.ID], windows = rows, append(windows, window)
		}
	}
	return windows
}

// Proof lifts a proof on the windows to sys, a system of the whole model with the same pairs. It returns the audit with its dual measured.
// The multiplier of a whole matrix is the sum of those of its windows.
func (w *Windows) Proof(found *evidence.Audit, sys *system.System) *evidence.Audit {
	multipliers, of := zeroMultipliers(sys)
	for k, c := range found.System.Constraints {
		rows, isWindow := w.rows[c.ID]
		if !isWindow {
			copy(of[c.ID], found.Multipliers[k])
			continue
		}
		whole := c.ID
		whole.Tuple[form.I] = -1
		c.EachEntry(func(i, j int, _ float64, _ system.Expr) {
			of[whole][system.Packed(rows[i], rows[j])] += found.Multipliers[k][system.Packed(i, j)]
		})
	}
	a := Reaudit(found, sys, multipliers, func(p *system.Point) *system.Point { return p })
	a.MeasureDual()
	return a
}

// NoMultipliers returns multipliers of 0 for a system.
func NoMultipliers(sys *system.System) [][]float64 {
	all, _ := zeroMultipliers(sys)
	return all
}

// zeroMultipliers returns room for the multipliers of a system, in its order and by name.
func zeroMultipliers(sys *system.System) (all [][]float64, of map[program.Constraint][]float64) {
	of = map[program.Constraint][]float64{}
	for k, c := range sys.Constraints {
		all = append(all, make([]float64, len(c.Entries)))
		of[c.ID] = all[k]
	}
	return all, of
}

package lyapunov

import (
	"slices"

	"github.com/gopep/gopep/gram"
)

// findTwins recognises two runs side by side: no solution, and a step in two unconnected halves of one shape.
func (t *pattern) findTwins() map[int]int {
	if len(t.fixedCalls) > 0 {
		return nil
	}
	var groups [][]int
	join := func(u, v gram.Vector) {
		merged := slices.Concat(support(u), support(v))
		var apart [][]int
		for _, group := range groups {
			if slices.ContainsFunc(group, func(i int) bool { return slices.Contains(merged, i) }) {
				merged = append(merged, group...)
			} else {
				apart = append(apart, group)
			}
		}
		slices.Sort(merged)
		apart = append(apart, slices.Compact(merged))
		groups = apart
	}
	for i, v := range t.step.from.Free {
		join(v, t.step.to.Given[i])
	}
	for _, c := range t.step.calls() {
		join(t.step.sample(c).X, t.step.sample(c).G)
	}
	groups = slices.DeleteFunc(groups, func(group []int) bool { return len(group) == 0 })
	slices.SortFunc(groups, slices.Compare)
	sameBlock := func(i, j int) bool { return t.step.Basis.Block(i) == t.step.Basis.Block(j) }
	if len(groups) != 2 || groups[0][0] < t.step.from.Vectors || !slices.EqualFunc(groups[0], groups[1], sameBlock) {
		return nil
	}
	twins := map[int]int{}
	for at, i := range groups[1] {
		twins[i] = groups[0][at]
	}
	return twins
}

// twinDifference returns a combination taken in the first run, less v, the same in the second.
func (a *analysis) twinDifference(v coordinates) coordinates {
	difference := make(coordinates, a.step.to.Vectors)
	for i, c := range v {
		if first, ok := a.twins[i]; ok && !isZero(c) {
			difference[first], difference[i] = c, c.Neg()
		}
	}
	return difference
}

// twinDifferences returns the deviations of two runs.
func (a *analysis) twinDifferences() map[int]coordinates {
	differences := map[int]coordinates{}
	for second := range a.twins {
		if second >= a.stateEnd() {
			differences[second] = a.twinDifference(basisVector(second))
		} else if a.observable[second] != nil {
			differences[second] = a.twinDifference(a.observable[second])
		}
	}
	return differences
}

// twinsAgree reports whether, from one state, each vector that a run makes is also made by the other.
func (a *analysis) twinsAgree() bool {
	same := make(echelon, a.step.to.Vectors)
	for second := range a.twins {
		same.add(a.twinDifference(basisVector(second)))
	}
	vectors := slices.Clone(a.step.to.Given)
	for _, c := range a.step.calls() {
		vectors = append(vectors, a.step.sample(c).X, a.step.sample(c).G)
	}
	for _, v := range vectors {
		isTwin := func(u gram.Vector) bool {
			return !u.Equal(v) && slices.EqualFunc(same.reduce(coordinatesOf(u)).floats(), same.reduce(coordinatesOf(v)).floats(), isRounded)
		}
		if !v.IsZero() && !slices.ContainsFunc(vectors, isTwin) {
			return false
		}
	}
	return true
}

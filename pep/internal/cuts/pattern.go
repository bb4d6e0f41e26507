package cuts

import (
	"github.com/gopep/gopep/internal/form"
	"github.com/gopep/gopep/internal/program"
	"github.com/gopep/gopep/pep/internal/system"
)

// A method repeats its step, and a proof its inequalities. Separation finds them one place at a time; these functions guess the rest.

// diagonal is the set of a family's pairs (i, i + distance).
type diagonal struct {
	system.Family
	distance int
}

// AddDiagonals completes each diagonal on which the given pairs are common, unless it has done so before.
func (p *Pool) AddDiagonals(ids []program.Constraint) {
	var more []program.Constraint
	count := map[diagonal]int{}
	for _, id := range ids {
		d := diagonal{system.Family{Function: id.Function, Condition: id.Number}, id.Tuple[form.J] - id.Tuple[form.I]}
		samples := len(p.store.Program.Functions[id.Function].Samples)
		if count[d]++; p.completed[d] || count[d] < max(leastRepeats, (samples-max(d.distance, -d.distance))/samplesPerRepeat) {
			continue
		}
		p.completed[d] = true
		for i := range samples {
			more = p.appendPair(more, id, i, i+d.distance)
		}
	}
	p.Add(more)
}

// AddNeighbours adds at most so many pairs beside the given ones, the nearest first.
func (p *Pool) AddNeighbours(ids []program.Constraint, most int) {
	if most <= 0 {
		return
	}
	var more []program.Constraint
	ids = Pairs(ids)
	for _, shift := range neighbourShifts() {
		for _, id := range ids {
			i, j := id.Tuple[form.I], id.Tuple[form.J]
			more = p.appendPair(p.appendPair(more, id, i+shift[0], j+shift[1]), id, i-shift[0], j-shift[1])
		}
	}
	limit := len(p.chosen) + most
	p.Add(more)
	p.chosen = p.chosen[:min(limit, len(p.chosen))]
}

// appendPair appends the constraint of id's family on the samples i and j, if the program has one.
func (p *Pool) appendPair(ids []program.Constraint, id program.Constraint, i, j int) []program.Constraint {
	f := p.store.Program.Functions[id.Function]
	id.Tuple[form.I], id.Tuple[form.J] = i, j
	inOrder := i < j || i > j && f.Class.Conditions[id.Number].Range == form.OrderedPairs
	if inOrder && min(i, j) >= 0 && max(i, j) < len(f.Samples) && !p.store.Program.LeftOut(id) {
		return append(ids, id)
	}
	return ids
}

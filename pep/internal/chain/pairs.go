package chain

import (
	"slices"

	"github.com/gopep/gopep/internal/form"
	"github.com/gopep/gopep/internal/program"
)

// neighbours returns the pairs of a chain: each sample with the one before it, and with the solutions. Without a solution
// the first sample stands in. It fails if a function ends at an average, whose proof needs a pair with every sample.
func neighbours(p *program.Program) (pairs []program.Constraint, ok bool) {
	for i, f := range p.Functions {
		var hubs, steps []int
		for k, s := range f.Samples {
			if (s.Solution || s.G.IsZero()) && len(hubs) < largestState {
				hubs = append(hubs, k)
			} else {
				steps = append(steps, k)
			}
		}
		if hubs == nil && steps != nil {
			hubs, steps = steps[:1], steps[1:]
		}
		length := func(back int) int { return len(f.Samples[steps[len(steps)-back]].X.Coefficients()) }
		if len(steps) > 1 && length(1) <= length(2) {
			return nil, false
		}
		index := f.Index()
		for number, c := range f.Class.Conditions {
			join := func(a, b int) {
				if c.Lazy() {
					pairs = append(pairs, program.Constraint{Function: i, Number: number, Tuple: index.Tuple(min(a, b), max(a, b), -1)})
				}
				if c.Lazy() && c.Range == form.OrderedPairs {
					pairs = append(pairs, program.Constraint{Function: i, Number: number, Tuple: index.Tuple(max(a, b), min(a, b), -1)})
				}
			}
			for at := 1; at < len(steps); at++ {
				join(steps[at-1], steps[at])
			}
			for at, hub := range hubs {
				for _, k := range slices.Concat(hubs[:at], steps) {
					join(hub, k)
				}
			}
		}
	}
	return pairs, true
}

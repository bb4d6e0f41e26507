package cuts

import (
	"github.com/gopep/gopep/internal/form"
	"github.com/gopep/gopep/internal/program"
	"github.com/gopep/gopep/pep/internal/system"
)

// likelyPairs returns the pairs that most proofs use: neighbours in time, and each sample with a solution.
func likelyPairs(s *system.Store) (ids []program.Constraint) {
	for _, fam := range s.Families {
		f := s.Program.Functions[fam.Function]
		index, ordered := f.Index(), f.Class.Conditions[fam.Condition].Range == form.OrderedPairs
		hubs := hubsOf(f)
		var sequence []int
		for _, i := range index.Forward {
			if !hubs[i] {
				sequence = append(sequence, i)
			}
		}
		add := func(i, j int) {
			for _, tuple := range []form.Tuple{index.Tuple(min(i, j), max(i, j), -1), index.Tuple(max(i, j), min(i, j), -1)} {
				if id := (program.Constraint{Function: fam.Function, Number: fam.Condition, Tuple: tuple}); !s.Program.LeftOut(id) {
					ids = append(ids, id)
				}
				if !ordered {
					return
				}
			}
		}
		for at := 1; at < len(sequence); at++ {
			add(sequence[at-1], sequence[at])
		}
		for _, hub := range index.Forward {
			for _, i := range index.Forward {
				if hubs[hub] && (!hubs[i] || i < hub) {
					add(hub, i)
				}
			}
		}
	}
	return ids
}

// hubsOf marks the few samples that are paired with all others: solutions, and a last
// sample at an average of earlier points. Without a solution the first sample stands in.
func hubsOf(f *program.Function) []bool {
	hubs, count := make([]bool, len(f.Samples)), 0
	for i, s := range f.Samples {
		if (s.Solution || s.G.IsZero() || i == len(f.Samples)-1 && EndsAtAverage(f)) && count < maxHubs {
			hubs[i] = true
			count++
		}
	}
	if count == 0 && len(hubs) > 0 {
		hubs[0] = true
	}
	return hubs
}

// EndsAtAverage reports whether the last sample is at a combination of earlier points: it has no newer coordinate.
func EndsAtAverage(f *program.Function) bool {
	last := len(f.Samples) - 1
	return last > 0 && len(f.Samples[last].X.Coefficients()) <= len(f.Samples[last-1].X.Coefficients())
}

package system

import (
	"slices"
	"strings"

	"github.com/gopep/gopep/gram"
	"github.com/gopep/gopep/internal/program"
)

// DeferAssumptions makes most of each long family of assumptions lazy, such as a bound on the distance of every two iterates.
// A family has one name but for its numbers. Only inequalities that zero meets strictly count, as the presolve has no use for those.
// An even sample stays eager, to give the units and as a rule a finite value.
func (s *Store) DeferAssumptions() {
	families := map[string][]program.Constraint{}
	for _, c := range s.Eager {
		if c.ID.Function == program.Assumed && c.Relation == gram.Nonnegative && c.Entries[0].Constant > 0 {
			words := strings.FieldsFunc(s.Program.Name(c.ID), func(r rune) bool { return strings.ContainsRune("#0123456789", r) })
			name := strings.Join(words, "")
			families[name] = append(families[name], c.ID)
		}
	}
	isDeferred, n := map[program.Constraint]bool{}, len(s.BlockOf)
	for _, family := range families {
		if len(family) > max(shortFamily, assumptionsPerVector*n) {
			for k, id := range family {
				isDeferred[id] = k%(len(family)*vectorsPerAssumption/(n+1)) > 0
			}
		}
	}
	s.Deferred = &System{Dictionary: s.Dictionary, Variables: s.Variables}
	s.Eager = slices.DeleteFunc(s.Eager, func(c Constraint) bool {
		if isDeferred[c.ID] {
			s.lazy[c.ID], s.Deferred.Constraints = c, append(s.Deferred.Constraints, c)
		}
		return isDeferred[c.ID]
	})
	// A dictionary of their own keeps a test of them cheap.
	s.Deferred = s.Deferred.Clone()
	s.Deferred.Rewrite(func(coefs []float64) []float64 { return coefs })
}

// DeferredIDs returns the lazy assumptions.
func (s *Store) DeferredIDs() (ids []program.Constraint) {
	if s.Deferred != nil {
		for _, c := range s.Deferred.Constraints {
			ids = append(ids, c.ID)
		}
	}
	return ids
}

package search

import (
	"cmp"
	"fmt"

	"github.com/gopep/gopep/internal/program"
	"github.com/gopep/gopep/pep/internal/cuts"
	"github.com/gopep/gopep/pep/internal/presolve"
	"github.com/gopep/gopep/pep/internal/round"
	"github.com/gopep/gopep/pep/internal/scale"
	"github.com/gopep/gopep/pep/internal/system"
)

// Options are the user's say in every search on a program. The zero value selects the defaults.
type Options struct {
	AllPairs bool
	MaxOrder int
	// Digits, if not 0, asks for the value to so many digits.
	Digits  int
	Monitor func(Progress)
	// AuditOnly says that the program may need no round of its own. Only a round then fails past MaxOrder.
	AuditOnly bool
	// DefersAssumptions makes long families of assumptions lazy. They are then among the pairs of a pool.
	DefersAssumptions bool
}

// Progress describes one iteration.
type Progress struct {
	Phase                         string
	Round, Iteration, Constraints int
	Value, Error, Residual, Step  float64
}

// Stats count the work done.
type Stats struct{ Rounds, Iterations int }

// Setup is what all the searches on one program share. It is not safe for concurrent use.
type Setup struct {
	Store   *system.Store
	Options Options
	// First are the pairs of a first round, and Guessed the units that they suggest.
	First   *cuts.Pool
	Guessed system.Units
	Order   presolve.Order
	Stats   Stats
	// work is the flops of all the iterations so far.
	work float64
}

// NewSetup writes a program out. It fails if that is past the limit on the order.
func NewSetup(p *program.Program, options Options) (*Setup, error) {
	if order := p.Basis.NumVectors(); p.MaxVectors > 0 && order > p.MaxVectors {
		return nil, fmt.Errorf("the model has %d basis vectors, past the limit of %d for any but the bound of a method whose proof is a chain; "+
			"raise it with --max-vectors (Options.MaxVectors in Go)", order, p.MaxVectors)
	}
	options.MaxOrder = cmp.Or(options.MaxOrder, system.DefaultMaxOrder)
	newStore := system.NewStore
	if options.AuditOnly {
		newStore = system.NewStoreToAudit
	}
	store, err := newStore(p, options.MaxOrder)
	if err != nil {
		return nil, err
	}
	if options.AllPairs && store.NumPairs > system.RowsPerOrder*options.MaxOrder {
		return nil, system.TooLarge(store.NumPairs/system.RowsPerOrder, options.MaxOrder)
	}
	if options.DefersAssumptions {
		store.DeferAssumptions()
	}
	return NewSetupOn(store, options), nil
}

// NewSetupOn is [NewSetup] for a program that is written out. The options must have their MaxOrder.
func NewSetupOn(store *system.Store, options Options) *Setup {
	s := &Setup{Store: store, Options: options, First: cuts.First(store, options.AllPairs)}
	s.Guessed = scale.GuessUnits(s.First.System())
	s.Order = presolve.PreferredOrder(store)
	return s
}

// Problem is what a search maximises: the program, or a change of it.
type Problem struct {
	*Setup
	Units system.Units
	// Pairs are those of the next round. A search changes them.
	Pairs *cuts.Pool
	// Adjust, if set, changes each round's system.
	Adjust func(*system.System)
	// ValueUnit is the size expected of the value. If it is 0, the first round sets it.
	ValueUnit float64
}

// NewProblem returns the program itself, with its first pairs and guessed units.
func (s *Setup) NewProblem() Problem {
	return Problem{Setup: s, Units: s.Guessed, Pairs: s.First.Clone()}
}

// With returns the problem with one more change to its system, and a pool of its own.
func (p Problem) With(change func(*system.System)) Problem {
	earlier := p.Adjust
	p.Pairs = p.Pairs.Clone()
	p.Adjust = func(sys *system.System) {
		if earlier != nil {
			earlier(sys)
		}
		change(sys)
	}
	return p
}

// System returns the system of the next round.
func (p Problem) System() *system.System {
	sys := p.Pairs.System()
	if p.Adjust != nil {
		p.Adjust(sys)
	}
	return sys
}

// CostOfAllPairs estimates the flops of one iteration on the full problem, of which r is a round.
// It also reports whether that is within the limit on the order.
func (p Problem) CostOfAllPairs(r *round.Round) (flops float64, fits bool) {
	rows := r.System.Rows() - len(r.System.Constraints) + len(p.Store.Eager) + p.Pairs.Total()
	order, flops := r.Scaled.CostWithRows(rows)
	return flops, order <= p.Options.MaxOrder
}

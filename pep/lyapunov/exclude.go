package lyapunov

import (
	"context"
	"errors"
)

const (
	// leastReach is the size, in units of the measure, up to which a certificate that is not interior must rule V out.
	// None is interior where a part of the state has a faster V of its own.
	leastReach = 1e10
	// overKnown is how many times more than a known V another may feel rounding errors. That grows as a power
	// of 1/(rate - best rate), so a V that felt them still more would be next to the best rate.
	overKnown = 8192
)

// linearForm returns the inequalities of a linear rate, and sublinearForm those of O(1/N).
func linearForm(rate float64) []inequality {
	return []inequality{{now: 1, measure: -1}, {now: rate, next: -1}}
}

func sublinearForm() []inequality { return []inequality{{now: 1, next: -1, measure: -1}, {now: 1}} }

// grade is the strength of a certificate that no V meets some inequalities.
type grade int

const (
	unproved grade = iota
	// withinRounding is that of a certificate for some data within rounding of the method's.
	withinRounding
	excluded
)

// runs returns the shapes of the complete V in which a certificate is sought. Runs of any kind will do, so the simplest come first.
func (s *search) runs(o outcome) (shapes []shape) {
	centred := shape{depth: s.depth, centred: true, measured: true, complete: true}
	reachable, anywhere := centred, centred
	reachable.reachable, anywhere.centred, anywhere.withSetUp = true, false, true
	if len(s.unreachableState()) > 0 {
		shapes = append(shapes, reachable)
	}
	if shapes = append(shapes, centred); o.refuted {
		shapes = append(shapes, anywhere)
	}
	return shapes
}

// exclude returns the best grade of a certificate against every V.
func (s *search) exclude(ctx context.Context, inequalities []inequality, o outcome) (best grade, err error) {
	for _, sh := range s.runs(o) {
		f, err := s.family(sh)
		if errors.Is(err, errTooLarge) {
			continue
		} else if err != nil {
			return unproved, err
		}
		g, _, err := f.exclude(ctx, inequalities)
		if best = max(best, g); best == excluded || err != nil {
			return best, err
		}
	}
	return best, nil
}

// lowerWithinRounding returns a lower end from a certificate at this rate that holds only within rounding, or 0.
// It is less than the rate by far more than rounding can change the ratio V[k+1]/V[k] of the known V, on the certificate's runs.
func (s *search) lowerWithinRounding(ctx context.Context, rate float64, known *potential) (float64, error) {
	sh := s.runs(outcome{})[0]
	sh.known = known
	f, err := s.family(sh)
	if errors.Is(err, errTooLarge) {
		return 0, nil
	} else if err != nil {
		return 0, err
	}
	g, z, err := f.exclude(ctx, linearForm(rate))
	if g == unproved || err != nil {
		return 0, err
	}
	// With the known V in the place of the measure, the check gives its value on the runs that do not shrink.
	probe := *f
	probe.measure = f.known
	c := probe.newMarginProgram(inequality{now: 1}, inequality{now: rate, next: -1, measure: -1}).check(z)
	if !(c.measure > 0) {
		return 0, nil
	}
	return max(0, rate-overKnown*c.measureNoise/c.measure), nil
}

// exclude checks the dual points that a search proposes, and returns the best.
func (f *family) exclude(ctx context.Context, inequalities []inequality) (best grade, point dualPoint, err error) {
	// patience is how many more points are tried after one that is a certificate within rounding.
	const patience = 3
	if len(f.measure.Linear)+len(f.measure.Products) == 0 {
		return unproved, point, nil
	}
	p := f.newMarginProgram(inequalities...)
	search, left := p.newAlternative(), patience
	for left >= 0 && search.step() && ctx.Err() == nil {
		z, definite := search.dualPoint()
		switch c := p.check(z); {
		case c.reach() > leastReach || definite && c.isInterior(search.equations, false):
			return excluded, z, nil
		case best == withinRounding:
			left--
		case definite && c.isInterior(search.equations, true):
			best, point = withinRounding, z
		}
	}
	return best, point, ctx.Err()
}

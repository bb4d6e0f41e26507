package hunt

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"text/tabwriter"
	"time"

	"github.com/stretchr/testify/assert"
)

func (o outcome) wrong() bool {
	return slices.ContainsFunc(o.answers, func(a answer) bool { return a.fault != "" })
}

func (o outcome) unsure() bool {
	return slices.ContainsFunc(o.answers, func(a answer) bool { return a.status == "inaccurate" || a.status == "undecided" })
}

// report fails the test for each wrong answer, and dumps the scripts if that was asked for.
func (o outcome) report(t *testing.T) {
	for _, a := range o.answers {
		if a.fault != "" {
			t.Errorf("-family %s -seed %d: %s: expected %s, got %s", o.family, o.seed, a.fault, a.expected, a.detail)
		}
	}
	if *dumpFolder == "" || !o.wrong() && !o.unsure() {
		return
	}
	kind := "inaccurate"
	if o.wrong() {
		kind = "wrong"
	}
	for i, a := range o.answers {
		name := fmt.Sprintf("%s-%s-%d%s.star", kind, strings.ReplaceAll(o.family, "/", "-"), o.seed, strings.Repeat("-twin", i))
		header := fmt.Sprintf("-family %s -seed %d\nexpected: %s\ngot: %s", o.family, o.seed, a.expected, a.detail)
		if a.fault != "" {
			header += "\nfault: " + a.fault
		}
		text := "# " + strings.ReplaceAll(header, "\n", "\n# ") + "\n" + a.script
		assert.NoError(t, os.WriteFile(filepath.Join(*dumpFolder, name), []byte(text), 0o644))
	}
}

// tally sums up a group of cases.
type tally struct {
	cases, unsure, wrong int
	statuses             map[string]int
	elapsed              time.Duration
	slowest              outcome
}

func (s *tally) count(o outcome) {
	s.cases++
	s.elapsed += o.elapsed
	if o.unsure() {
		s.unsure++
	}
	if o.wrong() {
		s.wrong++
	}
	if o.elapsed >= s.slowest.elapsed {
		s.slowest = o
	}
	for _, a := range o.answers {
		s.statuses[a.status]++
	}
}

// table has a row for each family, and then one for each kind of fault. A case with a twin has two statuses.
func table(outcomes []outcome) string {
	const total = "total"
	tallies, faults := map[string]*tally{}, map[string][]outcome{}
	for _, o := range outcomes {
		for _, name := range []string{o.family, total} {
			if tallies[name] == nil {
				tallies[name] = &tally{statuses: map[string]int{}}
			}
			tallies[name].count(o)
		}
		for _, a := range o.answers {
			if a.fault != "" {
				faults[a.fault] = append(faults[a.fault], o)
			}
		}
	}
	var text strings.Builder
	w := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	fmt.Fprintln(w, "family\tcases\tinaccurate\twrong\tmean\tslowest\tstatuses")
	for _, name := range slices.Sorted(maps.Keys(tallies)) {
		s := tallies[name]
		var statuses []string
		for _, status := range slices.Sorted(maps.Keys(s.statuses)) {
			statuses = append(statuses, fmt.Sprintf("%d %s", s.statuses[status], status))
		}
		fmt.Fprintf(w, "%s\t%d\t%d\t%d\t%d ms\t%d ms (seed %d)\t%s\n", name, s.cases, s.unsure, s.wrong,
			s.elapsed.Milliseconds()/int64(s.cases), s.slowest.elapsed.Milliseconds(), s.slowest.seed, strings.Join(statuses, ", "))
	}
	fmt.Fprintln(w)
	for _, fault := range slices.Sorted(maps.Keys(faults)) {
		first := faults[fault][0]
		fmt.Fprintf(w, "%s\t%d\tfirst at -family %s -seed %d\n", fault, len(faults[fault]), first.family, first.seed)
	}
	_ = w.Flush() // A strings.Builder cannot fail.
	return text.String()
}

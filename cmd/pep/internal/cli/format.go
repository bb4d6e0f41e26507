package cli

import (
	"fmt"
	"math"
	"strings"

	"github.com/gopep/gopep/internal/grid"
	"github.com/gopep/gopep/pep/script"
)

// number is a float64 that JSON holds as null when it is not finite.
type number = grid.Number

// trusted prints a value with the digits that its bracket supports: the last one is right to within one unit.
func trusted(value, lower, upper float64) string {
	const most = 9
	spread := max(upper-value, value-lower)
	if value == 0 || !(spread < math.Inf(1)) {
		return fmt.Sprintf("%.2g", value)
	}
	digits := math.Floor(math.Log10(math.Abs(value))) + 1 - math.Ceil(math.Log10(2*spread))
	return fmt.Sprintf("%.*g", int(max(1, min(most, digits))), value)
}

// paramValues returns the parameters by name, for JSON.
func paramValues(params []script.Param) map[string]script.Value {
	values := map[string]script.Value{}
	for _, p := range params {
		values[p.Name] = p.Value
	}
	return values
}

// assignments prints parameters as the command line takes them; a long list is cut short.
func assignments(params []script.Param) string {
	var words []string
	for _, p := range params {
		words = append(words, p.Name+"="+shorten(p.Value.String(), 60))
	}
	return strings.Join(words, " ")
}

func shorten(text string, most int) string {
	if runes := []rune(text); len(runes) > most {
		return string(runes[:most-3]) + "..."
	}
	return text
}

// field prints labelled lines, of which at most a few.
func (a *app) field(label string, lines ...string) {
	const most = 6
	if len(lines) > most {
		lines = append(lines[:most-1:most-1], fmt.Sprintf("and %d more", len(lines)-most+1))
	}
	if a.collect != nil && len(lines) > 0 {
		a.collect(label, lines)
		return
	}
	for _, line := range lines {
		fmt.Fprintf(a.stdout, "%-12s %s\n", label, line)
		label = ""
	}
}

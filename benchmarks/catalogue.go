//go:build linux

package main

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"time"

	"github.com/gopep/gopep/methods"
)

// claimSlack is how far an optimal value may be from a claim: twice the width of its bracket.
const claimSlack = 2e-6

// hasMatrixPerPair reports the entries whose class has a matrix inequality for each pair or triple of samples. They are for small N.
func hasMatrixPerPair(name string) bool {
	return slices.Contains([]string{"optimistic-gradient-lmi", "optimistic-gradient-cocoercive", "lojasiewicz-gradient-lmi"}, name)
}

// countCatalogue solves each entry that has an N, and counts those that are optimal within the limit.
// A limit of 0 is the time of the yardstick, SDPA on gradient descent at N = 80.
func (b *bench) countCatalogue(n int, limit time.Duration, filter *regexp.Regexp) error {
	if limit == 0 {
		yardstick := peer{program: "sdpa", export: "gradient-descent N=80 --form gram"}
		if err := b.timePeer(yardstick); err != nil {
			return err
		}
		limit = b.known[yardstick.String()].elapsed
	}
	names, err := b.entriesWithN(filter)
	if err != nil {
		return err
	}
	fmt.Println("| Entry | Time | Result |\n|---|---|---|")
	good, all := 0, 0
	for _, name := range names {
		start := time.Now()
		result := b.solveWithin(limit, name, n)
		fmt.Printf("| %s | %v | %s |\n", name, timing{elapsed: time.Since(start)}, result)
		if all++; result == "optimal" {
			good++
		}
	}
	fmt.Printf("\n%d of %d entries are optimal at N = %d within %v each.\n", good, all, n, timing{elapsed: limit})
	return nil
}

func (b *bench) entriesWithN(filter *regexp.Regexp) (names []string, err error) {
	type param struct{ Name string }
	for _, entry := range methods.List() {
		if hasMatrixPerPair(entry.Name) || !filter.MatchString(entry.Name) {
			continue
		}
		var shown struct{ Params []param }
		output, err := exec.Command(b.pep(), "show", entry.Name, "--json").Output()
		if err == nil {
			err = json.Unmarshal(output, &shown)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", entry.Name, err)
		}
		if slices.Contains(shown.Params, param{"N"}) {
			names = append(names, entry.Name)
		}
	}
	return names, nil
}

// solveWithin returns the status, or what else went wrong.
func (b *bench) solveWithin(limit time.Duration, name string, n int) string {
	ctx, cancel := context.WithTimeout(context.Background(), limit)
	defer cancel()
	// A status other than optimal has an exit status of its own, so the output decides.
	output, _ := exec.CommandContext(ctx, b.pep(), "bound", name, "N="+strconv.Itoa(n), "--json").Output()
	var answer struct {
		Status string
		Value  float64
		Claim  *float64
		Exact  bool
		Tight  bool `json:"claim_tight"`
	}
	switch err := json.Unmarshal(output, &answer); {
	case ctx.Err() != nil:
		return "too slow"
	case err != nil || answer.Status == "":
		return "refused"
	case answer.Status == "optimal" && answer.Exact && answer.Claim != nil:
		excess, slack := answer.Value-*answer.Claim, claimSlack*math.Abs(*answer.Claim)
		if excess > slack || answer.Tight && excess < -slack {
			return fmt.Sprintf("%v, against the claim %v", answer.Value, *answer.Claim)
		}
	}
	return answer.Status
}

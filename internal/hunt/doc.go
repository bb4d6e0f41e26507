// Package hunt looks for wrong answers. It has tests only.
//
// A case is a generated script with an oracle that shares nothing with the solver: a closed form, a planted status,
// an exact run on concrete functions, or a related script whose value is ordered with its own.
// A family's name and a seed reproduce a case.
//
//	go test ./internal/hunt -v -timeout 0 -cases 20000 -dump /tmp/hunt
//	go test ./internal/hunt -v -family '^planted/conflict$' -seed 17 -cases 1
//
// An inaccurate result or an undecided claim is counted, and is wrong only if a bound that it states is.
package hunt

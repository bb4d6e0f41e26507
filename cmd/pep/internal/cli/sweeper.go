package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/gopep/gopep/internal/grid"
)

// sweepFlags say which cases to compute, and where the results go.
type sweepFlags struct {
	grid                     gridFlags
	shard                    grid.Shard
	output                   string
	csv, force, retry, merge bool
	plot                     plotFlags
}

func (f *sweepFlags) register(cmd *cobra.Command) {
	f.grid.register(cmd)
	f.plot.register(cmd)
	flags := cmd.Flags()
	flags.StringVarP(&f.output, "output", "o", "", "keep the results in this .csv or .json file, and resume from it")
	flags.BoolVar(&f.csv, "csv", false, "print the results as CSV")
	flags.BoolVar(&f.force, "force", false, "start afresh, and replace the output file whatever it holds")
	flags.BoolVar(&f.retry, "retry", false, "on resuming, solve the failed and inaccurate cases again")
	flags.Var(&f.shard, "shard", "solve only part i of n of the grid, counting from 1")
	flags.BoolVar(&f.merge, "merge", false, "take the arguments as result files, and join them")
}

// sweeper sweeps one kind of result over grids. R is as for [grid.Row].
type sweeper[R any] struct {
	caseSolver[R]
	// kind names R in stored files.
	kind string
	// settled reports whether a result is an answer, rather than inaccurate.
	settled func(R) bool
	// headings and cells make the table's columns; an error is added to the last.
	headings []string
	cells    func(R) []string
	yLabel   string
	point    func(R) sweepPoint
	// draw, if set, takes the place of the curves and their fitted orders.
	draw func(*grid.Results[R], plotFlags) error
}

func (s sweeper[R]) isSettled(row grid.Row[R]) bool { return row.Error == "" && s.settled(row.Result) }

// sweep computes the cases that the output file lacks, and presents them all.
// meaning describes the settings that change what a result means.
func (s sweeper[R]) sweep(ctx context.Context, a *app, g *gridTarget, flags sweepFlags, meaning string) error {
	results, err := grid.NewResults[R](grid.Header{Kind: s.kind, Target: g.script.Name(), Digest: g.digest(meaning), Args: g.args})
	if err != nil {
		return err
	}
	file, err := s.prepare(a, results, flags)
	if err != nil {
		return err
	}
	job := grid.Job[R]{Numbers: results.Missing(flags.shard), Workers: g.jobs, Compute: s.on(g)}
	for _, row := range results.Rows() {
		if !flags.shard.Has(row.Case) {
			return fmt.Errorf("%s holds cases outside shard %s; give each shard its own file", flags.output, &flags.shard)
		}
		if flags.retry && !s.isSettled(row) {
			job.Numbers = append(job.Numbers, row.Case)
		}
	}
	if stored := len(results.Rows()); stored > 0 && isTerminal(a.stderr) {
		fmt.Fprintf(a.stderr, "resuming from %s: %d stored, %d to solve\n", flags.output, stored, len(job.Numbers))
	}
	if file.resumable {
		job.Checkpoint = file.save
	}
	bar := a.newCaseBar(len(job.Numbers))
	job.Progress = func() { _ = bar.Add(1) }
	err = results.Complete(ctx, job)
	if _ = bar.Finish(); err != nil {
		return err
	}
	if err := commonError(g.grid, results.Rows()); err != nil && !g.runsOutside(ctx, flags.shard) {
		if ctx.Err() != nil {
			fmt.Fprintln(a.stderr, "pep: so far:", err)
		}
		return cmp.Or(ctx.Err(), err)
	}
	if len(results.Rows()) == 0 && ctx.Err() != nil {
		return ctx.Err()
	}
	return s.present(a, results, file, flags, interruptionAdvice(file.resumable, flags.force))
}

func interruptionAdvice(resumable, forced bool) string {
	const interrupted = "the sweep was interrupted"
	switch {
	case !resumable:
		return interrupted + "; with -o FILE it can resume"
	case forced:
		return interrupted + ", and the same command without --force resumes it"
	}
	return interrupted + ", and the same command resumes it"
}

// runsOutside reports whether the script runs in some case of another shard.
func (g *gridTarget) runsOutside(ctx context.Context, shard grid.Shard) bool {
	return slices.ContainsFunc(grid.Shard{}.Cases(g.grid), func(number int) bool {
		if shard.Has(number) || ctx.Err() != nil {
			return false
		}
		t := g.at(number)
		t.options.Print = func(string) {}
		_, err := t.script.Run(ctx, t.options)
		return err == nil
	})
}

// merge joins stored parts of one sweep, and presents them.
func (s sweeper[R]) merge(a *app, paths []string, flags sweepFlags) error {
	if flags.shard.Count > 0 || flags.retry {
		return errors.New("--merge solves nothing, so it takes neither --shard nor --retry")
	}
	var results *grid.Results[R]
	for _, path := range paths {
		switch part, err := grid.Load[R](path, s.kind); {
		case err != nil:
			return err
		case results == nil:
			results = part
		case part != nil:
			if err := results.Merge(part, s.isSettled); err != nil {
				return fmt.Errorf("%s does not belong with the files before it: %w", path, err)
			}
		}
	}
	if results == nil {
		return errors.New("the files hold no results")
	}
	file, err := s.prepare(a, results, flags)
	if err != nil {
		return err
	}
	return s.present(a, results, file, flags, "a part is absent or unfinished")
}

// present stores, prints and draws the results. whyMissing explains any cases that have no row.
func (s sweeper[R]) present(a *app, results *grid.Results[R], file sweepFile[R], flags sweepFlags, whyMissing string) error {
	if err := file.save(results); err != nil {
		return err
	}
	rows := results.Rows()
	curves := sweepCurves(results, flags.plot, s.point)
	var err error
	switch {
	case file.isStdout:
	case a.json:
		err = results.Write(a.stdout, grid.JSON)
	case flags.csv:
		err = results.Write(a.stdout, grid.CSV)
	default:
		if err = s.printTable(a, results); s.draw == nil {
			curves.printFits(a)
		}
	}
	switch {
	case err != nil || flags.plot.path == "":
	case s.draw != nil:
		err = s.draw(results, flags.plot)
	default:
		err = curves.save(flags.plot, results.Header, s.yLabel)
	}
	if err != nil {
		return err
	}
	if missing := results.Missing(flags.shard); len(missing) > 0 {
		fmt.Fprintf(a.stderr, "pep: no result for %d of %d cases, from case %d (%s): %s\n",
			len(missing), len(missing)+len(rows), missing[0], caseLabel(results.Grid, missing[0]), whyMissing)
		return exitUnsure
	}
	if slices.ContainsFunc(rows, func(row grid.Row[R]) bool { return !s.isSettled(row) }) {
		return exitUnsure
	}
	return nil
}

func (s sweeper[R]) printTable(a *app, results *grid.Results[R]) error {
	fmt.Fprintf(a.stdout, "%s\n\n", results.Header)
	return printCases(a, results.Grid, results.Rows(), s.headings, func(row grid.Row[R]) []string {
		cells := s.cells(row.Result)
		if row.Error != "" {
			cells[len(cells)-1] += ": " + row.Error
		}
		return cells
	})
}

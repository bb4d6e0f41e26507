//go:build linux

package main

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"time"
)

// command is a program's arguments.
type command []string

// peer is another program, run with args or on the file that "pep export" writes for export.
type peer struct {
	program, export string
	args            command
}

func (p peer) String() string {
	if p.export != "" {
		return fmt.Sprintf("%s, `%s`", p.program, p.export)
	}
	return "`" + filepath.Base(p.program) + " " + strings.Join(p.args, " ") + "`"
}

type timing struct {
	elapsed   time.Duration
	megabytes int64
	// unsure says that some run did not end with exit status 0.
	unsure bool
}

func (t timing) String() string {
	text := fmt.Sprintf("%.3g s", t.elapsed.Seconds())
	if t.unsure {
		text += " *"
	}
	return text
}

type bench struct {
	folder, files string
	// cpu takes the processor time of one thread in place of the wall-clock time of two.
	cpu   bool
	known map[string]timing // of the peers
}

func (b *bench) pep() string { return filepath.Join(b.folder, "pep") }

func (b *bench) build() error {
	build := exec.Command("go", "build", "-o", b.pep(), "./cmd/pep")
	build.Env, build.Stderr = append(os.Environ(), "CGO_ENABLED=0"), os.Stderr
	return build.Run()
}

func (b *bench) compare(c comparison) error {
	ours, err := b.median(b.pep(), c.ours...)
	if err != nil {
		return err
	}
	var fastest peer
	for _, p := range c.peers {
		if err := b.timePeer(p); err != nil {
			return err
		}
		if fastest.program == "" || b.known[p.String()].elapsed < b.known[fastest.String()].elapsed {
			fastest = p
		}
	}
	theirs := b.known[fastest.String()]
	fmt.Printf("| %s | %v | %d MB | %v | %v | %.3g |\n", c.name, ours, ours.megabytes, fastest, theirs, theirs.elapsed.Seconds()/ours.elapsed.Seconds())
	return nil
}

func (b *bench) timePeer(p peer) (err error) {
	name := p.String()
	if _, done := b.known[name]; done {
		return nil
	}
	if p.export != "" {
		file, err := b.problemFile(p.export)
		if err != nil {
			return err
		}
		p.args = map[string]command{"csdp": {file}, "sdpa": {"-ds", file, "-o", "sdpa.out", "-numThreads", "2"}}[p.program]
	}
	b.known[name], err = b.median(cmp.Or(map[string]string{"pep": b.pep()}[p.program], p.program), p.args)
	return err
}

func (b *bench) problemFile(export string) (string, error) {
	name := strings.ReplaceAll(export, " ", "_") + ".dat-s"
	if given := filepath.Join(b.files, name); b.files != "" {
		if _, err := os.Stat(given); err == nil {
			return filepath.Abs(given)
		}
	}
	_, err := b.once(b.pep(), strings.Fields("export "+export+" -o "+name))
	return name, err
}

// median repeats the commands for three seconds, and at most 51 times.
func (b *bench) median(program string, commands ...command) (timing, error) {
	var runs []timing
	for start := time.Now(); len(runs) < 51 && time.Since(start) < 3*time.Second; {
		var total timing
		for _, args := range commands {
			t, err := b.once(program, args)
			if err != nil {
				return t, err
			}
			total = timing{total.elapsed + t.elapsed, max(total.megabytes, t.megabytes), total.unsure || t.unsure}
		}
		runs = append(runs, total)
	}
	slices.SortFunc(runs, func(a, b timing) int { return cmp.Compare(a.elapsed, b.elapsed) })
	return runs[len(runs)/2], nil
}

func (b *bench) once(program string, args command) (timing, error) {
	var stderr bytes.Buffer
	cmd := exec.Command(program, args...)
	cmd.Dir, cmd.Stderr, cmd.Env = b.folder, &stderr, append(os.Environ(), "OPENBLAS_NUM_THREADS=2")
	if b.cpu {
		cmd.Env = append(cmd.Env, "OPENBLAS_NUM_THREADS=1", "GOMAXPROCS=1")
	}
	start := time.Now()
	err := cmd.Run()
	elapsed := time.Since(start)
	if exit := new(exec.ExitError); err != nil && (!errors.As(err, &exit) || program == b.pep() && exit.ExitCode() != 3) {
		return timing{}, fmt.Errorf("%s %s: %w %s", program, strings.Join(args, " "), err, &stderr)
	}
	if b.cpu {
		elapsed = cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()
	}
	usage, _ := cmd.ProcessState.SysUsage().(*syscall.Rusage)
	return timing{elapsed, usage.Maxrss >> 10, err != nil}, nil
}

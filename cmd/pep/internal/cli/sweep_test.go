//go:build unix

package cli

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gopep/gopep/internal/grid"
)

// The third case of this script ends only at the limit on steps.
const stallingScript = `
N = param("N", 1)
print("solving", N)
while N == 3:
    pass
x = point("x")
assume(sq(x) <= N)
measure(sq(x))
`

func TestSweepResumesAfterASignal(t *testing.T) {
	for signal, name := range map[syscall.Signal]string{syscall.SIGINT: "out.csv", syscall.SIGKILL: "out.json"} {
		dir := t.TempDir()
		require.NoError(t, os.WriteFile(filepath.Join(dir, "s.star"), []byte(stallingScript), 0o600))
		var stderr strings.Builder
		sweep := func(output, steps string) *exec.Cmd {
			stderr.Reset()
			cmd := exec.CommandContext(t.Context(), "pep", "sweep", "s.star", "N=1..4", "-j", "1", "-o", output, "--max-steps", steps)
			cmd.Dir, cmd.Stderr = dir, &stderr
			return cmd
		}
		first := sweep(name, "1000000000000")
		require.NoError(t, first.Start())
		require.Eventually(t, func() bool {
			stored, err := grid.Load[boundJSON](filepath.Join(dir, name), "bound")
			return err == nil && len(stored.Rows()) == 2
		}, time.Minute, 20*time.Millisecond)
		require.NoError(t, first.Process.Signal(signal))
		require.Error(t, first.Wait())
		if signal == syscall.SIGINT {
			assert.Equal(t, 3, first.ProcessState.ExitCode())
			assert.Contains(t, stderr.String(), "no result for 2 of 4 cases, from case 3 (N=3): the sweep was interrupted")
		}

		assert.EqualError(t, sweep(name, "10000").Run(), "exit status 3")
		assert.Equal(t, "solving 3\nsolving 4\n", stderr.String())
		assert.EqualError(t, sweep("whole-"+name, "10000").Run(), "exit status 3")
		resumed, err := os.ReadFile(filepath.Join(dir, name))
		require.NoError(t, err)
		whole, err := os.ReadFile(filepath.Join(dir, "whole-"+name))
		require.NoError(t, err)
		assert.Equal(t, string(whole), string(resumed))
	}
}

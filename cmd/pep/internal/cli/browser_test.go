package cli

import (
	"bytes"
	"image/png"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"
)

// probe measures the report in a frame, because the report itself forbids scripts.
const probe = `<iframe src="report.html" width="900" height="600"></iframe><pre></pre><script>
onload = () => {
  const page = frames[0].document, box = selector => page.querySelector(selector).getBoundingClientRect();
  document.querySelector("pre").textContent = [
    "plots=" + [...page.querySelectorAll("svg")].filter(svg => svg.getBoundingClientRect().width > 300).length,
    "raised=" + Math.round(box("mfrac > :last-child").top - box("mfrac > :first-child").top),
    "overflow=" + (page.documentElement.scrollWidth - page.documentElement.clientWidth),
    "requests=" + frames[0].performance.getEntriesByType("resource").length,
  ].join(" ");
};
</script>`

func TestReportInABrowser(t *testing.T) {
	browser, err := exec.LookPath("chromium")
	if err != nil {
		t.Skip("chromium is not installed")
	}
	t.Parallel()
	folder := t.TempDir()
	page, screenshot := filepath.Join(folder, "report.html"), filepath.Join(folder, "report.png")
	require.Zero(t, run(t.Context(), []string{"report", "gradient-descent", "N=3", "-o", page}, io.Discard, io.Discard))
	require.NoError(t, os.WriteFile(filepath.Join(folder, "probe.html"), []byte(probe), 0o600))
	open := func(args ...string) []byte {
		args = append(args, "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
			"--disable-component-update", "--disable-sync", "--allow-file-access-from-files", "--user-data-dir="+filepath.Join(folder, "profile"))
		if os.Geteuid() == 0 {
			args = append(args, "--no-sandbox") // Chromium does not start as root without it
		}
		output, err := exec.CommandContext(t.Context(), browser, args...).Output()
		require.NoError(t, err)
		return output
	}

	measured := map[string]int{}
	for _, pair := range regexp.MustCompile(`(\w+)=(-?\d+)`).FindAllSubmatch(open("--dump-dom", "file://"+folder+"/probe.html"), -1) {
		measured[string(pair[1])], _ = strconv.Atoi(string(pair[2]))
	}
	require.Equal(t, 2, measured["plots"])
	require.Greater(t, measured["raised"], 4, "a fraction's numerator stands above its denominator")
	require.Zero(t, measured["overflow"])
	require.Zero(t, measured["requests"])

	open("--screenshot="+screenshot, "--window-size=900,1800", "file://"+page)
	data, err := os.ReadFile(screenshot)
	require.NoError(t, err)
	picture, err := png.Decode(bytes.NewReader(data))
	require.NoError(t, err)
	blue := 0
	for y := range picture.Bounds().Dy() {
		for x := range picture.Bounds().Dx() {
			if r, _, b, _ := picture.At(x, y).RGBA(); r < 0x2000 && b > 0xa000 {
				blue++
			}
		}
	}
	require.Greater(t, blue, 100, "the curve is drawn")
}

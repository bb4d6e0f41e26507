package grid

import (
	"encoding/csv"
	"encoding/json"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

// outcome has the keys of the stored samples.
type outcome struct {
	Status      string   `json:"status"`
	Value       *float64 `json:"value"`
	Lower       *float64 `json:"lower"`
	Upper       *float64 `json:"upper"`
	Claim       *float64 `json:"claim"`
	ClaimTight  bool     `json:"claim_tight"`
	Exact       bool     `json:"exact"`
	Relaxations []string `json:"relaxations,omitempty"`
	Reason      string   `json:"reason,omitempty"`
	Culprits    []string `json:"culprits,omitempty"`
}

func written(t require.TestingT, r *Results[outcome], format Format) string {
	var out strings.Builder
	require.NoError(t, r.Write(&out, format))
	return out.String()
}

func sample(t require.TestingT, format Format) string {
	data, err := os.ReadFile("../../testdata/formats/sweep-v1." + string(format))
	require.NoError(t, err)
	return string(data)
}

func TestStoredSamplesOpenAndConvert(t *testing.T) {
	for _, format := range []Format{CSV, JSON} {
		r, err := Load[outcome]("../../testdata/formats/sweep-v1."+string(format), "bound")
		require.NoError(t, err)
		rows := r.Rows()
		require.Len(t, rows, 4)
		assert.Equal(t, "gradient-descent N=1,2 gamma=0.5/L,[1.5,2]", r.String())
		assert.Contains(t, rows[1].Error, "gamma has 2 entries")
		assert.InDelta(t, 0.125, *rows[3].Result.Value, 1e-9)
		assert.JSONEq(t, "[1.5,2]", string(rows[3].Params["gamma"]))
		assert.Equal(t, sample(t, CSV), written(t, r, CSV))
		assert.Equal(t, sample(t, JSON), written(t, r, JSON))
	}
}

func TestCSVAsASpreadsheetSavesIt(t *testing.T) {
	records, err := csv.NewReader(strings.NewReader(strings.ReplaceAll(sample(t, CSV), "true", "TRUE"))).ReadAll()
	require.NoError(t, err)
	records[1], records[4] = records[4], records[1]
	for _, separator := range ",;\t" {
		var text strings.Builder
		out := csv.NewWriter(&text)
		out.Comma = separator
		require.NoError(t, out.WriteAll(append(records, make([]string, len(records[0])))))
		r, err := decode[outcome](text.String(), "bound")
		require.NoError(t, err)
		assert.Equal(t, sample(t, CSV), written(t, r, CSV))
	}
}

func TestAnyTextSurvivesAndStaysText(t *testing.T) {
	awkward := rapid.OneOf(
		rapid.SampledFrom([]string{"", "=1+1", "-1", "@a", "'", "''a", "1", "null", "TRUE", `"a"`, "[1]", " a ", "a,\"b\"\nc", "<&>"}),
		rapid.StringMatching(`[ -~σ\t\n]{0,6}`))
	rapid.Check(t, func(t *rapid.T) {
		name := rapid.SampledFrom([]string{"N", "status", "case", "error", "grid", "value", "true"}).Draw(t, "name")
		r, err := NewResults[outcome](Header{"k", awkward.Draw(t, "target"), "1e5", []string{name + "=a,b"}})
		require.NoError(t, err)
		word, _ := marshal(awkward.Draw(t, "word"))
		value := rapid.Float64Range(-1e300, 1e300).Draw(t, "value")
		result := outcome{Status: "optimal", Value: &value, Reason: awkward.Draw(t, "reason"), Culprits: []string{awkward.Draw(t, "culprit")}}
		r.rows[1] = Row[outcome]{Case: 1, Params: object{name: word, "none": json.RawMessage("null")}, Result: result}
		r.rows[2] = Row[outcome]{Case: 2, Params: GivenParams(map[string]string{name: "1/L"}), Error: "=" + result.Reason, Result: outcome{Status: StatusFailed}}
		for _, format := range []Format{CSV, JSON} {
			back, err := decode[outcome](written(t, r, format), "k")
			require.NoError(t, err)
			require.Equal(t, written(t, r, JSON), written(t, back, JSON))
		}
		records, err := csv.NewReader(strings.NewReader(written(t, r, CSV))).ReadAll()
		require.NoError(t, err)
		for _, record := range records {
			for _, cell := range record {
				require.False(t, cell != "" && strings.ContainsAny(cell[:1], "=+-@\t") && !json.Valid([]byte(cell)), cell)
			}
		}
	})
}

func TestDamagedFilesAreRefused(t *testing.T) {
	for _, c := range []struct {
		format         Format
		old, new, want string
	}{
		{JSON, `"version": 1`, `"version": 2`, "version 2"},
		{JSON, `gopep-sweep`, `other`, "not the result of a sweep"},
		{JSON, `"kind": "bound"`, `"kind": "rate"`, `of kind "rate"`},
		{JSON, `"case": 4`, `"case": 5`, "row 4: the grid has no case 5"},
		{JSON, `"case": 4`, `"case": 1`, "case 1 is there twice"},
		{JSON, `"exact": true`, `"exact": true, "mine": 1`, `"mine" is not a key`},
		{JSON, `"claim_tight": true,`, ``, "row 1: it has no claim_tight"},
		{JSON, `"status": "error"`, `"status": "optimal"`, "disagree"},
		{JSON, `N=1,2`, `N=1..1e9`, "past the limit"},
		{JSON, "]\n}", "", "not the result of a sweep"},
		{CSV, "sweep/1", "sweep/2", "version 2"},
		{CSV, "case,", "mine,case,", "must start with case"},
		{CSV, "\n4,2,", "\n4,", "row 4 has 19 cells"},
		{CSV, "\n4,2,", "\n4,3,", "row 4: N is 3, but case 4 of the grid has N=2"},
		{CSV, "\n4,2,", "\n4,#REF!,", `row 4: N is "#REF!"`},
		{CSV, "0.25,true", "n/a,true", "row 1: it has a string"},
		{CSV, "0.25,true", "0.25,", "row 1: it has no claim_tight"},
		{CSV, `steps",gopep-sweep/1,bound`, `steps",gopep-sweep/1,rate`, "row 2 is of another sweep"},
	} {
		_, err := decode[outcome](strings.ReplaceAll(sample(t, c.format), c.old, c.new), "bound")
		assert.ErrorContains(t, err, c.want)
	}
}

func FuzzDecode(f *testing.F) {
	f.Add(sample(f, CSV))
	f.Add(sample(f, JSON))
	f.Fuzz(func(t *testing.T, text string) {
		r, err := decode[outcome](text, "bound")
		if err != nil || r == nil {
			return
		}
		written(t, r, CSV)
		back, err := decode[outcome](written(t, r, JSON), "bound")
		require.NoError(t, err)
		require.Len(t, back.Rows(), len(r.Rows()))
	})
}

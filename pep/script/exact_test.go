package script

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os/exec"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gopep/gopep/internal/number"
)

// onFractions makes Python evaluate each line with its float literals and its quotients as fractions.
const onFractions = `
import ast, sys
from fractions import Fraction
from math import floor, ceil, prod
class Exact(ast.NodeTransformer):
    def visit_Constant(self, n):
        return ast.parse("Fraction(%r)" % ast.get_source_segment(line, n)).body[0].value if type(n.value) is type(0.5) else n
    def visit_BinOp(self, n):
        self.generic_visit(n)
        if type(n.op) in (ast.Div, ast.Pow):
            n.left = ast.Call(ast.Name("Fraction", ast.Load()), [n.left], [])
        return n
float = Fraction
for line in sys.stdin:
    try:
        print(Fraction(eval(ast.unparse(Exact().visit(ast.parse(line, mode="eval"))))))
    except ZeroDivisionError:
        print("error")
`

func randomExpression(random *rand.Rand, depth int) string {
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	if depth == 0 {
		return pick("0", "1", "2", "7", "100000", "0.1", "2.5", "3.0", ".75", "1e-20", "1e23", "0.12345678901234567891")
	}
	a, b := randomExpression(random, depth-1), randomExpression(random, random.IntN(depth))
	switch random.IntN(5) {
	case 0:
		return fmt.Sprintf(pick("abs(%s)", "floor(%s)", "ceil(%s)", "round(%s)", "round(%s, 1)", "int(%s)", "float(%s)", "-(%s)", "(%s)**2", "(%s)**-1"), a)
	case 1:
		return fmt.Sprintf(pick("min(%s, %s)", "max(%s, %s)", "sorted([%s, %s])[0]", "int(%s < %s)", "int(%s == %s)", "int(%s in [%s])", "int([%s] >= [%s])"), a, b)
	}
	return "(" + a + pick(" + ", " - ", " * ", " / ", " // ", " % ") + b + ")"
}

func TestNumbersAgreeWithPythonsFractions(t *testing.T) {
	if _, err := exec.LookPath("python3"); err != nil {
		t.Skip("python3 is not installed")
	}
	expressions := []string{
		"0.1 + 0.2 - 0.3", "100000 / 100001", "1 - 0.99999", "1 + 1e-300", "-7.5 // 2", "-7.5 % 2", "7.5 % -2", "0.3 // 0.1", "2**-70", "1.5**40",
		"round(2.5)", "round(-3.5)", "round(2.675, 2)", "round(1250.0, -2)", "int(-2.7)", "floor(0.29 * 100)", "ceil(1 + 1e-30)", "float('0.1')",
		"sum([0.1] * 10)", "prod([0.1, 3, 1 / 3])", "float(10**23 + 1)", "2.0**53 + 1", "{1: 5, 0.3: 6}[0.1 * 10]", "{1: 5, 0.3: 6}[0.1 * 3]",
		"[0.5, 1, 2].index(4 / 2)", "sorted([(1, 2), (0.5, 3), (1.0, 1.5)])[1][1]", "max([1, 2.5, 2], key = lambda x: -x)",
		"sorted([3, 0.5, 2], reverse = True)[1]", "int(1 < 1 + 1e-20)", "int(bool(0.1 - 0.1))", "1 / (0.1 - 0.1)", "1e1 + 5.E-1 + 00.5",
	}
	random := rand.New(rand.NewPCG(3, 4))
	for range 600 {
		expressions = append(expressions, randomExpression(random, 3))
	}
	python := exec.CommandContext(t.Context(), "python3", "-c", onFractions)
	python.Stdin = strings.NewReader(strings.Join(expressions, "\n"))
	answers, err := python.CombinedOutput()
	require.NoError(t, err, string(answers))
	run, err := runSource(t, "", nil)
	require.NoError(t, err)
	require.Len(t, strings.Fields(string(answers)), len(expressions))
	for i, want := range strings.Fields(string(answers)) {
		got := "error"
		if value, err := run.Eval(expressions[i]); err == nil {
			r, ok := run.Exact(Claim{Formula: expressions[i], Value: value}).Rat()
			require.True(t, ok, expressions[i])
			got = r.RatString()
		}
		assert.Equal(t, want, got, expressions[i])
	}
}

func TestTruthsAboutFloats(t *testing.T) {
	for _, source := range []string{
		"r = sqrt(2)**2 == 2 and 27**(1/3) == 3 and cos(pi / 3) == 0.5 and log(8, 2) == 3 and log(math.e) == 1",
		"r = sqrt(2) + 1e-40 > sqrt(2) and floor(sqrt(8) / sqrt(2)) == 2 and sqrt(8) % sqrt(2) == 0 and {sqrt(8): 1}[2 * sqrt(2)] == 1",
		"r = [type(x) for x in [0.5, 2.0, 4 / 2, sqrt(2), inf, 4 // 2]] == ['float'] * 5 + ['int']",
		"r = str([1 / 3, 2.0, 1e-20, -inf]) == '[0.3333333333333333, 2.0, 1e-20, -inf]' and '{}'.format(0.1 * 3) == '0.3'",
		"r = '%g %d %f %s' % (0.1, 2.5, 0.25, 0.5) == '0.1 2 0.250000 0.5' and '%(a)g' % {'a': 0.5} + '%g' % 0.5 == '0.50.5'",
		"r = 1 / inf == 0 and inf > 1e308 and min(inf, 0.5) == 0.5 and 1e200 * 1e200 == inf and 0.5**5000 == 0 and 0.5 % inf == 0.5",
		"x = 1\nx /= 3\nx -= 0.1\nx *= 30\nx %= 4.5\nx //= 0.1\nr = x == 25",
		"a, order = [1, 2], [0, 1]\na[order.pop()] /= 3\na[order.pop()] -= 0.1\nr = a == [0.9, 2 / 3]",
		"def f(a):\n    a['k'] += 0.1\n    return a\nr = f({'k': 0.2}) == {'k': 0.3}",
		"t = 1\nfor k in range(300):\n    p, t = t, (1 + sqrt(1 + 4 * t * t)) / 2\nr = t**2 - t - p**2 == 0",
		"x, p = 1, 0\nwhile x != p:\n    x, p = (x + 2 / x) / 2, x\nr = abs(x * x - 2) < 1e-100",
		"a, b = 1, 2\nwhile a < (a + b) / 2 < b:\n    m = (a + b) / 2\n    a, b = (m, b) if m * m < 2 else (a, m)\nr = abs(a - sqrt(2)) < 1e-100",
	} {
		run, err := runSource(t, source, nil)
		require.NoError(t, err, source)
		assert.Equal(t, "True", run.globals["r"].String(), source)
	}
	_, err := runSource(t, "[1][0.5]", nil)
	assert.ErrorContains(t, err, "got float")
}

func TestALongComputationGoesOnInFloatingPoint(t *testing.T) {
	s, err := Parse("s.star", []byte("r = 0\nfor k in range(1, 200001):\n    r += 1 / (k * sqrt(k))\nclaim(r)\nclaim(1 / 3)"), Files{})
	require.NoError(t, err)
	run, err := s.Run(t.Context(), Options{})
	require.NoError(t, err)
	const zeta = 2.612375348685488 // at 3/2
	assert.InDelta(t, zeta-2/math.Sqrt(200000.5), run.Claims[0].Value, 1e-10)
	assert.True(t, number.IsUncertain(run.Exact(run.Claims[0])))
	assert.Equal(t, "1/3", run.Exact(run.Claims[1]).String())
}

func TestAParameterKeepsItsExactValue(t *testing.T) {
	for text, want := range map[string]string{
		"1/3": "1/3", "0.1*3": "0.3", "1e-20": "1e-20", "1+1e-20": "1.00000000000000000001", "[1/7,2.0]": "[1/7,2]",
		"sqrt(4/9)": "2/3", "sqrt(2)": "1.4142135623730951", "inf": "inf",
	} {
		for _, given := range []string{text, want} {
			run, err := runSource(t, "param('a', 0.5)", map[string]string{"a": given})
			require.NoError(t, err)
			value := run.Params[0].Value
			assert.Equal(t, want, value.String())
			assert.Equal(t, want, value.With(value.Numbers()))
		}
	}
}

package script

import (
	"maps"
	"slices"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"

	"github.com/gopep/gopep/internal/number"
)

// maxDepth bounds an expression's tree, which the compiler follows by recursion.
const maxDepth = 2000

// rewriter turns the operators that need more than Starlark gives into calls of
// built-in words. Their names start with $, so a script cannot shadow them.
type rewriter struct {
	*source
	// assignments counts each variable's assignments; one in a loop or a function counts twice.
	assignments map[string]int
	// literals holds the floats that Starlark would round, by the names that take their place.
	literals starlark.StringDict
	// tolerant says that comparisons are a theorem's hypotheses, to be read up to rounding.
	tolerant bool
	depth    int
	err      error
}

func newRewriter(src *source, file *syntax.File) *rewriter {
	r := &rewriter{source: src, assignments: map[string]int{}, literals: starlark.StringDict{}}
	r.countAssignments(file.Stmts, 1)
	return r
}

func (r *rewriter) names() []string { return slices.Sorted(maps.Keys(r.assignments)) }

func (r *rewriter) countAssignments(statements []syntax.Stmt, weight int) {
	for _, statement := range statements {
		switch s := statement.(type) {
		case *syntax.AssignStmt:
			for _, name := range targets(s.LHS) {
				r.assignments[name] += weight
			}
		case *syntax.IfStmt:
			r.countAssignments(s.True, weight)
			r.countAssignments(s.False, weight)
		case *syntax.ForStmt:
			r.countAssignments(s.Body, 2)
		case *syntax.WhileStmt:
			r.countAssignments(s.Body, 2)
		case *syntax.DefStmt:
			r.assignments[s.Name.Name]++
			r.countAssignments(s.Body, weight)
		}
	}
}

// targets returns the variables that an assignment sets; "" stands for anything else.
func targets(lhs syntax.Expr) []string {
	switch e := lhs.(type) {
	case *syntax.Ident:
		return []string{e.Name}
	case *syntax.ParenExpr:
		return targets(e.X)
	case *syntax.TupleExpr:
		names := make([]string, len(e.List))
		for i, item := range e.List {
			if ident, ok := item.(*syntax.Ident); ok {
				names[i] = ident.Name
			}
		}
		return names
	}
	return nil
}

func (r *rewriter) statements(statements []syntax.Stmt) {
	for i, statement := range statements {
		switch s := statement.(type) {
		case *syntax.ExprStmt:
			r.all(&s.X)
		case *syntax.AssignStmt:
			statements[i] = r.hoisted(s)
			r.assignment(s)
		case *syntax.ReturnStmt:
			r.all(&s.Result)
		case *syntax.IfStmt:
			r.all(&s.Cond)
			r.statements(s.True)
			r.statements(s.False)
		case *syntax.ForStmt:
			r.all(&s.X)
			r.statements(s.Body)
		case *syntax.WhileStmt:
			r.all(&s.Cond)
			r.statements(s.Body)
		case *syntax.DefStmt:
			r.list(s.Params)
			r.statements(s.Body)
		}
	}
}

func call(name string, at syntax.Position, args ...syntax.Expr) *syntax.CallExpr {
	return &syntax.CallExpr{Fn: &syntax.Ident{NamePos: at, Name: name}, Lparen: at, Args: args, Rparen: at}
}

func text(value string, at syntax.Position) syntax.Expr {
	return &syntax.Literal{Token: syntax.STRING, TokenPos: at, Value: value}
}

func (r *rewriter) all(expressions ...*syntax.Expr) {
	for _, e := range expressions {
		if *e != nil {
			*e = r.expression(*e)
		}
	}
}

func (r *rewriter) list(expressions []syntax.Expr) {
	for i := range expressions {
		r.all(&expressions[i])
	}
}

func (r *rewriter) expression(tree syntax.Expr) syntax.Expr {
	if r.depth++; r.depth > maxDepth && r.err == nil {
		r.err = errorAt(syntax.Start(tree), "the expression is past the limit of %d levels", maxDepth)
	}
	defer func() { r.depth-- }()
	if r.err != nil {
		return tree
	}
	switch e := tree.(type) {
	case *syntax.BinaryExpr:
		return r.binary(e)
	case *syntax.Literal:
		return r.literal(e)
	case *syntax.CallExpr:
		r.call(e)
	case *syntax.UnaryExpr:
		r.all(&e.X)
	case *syntax.ParenExpr:
		r.all(&e.X)
	case *syntax.DotExpr:
		if r.all(&e.X); isGuardedMethod(e.Name.Name) {
			return call("$method", e.Dot, e)
		}
	case *syntax.IndexExpr:
		r.all(&e.X, &e.Y)
	case *syntax.SliceExpr:
		r.all(&e.X, &e.Lo, &e.Hi, &e.Step)
		return call("$counted", e.Lbrack, e)
	case *syntax.CondExpr:
		r.all(&e.Cond, &e.True, &e.False)
	case *syntax.DictEntry:
		r.all(&e.Key, &e.Value)
	case *syntax.ListExpr:
		r.list(e.List)
	case *syntax.TupleExpr:
		r.list(e.List)
	case *syntax.DictExpr:
		r.list(e.List)
	case *syntax.LambdaExpr:
		r.list(e.Params)
		r.all(&e.Body)
	case *syntax.Comprehension:
		r.comprehension(e)
	}
	return tree
}

// literal gives a float the value of its digits.
func (r *rewriter) literal(e *syntax.Literal) syntax.Expr {
	if e.Token != syntax.FLOAT {
		return e
	}
	x, ok := number.ParseDecimal(e.Raw)
	if !ok {
		x = number.Inexact(e.Value.(float64))
	}
	r.literals["$"+e.Raw] = floatOf(x)
	return &syntax.Ident{NamePos: e.TokenPos, Name: "$" + e.Raw}
}

func (r *rewriter) comprehension(e *syntax.Comprehension) {
	r.all(&e.Body)
	for _, clause := range e.Clauses {
		switch c := clause.(type) {
		case *syntax.ForClause:
			r.all(&c.X)
		case *syntax.IfClause:
			r.all(&c.Cond)
		}
	}
}

func (r *rewriter) binary(e *syntax.BinaryExpr) syntax.Expr {
	operator := r.operator(e.OpPos)
	if rotated := r.rotate(e, operator); rotated != nil {
		return r.expression(rotated)
	}
	if e.Op == syntax.PIPE && operator != "" {
		return r.comparison(e)
	}
	r.all(&e.X, &e.Y)
	if name := operatorWord(e.Op, operator); name != "" {
		return call(name, e.OpPos, e.X, e.Y)
	}
	return e
}

// operatorWord returns the word for a token, or for the operator that it disguises; "" leaves it to Starlark.
func operatorWord(op syntax.Token, disguised string) string {
	if name, ok := map[string]string{"**": "$power", "@": "$compose"}[disguised]; ok {
		return name
	}
	return map[syntax.Token]string{
		syntax.PLUS: "$add", syntax.MINUS: "$subtract", syntax.STAR: "$multiply",
		syntax.SLASH: "$divide", syntax.SLASHSLASH: "$divideWhole", syntax.PERCENT: "$remainder",
	}[op]
}

// rotate gives Python's precedence to an operator that was parsed at its disguise's:
// (a*b)**c, without parentheses, is a*(b**c), (-a)**b is -(a**b), and (a<b)|c is a<(b|c).
func (r *rewriter) rotate(e *syntax.BinaryExpr, operator string) syntax.Expr {
	switch left := e.X.(type) {
	case *syntax.UnaryExpr:
		if operator == "**" && left.Op != syntax.NOT {
			e.X, left.X = left.X, e
			return left
		}
	case *syntax.BinaryExpr:
		multiplicative := slices.Contains([]syntax.Token{syntax.STAR, syntax.SLASH, syntax.SLASHSLASH, syntax.PERCENT}, left.Op)
		if operator == "**" && multiplicative || operator == "" && e.Op == syntax.PIPE && r.isComparison(left) {
			e.X, left.Y = left.Y, e
			return left
		}
	}
	return nil
}

func (r *rewriter) isComparison(e *syntax.BinaryExpr) bool {
	return e.Op == syntax.PIPE && r.operator(e.OpPos) != ""
}

// comparison flattens a < b <= c into $compare(a, "<", b, "<=", c).
func (r *rewriter) comparison(e *syntax.BinaryExpr) syntax.Expr {
	var args []syntax.Expr
	for {
		args = append(args, r.expression(e.Y), text(r.operator(e.OpPos), e.OpPos))
		left, ok := e.X.(*syntax.BinaryExpr)
		if !ok || !r.isComparison(left) {
			break
		}
		e = left
	}
	args = append(args, r.expression(e.X))
	slices.Reverse(args)
	if r.tolerant {
		return call("$hypothesis", e.OpPos, args...)
	}
	return call("$compare", e.OpPos, args...)
}

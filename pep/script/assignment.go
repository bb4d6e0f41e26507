package script

import "go.starlark.net/syntax"

// assignment passes the value through $name, which names vectors and functions after their variable.
func (r *rewriter) assignment(s *syntax.AssignStmt) {
	_, isVariable := s.LHS.(*syntax.Ident)
	r.all(&s.RHS)
	// An augmented operator, such as -=, is as far from += among the tokens as - is from +.
	if name := operatorWord(s.Op-syntax.PLUS_EQ+syntax.PLUS, r.operator(s.OpPos)); s.Op != syntax.EQ && name != "" {
		if s.Op == syntax.PLUS_EQ {
			name = "$extend"
		}
		s.Op, s.RHS = syntax.EQ, call(name, s.OpPos, s.LHS, s.RHS)
	}
	if !isVariable {
		r.all(&s.LHS)
	} else if s.Op == syntax.EQ {
		// The old node may now be read on the right as well.
		written := *s.LHS.(*syntax.Ident)
		s.LHS = &written
	}
	if names := targets(s.LHS); s.Op == syntax.EQ && names != nil {
		args := []syntax.Expr{s.RHS}
		for _, name := range names {
			if r.assignments[name] > 1 {
				name += "#" // numbered
			}
			args = append(args, text(name, s.OpPos))
		}
		s.RHS = call("$name", s.OpPos, args...)
	}
}

// hoisted returns the statement to run for s. An augmented assignment names its target twice once
// it is rewritten, so for a[i] -= b a statement before it computes a and i, once.
func (r *rewriter) hoisted(s *syntax.AssignStmt) syntax.Stmt {
	item, ok := s.LHS.(*syntax.IndexExpr)
	if !ok || s.Op == syntax.EQ {
		return s
	}
	r.all(&item.X, &item.Y)
	name := func(name string) syntax.Expr { return &syntax.Ident{NamePos: item.Lbrack, Name: name} }
	first := &syntax.AssignStmt{
		OpPos: s.OpPos, Op: syntax.EQ,
		LHS: &syntax.TupleExpr{List: []syntax.Expr{name("$items"), name("$index")}},
		RHS: &syntax.TupleExpr{List: []syntax.Expr{item.X, item.Y}},
	}
	item.X, item.Y = name("$items"), name("$index")
	return &syntax.IfStmt{If: s.OpPos, Cond: text("always", s.OpPos), True: []syntax.Stmt{first, s}}
}

package syntax

import "cmp"

// Conjoin returns the AND of those conditions that are not nil.
func Conjoin(conditions ...Expr) Expr {
	all := new(Logical)
	for _, e := range conditions {
		if e != nil {
			all.Operands = append(all.Operands, e)
		}
	}
	if len(all.Operands) > 1 {
		return all
	}
	return cmp.Or(all.Operands...)
}

// Conjuncts returns the conditions that a condition, which may be nil, joins with AND.
func Conjuncts(e Expr) (all []Expr) {
	and, is := e.(*Logical)
	if e == nil {
		return nil
	} else if !is || and.Or {
		return []Expr{e}
	}
	for _, operand := range and.Operands {
		all = append(all, Conjuncts(operand)...)
	}
	return all
}

// Equalities returns the condition that columns have the values assigned to them.
func Equalities(key []Assignment) Expr {
	var all []Expr
	for _, a := range key {
		all = append(all, &Binary{a.Columns[0].expression, "=", a.Columns[0], a.Value})
	}
	return Conjoin(all...)
}

func call(at At, name string, args ...Expr) *Call {
	return &Call{expression: expression{at}, Name: Name{At: at, Name: name}, Args: args}
}

func textLiteral(at At, text string) *Literal { return &Literal{expression{at}, StringLiteral, text} }

func selectFrom(table Name, item Expr) *Query {
	body := &Select{At: table.At, Items: []SelectItem{{Expr: item}}, From: []TableExpr{&Table{Name: table}}}
	return &Query{statement: statement{table.At}, Body: body}
}

func several(at At, definitions ...Definition) Definition {
	if len(definitions) == 1 {
		return definitions[0]
	}
	return &Several{definition{at}, definitions}
}

func sequence(at At, statements ...Statement) Statement {
	if len(statements) == 1 {
		return statements[0]
	}
	return &Sequence{statement{at}, statements}
}

func alterTable(at At, table Name, changes ...Alteration) *AlterTable {
	return &AlterTable{definition: definition{at}, Name: table, Changes: changes}
}

func unqualified(name Ident) Name { return Name{At: name.At, Name: name.Name} }

// CalcName returns the name of the index that is a table's CALC key.
func CalcName(table string) string { return table + " calc" }

// LinkName returns the name of the index of a linked constraint.
func LinkName(constraint string) string { return constraint + " link" }

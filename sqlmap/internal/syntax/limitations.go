package syntax

import (
	"slices"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/dialect"
)

// limitColumn warns of the attributes that the Adabas SQL Server manual forbids a column.
func (p *reader) limitColumn(c *ColumnDef) {
	const userLength = 32
	if !p.dialect.KeepsToManual() || c.Default == nil {
		return
	}
	isUnique := slices.ContainsFunc(c.Constraints, func(k *Constraint) bool { return k.Kind == Unique })
	if isUnique && c.Default.Adabas && c.Null == NullUnstated {
		p.object(c.Default.At, "DEFAULT ADABAS for a unique column without NOT NULL")
	}
	switch value := c.Default.Expr.(type) {
	case *Call:
		if value.IsUser && c.Type.Length > 0 && c.Type.Length < userLength {
			p.object(c.Default.At, "DEFAULT USER for a column of fewer than 32 characters")
		}
	case *Binary:
		p.object(c.Default.At, "an operator in a default")
	}
}

// manualFunctions are all that the Adabas SQL Server manual has.
var manualFunctions = dialect.NewWords("avg count max min sum")

// limitExpression warns of a kind of operand or operator that the Adabas SQL Server manual lacks.
// It does not look into the operands.
func (p *reader) limitExpression(e Expr) {
	if !p.dialect.KeepsToManual() {
		return
	}
	switch e := e.(type) {
	case *Case:
		p.object(e.At, "CASE")
	case *Cast:
		p.object(e.At, "CAST")
	case *IsDistinct:
		p.object(e.At, "IS DISTINCT FROM")
	case *Call:
		if e.Over != nil {
			p.object(e.At, "OVER")
		} else if !manualFunctions[e.Name.Name] && !e.IsUser {
			p.object(e.At, "the function "+strings.ToUpper(e.Name.Name))
		}
	case *Binary:
		if _, compares := comparisons[e.Op]; !compares && !isArithmetic(e.Op) {
			p.object(e.At, "the operator "+e.Op)
		}
	}
}

func isArithmetic(op string) bool { return op == "+" || op == "-" || op == "*" || op == "/" }

// limitQuery warns of the clauses of a query that the Adabas SQL Server manual lacks.
func (p *reader) limitQuery(q *Query) {
	if q.With != nil {
		p.limitation(q.With.At, "WITH")
	}
	if q.Limit != nil || q.Offset != nil {
		p.limitation(q.At, "limiting the number of rows")
	}
}

// refuseRoutine fails if the word at hand is Adabas D's for a kind of stored code.
func (p *reader) refuseRoutine() {
	what := map[string]string{"dbproc": "a DB procedure", "dbprocedure": "a DB procedure", "dbfunction": "a DB function", "trigger": "a trigger"}[p.keyword()]
	if what != "" {
		p.unsupported(p.here(), what, "a store runs no stored code; let the program do the work")
	}
}

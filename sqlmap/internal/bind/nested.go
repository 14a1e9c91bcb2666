package bind

import (
	"slices"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// This file binds record_to_json(table), which gives a row with all that its record
// has below it. Each subtable is read by a subquery, and so needs the usual privileges.

const nestedRecordFunction = "record_to_json"

func (b *exprBinder) nestedRecord(node *syntax.Call, s *scope) expr.Expr {
	var name syntax.Name
	if len(node.Args) == 1 {
		switch arg := node.Args[0].(type) {
		case *syntax.ColumnRef:
			name = syntax.Name{Schema: arg.Table.Name, Name: arg.Name}
		case *syntax.Star:
			name = arg.Table
		}
	}
	if name.Name == "" {
		fail(sqlerr.UndefinedFunction, "%s takes the name of a table in FROM", nestedRecordFunction)
	}
	t := s.table(name)
	stored := storedTable(t)
	if stored == nil {
		check(sqlerr.New(sqlerr.WrongObjectType, "%s needs a table, and %s is a view or a query", nestedRecordFunction, name).WithHint("use row_to_json"))
	}
	document := must(b.build.Call("to_json", b.nestedRow(stored, t, t.columns)))
	return must(b.build.Case(nil, []expr.Expr{b.build.IsNull(t.seqnos[0], true)}, []expr.Expr{document}, nil))
}

// storedTable returns the table that an item of FROM names, or nil for any other item.
func storedTable(t *table) *catalog.Table {
	if len(t.seqnos) == 0 || len(t.columns) == 0 {
		return nil
	}
	stored, _ := t.columns[0].relation.(*catalog.Table)
	return stored
}

// nestedRow returns some columns of a row as a record, with a further field for each subtable.
func (b *exprBinder) nestedRow(stored *catalog.Table, t *table, columns []*column) expr.Expr {
	names, values := namesOf(columns), b.valuesOf(columns)
	for _, child := range stored.Cluster.Tables {
		if child.Parent != stored {
			continue
		}
		name, rows := b.nestedRows(child, t)
		if slices.Contains(names, name) {
			name = catalog.FreeName(child.Name, func(name string) bool { return slices.Contains(names, name) })
		}
		names, values = append(names, name), append(values, rows)
	}
	return b.build.Record(names, values)
}

// nestedRows returns the rows that a subtable has within a row of its parent, as an
// array. A single MU field gives plain values, and lends the array its name.
func (b *exprBinder) nestedRows(child *catalog.Table, parent *table) (name string, rows expr.Expr) {
	f := b.generators.relations.relationSource(child, "", nil)
	t := f.tables[0]
	own := slices.DeleteFunc(slices.Clone(t.columns), func(c *column) bool { return c.source.IsSeqno() || c.source.Level < child.Level })
	var element expr.Expr
	if len(own) == 1 && len(child.Lists) == 1 {
		name, element = own[0].name, b.use(own[0]).value
	} else {
		name, element = strings.TrimPrefix(child.Name, child.Parent.Name+"_"), b.nestedRow(child, t, own)
	}
	var within expr.Expr
	for level, seqno := range parent.seqnos {
		within = expr.Conjoin(within, must(b.build.Compare(expr.Eq, t.seqnos[level], seqno)))
	}
	project := keeping(filtered(f.node, within), t.seqnos[child.Level:]).(*logical.Project)
	value := b.newColumn(name, element.Type())
	project.Columns = append(project.Columns, logical.Definition{Column: value, Value: element})
	return name, b.collect(project, value, []expr.SortKey{{Expr: t.seqnos[child.Level]}})
}

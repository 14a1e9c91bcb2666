package bind

import (
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// referenceBinder binds the names of columns, and SEQNO.
type referenceBinder struct {
	*binding
}

// unreservedRegisters are functions without parentheses, unless a column has their name.
var unreservedRegisters = dialect.NewWords("localtime localtimestamp current_schema current_catalog")

func (b *referenceBinder) column(ref *syntax.ColumnRef, s *scope) *column {
	c, known := b.findColumn(ref, s)
	switch {
	case c != nil:
		return b.use(c)
	case ref.Name == "ctid" && b.Library != nil && addressed(ref.Table, s) != nil:
		return b.address(addressed(ref.Table, s))
	case ref.Name == "seqno":
		return &column{name: "seqno", value: b.seqno(ref.Table, 0, s), notNull: true, unlabelled: true}
	case ref.Table.Name == "" && unreservedRegisters[ref.Name]:
		return &column{name: ref.Name, value: must(b.build.Call(ref.Name)), unlabelled: true}
	case ref.Table.Name == "" && s.hasTable(ref.Name):
		return &column{name: ref.Name, value: b.wholeRow(s.table(syntax.Name{Name: ref.Name}))}
	}
	name := syntax.QuoteName(ref.Name)
	if ref.Table.Name != "" {
		name = ref.Table.String() + "." + name
	}
	panic(failure{b.withColumnHint(sqlerr.New(sqlerr.UndefinedColumn, "there is no column %s", name), ref.Name, known, s)})
}

var seqnoRegister = dialect.Extension.Feature("SEQNO")

func (b *referenceBinder) seqno(name syntax.Name, level int, s *scope) expr.Expr {
	b.require(seqnoRegister)
	var t *table
	if name.Name != "" {
		t = s.table(name)
	}
	for ; t == nil && s != nil; s = s.parent {
		if len(s.tables) > 1 {
			check(sqlerr.New(sqlerr.AmbiguousColumn, "SEQNO is ambiguous").WithHint("put the name of its table before it"))
		} else if len(s.tables) == 1 {
			t = s.tables[0]
		}
	}
	switch {
	case t == nil:
		fail(sqlerr.UndefinedColumn, "SEQNO needs a table")
	case len(t.seqnos) == 0:
		fail(sqlerr.UndefinedColumn, "%s has no SEQNO, since its rows are not those of one table", t.name)
	case level < 0 || level >= len(t.seqnos):
		fail(sqlerr.UndefinedColumn, "%s has level %d, and so no SEQNO(%d)", t.name, len(t.seqnos)-1, level)
	}
	if len(t.columns) > 0 && t.columns[0].guarded {
		check(b.Catalog.Require(b.User, catalog.Select, t.columns[0].relation, ""))
	}
	return t.seqnos[level]
}

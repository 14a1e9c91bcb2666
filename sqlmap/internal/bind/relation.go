package bind

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// relationBinder binds tables, views and procedures.
type relationBinder struct {
	*binding
	expressions *exprBinder
	named       *namedBinder
	queries     *queryBinder
	targets     *targetBinder

	invocations map[*logical.Generate]*invocation // of procedures
}

func (b *relationBinder) relationSource(r catalog.Relation, alias string, lock *lockWish) *source {
	check(b.Catalog.Require(b.User, catalog.Select, r, ""))
	b.noteUse(r, "")
	var f *source
	switch r := r.(type) {
	case *catalog.Table:
		rows := b.scan(r, alias)
		f = sourceOf(rows, b.tableOf(r, rows), &logical.Origin{Table: r, Named: r})
		if lock != nil {
			f.tables[0].records = []logical.Record{{Table: r, ISN: f.tables[0].seqnos[0]}}
		}
	case *catalog.Sequence:
		f = b.sequenceSource(r)
	case *catalog.View:
		f = b.viewSource(r, lock)
	case *catalog.Virtual:
		f = b.virtualSource(r)
	}
	b.hideNewColumns(f.tables[0])
	f.columns = f.tables[0].columns
	return f
}

// hideNewColumns keeps a view from seeing what was added after it.
func (b *relationBinder) hideNewColumns(t *table) {
	if b.view != nil {
		t.columns = slices.DeleteFunc(t.columns, func(c *column) bool { return !b.view.Sees(c.relation.Head().QualifiedName, c.name) })
	}
}

func tableOf(t *catalog.Table, rows *logical.Scan) *table {
	output := rows.Output()
	item := relationTable(t, func(i int) expr.Expr { return output[i] })
	item.seqnos = output[len(t.Columns):][:t.Level+1]
	return item
}

// relationTable names some values after the columns of a relation.
func relationTable(r catalog.Relation, value func(i int) expr.Expr) *table {
	h := r.Head()
	t, columns := &table{name: h.Name, relation: r, columns: make([]*column, len(h.Columns))}, make([]column, len(h.Columns))
	for i, c := range h.Columns {
		columns[i] = column{name: c.Name, value: value(i), notNull: c.NotNull && !c.EmptyIsNull, relation: r, source: c, guarded: true}
		t.columns[i] = &columns[i]
	}
	return t
}

func (b *relationBinder) withinView(v *catalog.View, work func(*syntax.Query)) {
	b.header.Views = append(b.header.Views, v)
	b.within(v.Query, v.Owner, v, func() { work(must(syntax.ParseQuery(v.Query.Text, b.Dialect))) })
}

func checkWidth(v *catalog.View, columns []*column) {
	if len(columns) != len(v.Columns) {
		fail(sqlerr.InvalidObjectDefinition, "view %s no longer fits the tables that it uses; create it again", v.QualifiedName)
	}
}

func (b *relationBinder) viewQuery(v *catalog.View, want wishes) (r *result) {
	b.withinView(v, func(q *syntax.Query) { r = b.queries.query(q, nil, want) })
	return r
}

func (b *relationBinder) viewSource(v *catalog.View, lock *lockWish) *source {
	if v.External != "" {
		return b.procedureSource(v)
	}
	var r *result
	if lock == nil {
		r = b.named.readView(v)
	} else {
		r = b.viewQuery(v, wishes{position: true, lock: lock})
	}
	checkWidth(v, r.columns)
	t := relationTable(v, func(i int) expr.Expr { return r.columns[i].value })
	t.seqnos, t.records = r.position, r.records
	if r.origin == nil {
		return sourceOf(r.node, t, nil)
	}
	return sourceOf(r.node, t, &logical.Origin{Table: r.origin.Table, Named: v})
}

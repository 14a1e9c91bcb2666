package bind

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// source is a FROM clause or a part of one.
type source struct {
	node    logical.Node
	tables  []*table
	columns []*column
	origin  *logical.Origin // set if the rows are those of one table
}

func sourceOf(node logical.Node, t *table, origin *logical.Origin) *source {
	return &source{node, []*table{t}, t.columns, origin}
}

// scope returns the names of the source, in front of those of parent.
func (f *source) scope(parent *scope) *scope {
	if f == nil {
		return parent
	}
	return &scope{parent: parent, tables: f.tables, columns: f.columns}
}

// from joins the items of FROM to left, which may be nil, as may lock.
func (b *binder) from(left *source, items []syntax.TableExpr, outer *scope, lock *lockWish) *source {
	for _, item := range items {
		right := b.tableExpr(item, outer, left.scope(outer), lock)
		if left == nil {
			left = right
		} else {
			left = b.pair(left, right, logical.Inner)
		}
	}
	if left == nil {
		return &source{node: &logical.Values{Rows: [][]expr.Expr{{}}}}
	}
	return left
}

// tableExpr binds an item of FROM. Lateral is outer with the items to its left.
func (b *binder) tableExpr(item syntax.TableExpr, outer, lateral *scope, lock *lockWish) (f *source) {
	before := b.at(item)
	b.budget.enter()
	b.reuse.tables++
	var alias syntax.Alias
	switch item := item.(type) {
	case *syntax.Table:
		f, alias = b.named(item, outer, lock), item.Alias
	case *syntax.Derived:
		if item.Lateral {
			outer = lateral
		}
		r := b.query(item.Query, outer, wishes{lock: lock})
		f, alias = sourceOf(r.node, &table{columns: r.columns, records: r.records}, nil), item.Alias
	case *syntax.TableFunction:
		f, alias = b.tableFunction(item, lateral), item.Alias
	case *syntax.Join:
		f, alias = b.join(item, outer, lateral, lock), item.Alias
	}
	b.rename(f, alias)
	b.budget.leave()
	b.pos = before
	return f
}

func (b *binder) rename(f *source, alias syntax.Alias) {
	if alias.Name == "" {
		return
	}
	t := &table{name: alias.Name, columns: renamed(f.columns, alias.Name, alias.Columns)}
	if len(f.tables) == 1 {
		t.seqnos = f.tables[0].seqnos
	}
	for _, part := range f.tables {
		t.records = append(t.records, part.records...)
	}
	f.tables, f.columns = []*table{t}, t.columns
}

func renamed(columns []*column, table string, names []syntax.Ident) []*column {
	if len(names) > len(columns) {
		fail(sqlerr.InvalidColumnReference, "%s has %d columns, but %d are named", table, len(columns), len(names))
	}
	columns = slices.Clone(columns)
	for i, name := range names {
		columns[i] = new(*columns[i])
		columns[i].name, columns[i].unlabelled = name.Name, false
	}
	return columns
}

// relation looks up the name of a table or view.
func (b *binder) relation(name syntax.Name) catalog.Relation {
	qualified := b.Catalog.Qualify(b.Schema, name.Schema, name.Name)
	if b.view != nil {
		qualified = b.view.Qualify(name.Schema, name.Name)
	}
	if system := (catalog.QualifiedName{Schema: "pg_catalog", Name: name.Name}); name.Schema == "" &&
		strings.HasPrefix(name.Name, "pg_") && b.Catalog.Relation(qualified) == nil && b.Catalog.Relation(system) != nil {
		qualified = system
	}
	r := must(b.Catalog.Find(b.User, qualified))
	if target := b.Catalog.Target(r); target != r {
		b.noteUse(r, "")
		return must(b.Catalog.Find(b.User, target.Head().QualifiedName))
	}
	return r
}

func (b *binder) named(item *syntax.Table, outer *scope, lock *lockWish) *source {
	if c := outer.common(item.Name); c != nil {
		return b.commonSource(item.Name.Name, c)
	}
	f := b.relationSource(b.relation(item.Name), item.Alias.Name, lock)
	f.tables[0].name = item.Name.Name // which may be a synonym
	return f
}

func (b *binder) relationSource(r catalog.Relation, alias string, lock *lockWish) *source {
	check(b.Catalog.Require(b.User, catalog.Select, r, ""))
	b.noteUse(r, "")
	var f *source
	switch r := r.(type) {
	case *catalog.Table:
		rows := b.scan(r, alias)
		f = sourceOf(rows, tableOf(r, rows), &logical.Origin{Table: r, Named: r})
		if lock != nil {
			f.tables[0].records = []logical.Record{{Table: r, ISN: f.tables[0].seqnos[0]}}
		}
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
func (b *binder) hideNewColumns(t *table) {
	if b.view != nil {
		t.columns = slices.DeleteFunc(t.columns, func(c *column) bool { return !b.view.Sees(c.relation.Head().QualifiedName, c.name) })
	}
}

// scan lists a table's columns, and then its SEQNO of each level.
func (b *binder) scan(t *catalog.Table, alias string) *logical.Scan {
	rows := &logical.Scan{Table: t, Alias: alias, Columns: make([]logical.ScanColumn, 0, len(t.Columns)+t.Level+1)}
	for _, c := range t.Columns {
		rows.Columns = append(rows.Columns, logical.ScanColumn{Column: b.newColumn(c.Name, c.Type), Source: c})
	}
	for level := range t.Level + 1 {
		register := b.newColumn(fmt.Sprintf("SEQNO(%d)", level), catalog.SeqnoType)
		rows.Columns = append(rows.Columns, logical.ScanColumn{Column: register, Source: catalog.Seqno(level)})
	}
	return rows
}

func tableOf(t *catalog.Table, rows *logical.Scan) *table {
	output := rows.Output()
	item := relationTable(t, func(i int) expr.Expr { return output[i] })
	item.seqnos = output[len(t.Columns):]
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

func (b *binder) withinView(v *catalog.View, work func(*syntax.Query)) {
	b.within(v.Query, v.Owner, v, func() { work(must(syntax.ParseQuery(v.Query.Text, b.Dialect))) })
}

func checkWidth(v *catalog.View, columns []*column) {
	if len(columns) != len(v.Columns) {
		fail(sqlerr.InvalidObjectDefinition, "view %s no longer fits the tables that it uses; create it again", v.QualifiedName)
	}
}

func (b *binder) viewQuery(v *catalog.View, want wishes) (r *result) {
	b.withinView(v, func(q *syntax.Query) { r = b.query(q, nil, want) })
	return r
}

func (b *binder) viewSource(v *catalog.View, lock *lockWish) *source {
	if v.External != "" {
		return b.procedureSource(v)
	}
	var r *result
	if lock == nil {
		r = b.readView(v)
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

func (b *binder) virtualSource(v *catalog.Virtual) *source {
	cat := b.Catalog
	rows := &logical.Generate{Title: v.String(), Rows: func(env *expr.Env, _ []types.Value, yield func([]types.Value) bool) error {
		all, err := v.Read(env.Context, cat, env.User)
		slices.Values(all)(yield)
		return err
	}}
	for _, c := range v.Columns {
		rows.Columns = append(rows.Columns, b.newColumn(c.Name, c.Type))
	}
	return sourceOf(rows, relationTable(v, func(i int) expr.Expr { return rows.Columns[i] }), nil)
}

// pair joins two sources without a condition.
func (b *binder) pair(left, right *source, kind logical.JoinKind) *source {
	if len(left.tables)+len(right.tables) > maxJoined {
		fail(sqlerr.StatementTooComplex, "FROM joins more than %d tables", maxJoined)
	}
	for _, t := range right.tables {
		clash := func(other *table) bool {
			return t.name != "" && other.name == t.name && (t.relation == nil || other.relation == nil || t.relation == other.relation)
		}
		if slices.ContainsFunc(left.tables, clash) {
			check(sqlerr.New(sqlerr.DuplicateAlias, "FROM has %s twice", t.name).WithHint("give one a correlation name"))
		}
	}
	return &source{
		node:    &logical.Join{Kind: kind, Left: left.node, Right: right.node},
		tables:  slices.Concat(left.tables, right.tables),
		columns: slices.Concat(left.columns, right.columns),
	}
}

func (f *source) allowNulls() {
	for _, t := range f.tables {
		for _, c := range t.columns {
			c.notNull = false
		}
	}
	for _, c := range f.columns {
		c.notNull = false
	}
}

func (b *binder) join(item *syntax.Join, outer, lateral *scope, lock *lockWish) *source {
	left := b.tableExpr(item.Left, outer, lateral, lock)
	if item.Kind == syntax.InnerJoin || item.Kind == syntax.LeftJoin {
		lateral = left.scope(lateral)
	}
	right := b.tableExpr(item.Right, outer, lateral, lock)
	f := b.pair(left, right, logical.Inner)
	node := f.node.(*logical.Join)
	switch item.Kind {
	case syntax.LeftJoin:
		node.Kind = logical.Left
		right.allowNulls()
	case syntax.RightJoin:
		node.Kind, node.Left, node.Right = logical.Left, right.node, left.node
		left.allowNulls()
	case syntax.FullJoin:
		node.Kind = logical.Full
		f.allowNulls()
	}
	if item.On != nil {
		node.On = b.condition(item.On, f.scope(outer).in("ON"))
	}
	shared := item.Using
	for _, c := range left.columns {
		if item.Natural && only(right.columns, c.name) != nil {
			shared = append(shared, syntax.Ident{At: item.At, Name: c.name})
		}
	}
	var merged []*column
	for _, name := range shared {
		b.at(name)
		l, r := only(left.columns, name.Name), only(right.columns, name.Name)
		if l == nil || r == nil || only(merged, name.Name) != nil {
			fail(sqlerr.UndefinedColumn, "USING must name %s once, and both sides of the join must have it", name.Name)
		}
		node.On = expr.Conjoin(node.On, must(b.build.Compare(expr.Eq, b.use(l).value, b.use(r).value)))
		f.columns = slices.DeleteFunc(f.columns, func(c *column) bool { return c == l || c == r })
		merged = append(merged, b.merge(item.Kind, l, r))
	}
	f.columns = append(merged, f.columns...)
	return f
}

// merge returns the one column that stands for both of a join with USING.
func (b *binder) merge(kind syntax.JoinKind, left, right *column) *column {
	switch kind {
	case syntax.RightJoin:
		return right
	case syntax.FullJoin:
		return &column{name: left.name, value: must(b.build.Call("coalesce", left.value, right.value))}
	}
	return left
}

// TableFunction is a function that stands for a table.
type TableFunction struct {
	Params   []types.Type      // an array type takes any array, and says as what text is read
	Optional int               // how many of the last parameters may be left out
	Columns  []*catalog.Column // one without a type has that of the first argument's elements
	Rows     func(env *expr.Env, args []types.Value, yield func(row []types.Value) bool) error
}

func (b *binder) findTableFunction(name string) *TableFunction {
	if f := tableFunctions[name]; f != nil || b.Library == nil {
		return f
	}
	return b.Library.TableFunction(name)
}

func (b *binder) generate(call *syntax.Call, s *scope) *logical.Generate {
	name := call.Name.Name
	f := b.findTableFunction(name)
	switch {
	case f == nil:
		fail(sqlerr.UndefinedFunction, "there is no table function %q", name)
	case len(call.Args) > len(f.Params) || len(call.Args) < len(f.Params)-f.Optional:
		fail(sqlerr.UndefinedFunction, "%s does not take %d arguments", name, len(call.Args))
	}
	rows := &logical.Generate{Title: name, Rows: f.Rows}
	for i, arg := range call.Args {
		value := b.expr(arg, s.in("a table function"))
		if f.Params[i].Kind == types.Array {
			value = must(b.build.AsArray(value, f.Params[i].Element()))
		} else {
			value = must(b.build.Coerce(value, f.Params[i]))
		}
		rows.Args = append(rows.Args, value)
	}
	for _, c := range f.Columns {
		t := c.Type
		if t == types.UnknownType {
			t = rows.Args[0].Type().Element()
		}
		rows.Columns = append(rows.Columns, b.newColumn(cmp.Or(c.Name, name), t))
	}
	return rows
}

func (b *binder) tableFunction(item *syntax.TableFunction, lateral *scope) *source {
	name := item.Call.Name
	if item.Procedure || b.findTableFunction(name.Name) == nil && b.Catalog.Relation(b.Catalog.Qualify(b.Schema, name.Schema, name.Name)) != nil {
		return b.procedureCall(item.Call, &scope{parent: lateral})
	}
	rows := b.generate(item.Call, &scope{parent: lateral})
	if len(rows.Columns) == 1 && item.Alias.Name != "" {
		rows.Columns[0].Name = item.Alias.Name
	}
	if plain := rows.Rows; item.Ordinality {
		rows.Columns = append(rows.Columns, b.newColumn("ordinality", types.BigIntType))
		rows.Rows = func(env *expr.Env, args []types.Value, yield func([]types.Value) bool) error {
			var n int64
			return plain(env, args, func(row []types.Value) bool {
				n++
				return yield(append(slices.Clip(row), types.NewInt(n)))
			})
		}
	}
	return sourceOf(rows, &table{name: rows.Title, columns: columnsFor(rows.Columns)}, nil)
}

func columnsFor(outputs []*expr.Column) []*column {
	columns := make([]*column, len(outputs))
	for i, c := range outputs {
		columns[i] = &column{name: c.Name, value: c}
	}
	return columns
}

package bind

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// ordered returns a SELECT DIRECT, FIRST, LAST, NEXT or PREV as a plain query.
func (b *queryBinder) ordered(q *syntax.Query) *syntax.Query {
	o, plain, body := q.Ordered, *q, *q.Body.(*syntax.Select)
	item := body.From[0].(*syntax.Table)
	b.at(item)
	t := b.keyed(b.relation(item.Name))
	b.at(o)
	key, keyValues := keyPosition(t, o)
	order := orderingIndex(t, o)
	if len(order) == 1 { // the original's index on one column leaves NULL out
		body.Where = syntax.Conjoin(body.Where, &syntax.Is{Operand: order[0].Expr, Not: true, Test: "null"})
		if name := order[0].Expr.(*syntax.ColumnRef).Name; slices.Contains(t.nullable(), name) {
			b.build.Warn(sqlerr.New(sqlerr.Warning, "rows with NULL in column %s are not in its index, and are passed over", name))
		}
	}
	if len(o.IndexValues) != len(order) && (o.IndexValues != nil || keyValues != nil) {
		fail(sqlerr.SyntaxError, "a position needs a value for each column of the index")
	}
	order, position := append(order, key...), slices.Concat(o.IndexValues, keyValues)
	if o.Cursor != nil {
		position = positionOfRecord(item, order, o.ISN)
	}
	if len(position) == 0 && o.Direction != "first" && o.Direction != "last" {
		fail(sqlerr.SyntaxError, "SELECT %s needs a KEY, or WHERE CURRENT OF", strings.ToUpper(o.Direction))
	}
	for i := range order {
		order[i].Descending = order[i].Descending != (o.Direction == "last" || o.Direction == "prev")
	}
	var nullable []string // the original's index on several columns has NULL, as their greatest value
	if len(order) > len(key)+1 {
		nullable = t.nullable()
	}
	if o.Direction == "direct" {
		for i, value := range position {
			body.Where = syntax.Conjoin(body.Where, &syntax.Binary{Op: "=", Left: order[i].Expr, Right: value})
		}
	} else if len(position) > 0 {
		// The first condition follows from the second, and gives the descriptor its range.
		body.Where = syntax.Conjoin(body.Where,
			beyond(order, nullable, position[:1], true), beyond(order, nullable, position, o.Direction == "first" || o.Direction == "last"))
	}
	plain.Ordered, plain.Body, plain.OrderBy, plain.Limit = nil, &body, order, &syntax.Literal{Kind: syntax.NumberLiteral, Text: "1"}
	return &plain
}

// keyedTable is a master table, as it is or as a view shows it.
type keyedTable struct {
	*catalog.Table
	view  *catalog.View
	names map[string]string // in the view, of the table's columns
}

// shownAs returns the names by which a statement knows some columns of the table. A name is "" if the view lacks the column.
func (t keyedTable) shownAs(columns ...string) []string {
	names := slices.Clone(columns)
	for i := 0; t.view != nil && i < len(names); i++ {
		names[i] = t.names[names[i]]
	}
	return names
}

// nullable returns the names by which a statement knows the columns that can be NULL.
func (t keyedTable) nullable() (names []string) {
	for _, c := range t.Columns {
		if !c.NotNull || c.EmptyIsNull {
			names = append(names, c.Name)
		}
	}
	return t.shownAs(names...)
}

// needed is shownAs for the columns of a key or an index.
func (t keyedTable) needed(columns []string) []string {
	names := t.shownAs(columns...)
	if slices.Contains(names, "") {
		fail(sqlerr.InvalidColumnReference, "view %s lacks a column of the key or the index to select by", t.view.QualifiedName)
	}
	return names
}

// keyed returns the table whose key and indexes order a relation.
func (b *queryBinder) keyed(r catalog.Relation) (t keyedTable) {
	v, isView := r.(*catalog.View)
	if table, is := r.(*catalog.Table); is && table.Level == 0 {
		return keyedTable{Table: table}
	} else if !isView || !v.Updatable {
		fail(sqlerr.WrongObjectType, "%s has no key to select by, since it is neither a master table nor a view that picks rows of one", r.Head().QualifiedName)
	}
	check(b.Catalog.Require(b.User, catalog.Select, v, ""))
	b.within(v.Query, v.Owner, v, func() {
		q := must(syntax.ParseQuery(v.Query.Text, b.Dialect))
		inner := b.keyed(b.relation(simpleSelect(q).From[0].(*syntax.Table).Name))
		outputs := b.query(q, nil, wishes{}).columns
		checkWidth(v, outputs)
		t = keyedTable{inner.Table, v, make(map[string]string)}
		for _, c := range inner.Columns {
			below := inner.shownAs(c.Name)[0]
			if at := slices.IndexFunc(outputs, func(o *column) bool { return o.source != nil && o.source.Name == below }); at >= 0 {
				t.names[c.Name] = v.Columns[at].Name
			}
		}
	})
	return t
}

// keyPosition returns the columns of a table's key, and the values that KEY gives them.
func keyPosition(t keyedTable, o *syntax.Ordered) (key []syntax.OrderItem, values []syntax.Expr) {
	names := []string{"syskey"}
	if t.PrimaryKey() != nil {
		names = t.needed(t.PrimaryKey().Columns)
	}
	for _, name := range names {
		key = append(key, syntax.OrderItem{Expr: &syntax.ColumnRef{Name: name}})
		if at := slices.IndexFunc(o.Key, func(a syntax.Assignment) bool { return a.Columns[0].Name == name }); at >= 0 {
			values = append(values, o.Key[at].Value)
		}
	}
	if o.Key != nil && (len(values) != len(names) || len(o.Key) != len(names)) {
		fail(sqlerr.InvalidColumnReference, "the KEY of %s is (%s)", t.Name, strings.Join(names, ", "))
	}
	if t.PrimaryKey() == nil {
		key[0].Expr = new(syntax.Seqno)
	}
	return key, values
}

func orderingIndex(t keyedTable, o *syntax.Ordered) (order []syntax.OrderItem) {
	if o.Index.Name == "" && o.IndexColumn.Name == "" {
		return nil
	}
	at := slices.IndexFunc(t.Indexes, func(x *catalog.Index) bool {
		return !x.HasRanges() && (x.Name == o.Index.Name || o.Index.Name == "" && slices.Equal(t.shownAs(x.ColumnNames()...), []string{o.IndexColumn.Name}))
	})
	if at < 0 {
		fail(sqlerr.UndefinedObject, "%s has no index %s", t.Name, cmp.Or(o.Index.Name, "on "+o.IndexColumn.Name))
	}
	index := t.Indexes[at]
	for i, name := range t.needed(index.ColumnNames()) {
		order = append(order, syntax.OrderItem{Expr: &syntax.ColumnRef{Name: name}, Descending: index.Parts[i].Descending})
	}
	return order
}

func positionOfRecord(table *syntax.Table, order []syntax.OrderItem, isn int64) (values []syntax.Expr) {
	for _, item := range order {
		values = append(values, &syntax.Subquery{Query: &syntax.Query{Body: &syntax.Select{
			Items: []syntax.SelectItem{{Expr: item.Expr}}, From: []syntax.TableExpr{table},
			Where: &syntax.Binary{Op: "=", Left: new(syntax.Seqno), Right: &syntax.Literal{Kind: syntax.NumberLiteral, Text: fmt.Sprint(isn)}},
		}}})
	}
	return values
}

// beyond returns the condition that a row comes after a position, or is at it.
func beyond(order []syntax.OrderItem, nullable []string, position []syntax.Expr, inclusive bool) syntax.Expr {
	column, value := order[0].Expr, position[0]
	greater, lesser, op := column, value, ">"
	if order[0].Descending {
		greater, lesser, op = value, column, "<"
	}
	ref, isNamed := column.(*syntax.ColumnRef)
	mayBeNull := isNamed && slices.Contains(nullable, ref.Name)
	if len(position) == 1 && inclusive && !mayBeNull {
		return &syntax.Binary{Op: op + "=", Left: column, Right: value}
	}
	var tied syntax.Expr = &syntax.Binary{Op: "=", Left: column, Right: value}
	ways := []syntax.Expr{&syntax.Binary{Op: op, Left: column, Right: value}}
	if mayBeNull {
		tied = &syntax.IsDistinct{Left: column, Right: value, Not: true}
		ways = append(ways, syntax.Conjoin(&syntax.Is{Operand: greater, Test: "null"}, &syntax.Is{Operand: lesser, Not: true, Test: "null"}))
	}
	if len(position) > 1 {
		ways = append(ways, syntax.Conjoin(tied, beyond(order[1:], nullable, position[1:], inclusive)))
	} else if inclusive {
		ways = append(ways, tied)
	}
	if len(ways) == 1 {
		return ways[0]
	}
	return &syntax.Logical{Or: true, Operands: ways}
}

// Underlying returns the master table whose rows a relation has, and the name in the
// relation of each column that it shows. It returns nil if there is no such table.
func Underlying(env Env, r catalog.Relation) (t *catalog.Table, names map[string]string, err error) {
	switch r := r.(type) {
	case *catalog.Table:
		names = make(map[string]string)
		for _, c := range r.Columns {
			names[c.Name] = c.Name
		}
		return r, names, nil
	case *catalog.View:
		isSubtable := func(t *catalog.Table) bool { return t.Level > 0 }
		if r.Updatable && !slices.ContainsFunc(env.Catalog.BaseTables(r), isSubtable) {
			err = run(env, Options{}, func(b *binder) {
				keyed := b.queries.keyed(r)
				t, names = keyed.Table, keyed.names
			})
		}
	}
	return t, names, err
}

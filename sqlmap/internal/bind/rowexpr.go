package bind

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// This file binds what a definition computes from one row of a table.

// IndexKey is what an index lists of each row.
type IndexKey struct {
	Rows  *logical.Scan
	Parts []expr.Expr
	Where expr.Expr // nil if the index has every row
	// Reads lists the columns that Where and the parts which are expressions read.
	Reads      []string
	NextColumn expr.ColumnID
}

// Index binds the parts and the condition of an index, which must give the same for a row at all times.
func Index(cat *catalog.Catalog, t *catalog.Table, x *catalog.Index) (key IndexKey, err error) {
	err = run(Env{Catalog: cat, User: t.Owner, Schema: t.Schema, Dialect: dialect.Inverta}, Options{}, func(b *binder) {
		key = b.expressions.indexKey(b.scan(t, ""), x)
	})
	return key, err
}

func (b *exprBinder) indexKey(rows *logical.Scan, x *catalog.Index) IndexKey {
	t, key := rows.Table, IndexKey{Rows: rows}
	var computed []expr.Expr
	compute := func(source catalog.Source, condition bool) (e expr.Expr) {
		b.within(source, t.Owner, nil, func() {
			e = b.build.Settle(b.storedExpr(must(source.Expr()), b.rowScope(t, rows, "an index"), condition))
		})
		if expr.Contains(e, expr.MayChange) {
			fail(sqlerr.InvalidObjectDefinition, "an index cannot use %s, whose value may change", source.Text)
		}
		computed = append(computed, e)
		return e
	}
	for _, p := range x.Parts {
		if p.Column != "" {
			key.Parts = append(key.Parts, rows.Columns[t.ColumnIndex(p.Column)].Column)
		} else {
			key.Parts = append(key.Parts, compute(p.Expression, false))
		}
	}
	if x.Where.Text != "" {
		key.Where = compute(x.Where, true)
	}
	read := expr.Columns(computed...)
	for _, c := range rows.Columns {
		if slices.Contains(read, c.Column.ID) && c.Source.Name != "" {
			key.Reads = append(key.Reads, c.Source.Name)
		}
	}
	key.NextColumn = b.header.NextColumn
	return key
}

// NewValue is what a column of each row becomes when it changes its type.
type NewValue struct {
	Rows  *logical.Scan
	Value expr.Expr
}

// Using binds the expression that gives a column its value under a new type.
func Using(env Env, t *catalog.Table, column string, to types.Type, using syntax.Expr) (v NewValue, err error) {
	err = run(env, Options{}, func(b *binder) {
		v.Rows = b.scan(t, "")
		e := b.expressions.storedExpr(using, b.rowScope(t, v.Rows, "USING"), false)
		if !to.Kind.IsText() { // anything can be written as text
			e = must(b.build.Assignable(e, to, column))
		}
		v.Value = b.build.Settle(e)
	})
	return v, err
}

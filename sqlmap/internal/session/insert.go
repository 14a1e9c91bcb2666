package session

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/bind"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// This file runs the forms of INSERT that are made of several plain statements.

func runInsert(x *execution, tree *syntax.Insert) error {
	if tree.Bulk != nil {
		return bulkInsert(x, tree)
	}
	return change(x, "INSERT", nil)
}

// insertDuplicates stores each row unless the table has its key. Then it skips the row, or overwrites that one.
func insertDuplicates(x *execution, tree *syntax.Insert) error {
	r, err := x.conn.findRelation(tree.Table.Name)
	if err != nil {
		return err
	}
	cat, err := x.conn.catalog()
	if err != nil {
		return err
	}
	t, names, err := bind.Underlying(x.conn.bindEnv(x.ctx, cat, x.statement), r)
	if err != nil {
		return err
	}
	target := mergeTarget{t, names}
	if t != nil && t.PrimaryKey() == nil && tree.Returning == nil {
		plain := *tree
		plain.Duplicates = ""
		x.result.Counted = true
		x.result.Count, err = x.inside(x.statement.Derive(&plain), x.args, nil)
		x.result.warn(sqlerr.New(sqlerr.Warning, "DUPLICATES has no effect, since %s has no primary key", t.Name))
		return err
	}
	if t == nil || t.PrimaryKey() == nil || tree.Source == nil || tree.Returning != nil || tree.With != nil || tree.Conflict != nil {
		return sqlerr.New(sqlerr.FeatureNotSupported, "DUPLICATES needs a table with a primary key, and goes with none of WITH, ON CONFLICT and RETURNING")
	}
	x.result.Counted = true
	if values, listed := tree.Source.Body.(*syntax.Values); listed {
		for _, row := range values.Rows {
			merge, err := newMerger(x, tree, target, row, len(x.args))
			if err != nil {
				return err
			}
			if err := merge(x.args); err != nil {
				return err
			}
		}
		return nil
	}
	var merge merger
	source := x.statement.Derive(tree.Source)
	_, err = x.inside(source, x.args, func(row []types.Value) (err error) {
		if merge == nil {
			if merge, err = newMerger(x, tree, target, markers(len(x.args), len(row)), len(x.args)+len(row)); err != nil {
				return err
			}
		}
		return merge(slices.Concat(x.args, asArguments(row, source)))
	})
	return err
}

// markers returns so many parameters, from an index on.
func markers(first, count int) []syntax.Expr {
	params := make([]syntax.Expr, count)
	for i := range params {
		params[i] = &syntax.Param{Index: first + i}
	}
	return params
}

// asArguments makes a row of a query fit to be passed to another statement.
func asArguments(row []types.Value, query *Statement) []types.Value {
	for i, result := range query.compiled.bound.Head().Results {
		if row[i].Kind() == types.Binary { // only its type knows how many bytes it has
			row[i] = types.NewBytea(result.Type.Pad(row[i].Text()))
		}
	}
	return row
}

// mergeTarget is a table, as the relation that an INSERT names shows it.
type mergeTarget struct {
	*catalog.Table
	names map[string]string // in that relation, of the table's columns
}

// assignments sorts the values of a row into those of the key and the rest. Given has the column of each value.
func (t mergeTarget) assignments(given []*catalog.Column, row []syntax.Expr) (key, rest []syntax.Assignment) {
	for _, c := range t.Columns {
		name, isShown := t.names[c.Name]
		i := slices.IndexFunc(given, func(other *catalog.Column) bool { return other.Name == c.Name })
		if !isShown || i < 0 && c.IsSeqno() {
			continue
		}
		a := syntax.Assignment{Columns: []*syntax.ColumnRef{{Name: name}}, Value: new(syntax.DefaultValue)}
		if i >= 0 {
			a.Value = row[i]
		}
		_, byDefault := a.Value.(*syntax.DefaultValue)
		if !slices.Contains(t.PrimaryKey().Columns, c.Name) {
			rest = append(rest, a)
		} else if !byDefault || c.Default.Text != "" {
			key = append(key, a)
		}
	}
	return key, rest
}

// merger merges a row of expressions into a table, given their arguments.
type merger func(args []types.Value) error

// newMerger returns that of a row with so many parameters.
func newMerger(x *execution, tree *syntax.Insert, t mergeTarget, row []syntax.Expr, params int) (merger, error) {
	insert := x.statement.Derive(&syntax.Insert{Table: tree.Table, Columns: tree.Columns, Overriding: tree.Overriding, Source: &syntax.Query{Body: &syntax.Values{Rows: [][]syntax.Expr{row}}}})
	insert.Params = make([]string, params)
	if _, err := describeStatement(x.session, insert); err != nil {
		return nil, err
	}
	// Only the bound INSERT knows which column each value is for.
	key, rest := t.assignments(insert.compiled.bound.(*logical.Insert).Columns[:len(row)], row)
	find := x.statement.Derive(&syntax.Query{Body: &syntax.Select{
		Items: []syntax.SelectItem{{Expr: new(syntax.Seqno)}}, From: []syntax.TableExpr{tree.Table}, Where: syntax.Equalities(key),
	}})
	find.Params = insert.Params
	if tree.Duplicates == "update" && rest != nil {
		find.Statement = &syntax.Update{Table: tree.Table, Set: rest, Where: syntax.Equalities(key)}
	}
	return func(args []types.Value) (err error) {
		var found int64
		if len(key) == len(t.PrimaryKey().Columns) {
			found, err = x.inside(find, args, nil)
		}
		if err == nil && found == 0 {
			_, err = x.inside(insert, args, nil)
		}
		if found == 0 || tree.Duplicates == "update" {
			x.result.Count++
		}
		return err
	}, nil
}

package bind

import (
	"iter"
	"slices"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// This file binds table functions in a select list, and runs several side by side.

// expansion binds a table function in a select list, whose rows multiply those of FROM.
func (b *generatorBinder) expansion(node *syntax.Call, s *scope) *logical.Generate {
	if s.block == nil || s.clause != "" {
		fail(sqlerr.FeatureNotSupported, "%s gives rows, and cannot stand in %s", node.Name.Name, s.clause)
	}
	rows, k := b.generate(node, s), s.block
	for _, other := range k.expansions {
		if other.Title == rows.Title && slices.EqualFunc(other.Args, rows.Args, expr.Equal) {
			return other
		}
	}
	k.expansions, k.input = append(k.expansions, rows), slices.Concat(k.input, rows.Columns)
	return rows
}

// expandedValue is expansion for a call that stands for a value: its column, or a row of several.
func (b *generatorBinder) expandedValue(node *syntax.Call, s *scope) expr.Expr {
	columns := columnsFor(b.expansion(node, s).Columns)
	if len(columns) == 1 {
		return columns[0].value
	}
	return b.build.Record(namesOf(columns), b.valuesOf(columns))
}

// expand joins the table functions of the select list to the block's rows. Those
// that read the rows of others come after them.
func (k *block) expand() {
	for len(k.expansions) > 0 {
		var now, later []*logical.Generate
		for _, rows := range k.expansions {
			if k.readsExpansions(rows.Args) {
				later = append(later, rows)
			} else {
				now = append(now, rows)
			}
		}
		k.node, k.expansions = &logical.Join{Left: k.node, Right: sideBySide(now)}, later
	}
}

// sideBySide returns as many rows as the longest of some functions gives, with
// NULLs for those that have ended.
func sideBySide(functions []*logical.Generate) *logical.Generate {
	if len(functions) == 1 {
		return functions[0]
	}
	all := &logical.Generate{}
	var titles []string
	for _, f := range functions {
		all.Columns, all.Args, titles = append(all.Columns, f.Columns...), append(all.Args, f.Args...), append(titles, f.Title)
	}
	all.Title = strings.Join(titles, ", ")
	all.Rows = func(env *expr.Env, args []types.Value, yield func([]types.Value) bool) error {
		return runSideBySide(functions, env, args, yield)
	}
	return all
}

func runSideBySide(functions []*logical.Generate, env *expr.Env, args []types.Value, yield func([]types.Value) bool) (failure error) {
	nexts := make([]func() ([]types.Value, bool), len(functions))
	for i, f := range functions {
		own := args[:len(f.Args)]
		args = args[len(own):]
		next, stop := iter.Pull(func(yield func([]types.Value) bool) {
			if err := f.Rows(env, own, yield); err != nil {
				failure = err
			}
		})
		defer stop()
		nexts[i] = next
	}
	var row []types.Value
	for {
		row = row[:0]
		ended := true
		for i, next := range nexts {
			part, more := next()
			if more {
				ended = false
			} else {
				part = make([]types.Value, len(functions[i].Columns))
			}
			row = append(row, part...)
		}
		if ended || failure != nil || !yield(row) {
			return failure
		}
	}
}

// rowsFrom binds ROWS FROM (...), or a single call. There, unnest of several arrays is one of each.
func (b *generatorBinder) rowsFrom(item *syntax.TableFunction, s *scope) *logical.Generate {
	if readsRecords(item) {
		return b.recordRows(item, s)
	}
	var functions []*logical.Generate
	for _, call := range slices.Insert(slices.Clone(item.Beside), 0, item.Call) {
		if call.Name.Name != "unnest" || len(call.Args) < 2 {
			functions = append(functions, b.generate(call, s))
			continue
		}
		for i := range call.Args {
			one := *call
			one.Args = call.Args[i : i+1]
			functions = append(functions, b.generate(&one, s))
		}
	}
	return sideBySide(functions)
}

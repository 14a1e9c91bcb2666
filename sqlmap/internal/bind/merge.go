package bind

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// merge binds MERGE. A left join of the source and the target chooses the action for
// each row. Each action binds the target again, since it needs another privilege.
func (b *changeBinder) merge(s *syntax.Merge, outer *scope) *logical.Merge {
	t := b.targets.target(s.Table, catalog.Select, false)
	from := b.sources.from(nil, []syntax.TableExpr{s.Source}, outer, nil)
	both := b.sources.pair(from, t.source, logical.Left)
	both.node.(*logical.Join).On = expr.Conjoin(t.shown, b.expressions.condition(s.On, both.scope(outer).in("ON")))
	position := t.tables[0].seqnos

	bound := &logical.Merge{Target: logical.Target{Origin: *t.origin, Row: t.rows.Columns}}
	choice := &expr.Case{Else: expr.NewNull(types.IntegerType), DataType: types.IntegerType}
	for _, clause := range s.Clauses {
		names := from.scope(outer)
		if clause.Matched {
			names = both.scope(outer)
		}
		applies := expr.Conjoin(&expr.IsNull{Arg: position[0], Negated: clause.Matched}, b.expressions.condition(clause.Condition, names.in("WHEN")))
		number := choice.Else
		if clause.Action != nil {
			number = integer(len(bound.Actions))
			bound.Actions = append(bound.Actions, b.mergeAction(s, clause.Action, from, outer))
		}
		choice.Whens, choice.Thens = append(choice.Whens, applies), append(choice.Thens, number)
	}
	if bound.Actions == nil {
		b.targets.finish(t, s.Returning, both.scope(outer), false) // for the columns of a result without rows
	}
	shareJoined(bound, from.node.Output())

	action := logical.Definition{Column: b.newColumn("action", types.IntegerType), Value: choice}
	bound.Source = &logical.Project{Input: both.node, Columns: slices.Concat(passedOn(position), []logical.Definition{action}, passedOn(bound.Joined))}
	b.header.Holds = true
	b.noteRecall(t.rows.Table, bound.Source)
	return bound
}

func (b *changeBinder) mergeAction(s *syntax.Merge, action syntax.Statement, from *source, outer *scope) logical.MergeAction {
	beside := func(t *target) *scope { return b.sources.pair(from, t.source, logical.Inner).scope(outer) }
	switch action := action.(type) {
	case *syntax.Insert:
		t, rows := b.targets.target(s.Table, catalog.Insert, false), listedRows(action.Source)
		bound := &logical.Insert{Columns: b.insertedColumns(t, action, len(rows[0]))}
		b.insertValues(bound, t, rows, from.scope(outer), action.Overriding)
		row := bound.Source.(*logical.Values).Rows[0]
		bound.Source, bound.Target = nil, b.targets.finish(t, s.Returning, beside(t), true)
		return logical.MergeAction{Statement: bound, Row: row}
	case *syntax.Update:
		t := b.targets.target(s.Table, catalog.Update, false)
		set := b.assignments(t, action.Set, beside(t).in("SET"))
		return logical.MergeAction{Statement: &logical.Update{Set: set, Target: b.targets.finish(t, s.Returning, beside(t), true)}}
	}
	t := b.deleteTarget(s.Table)
	return logical.MergeAction{Statement: &logical.Delete{Target: b.targets.finish(t, s.Returning, beside(t), false)}}
}

// shareJoined gives a MERGE and its actions those columns of the source that any action reads.
func shareJoined(merge *logical.Merge, source []*expr.Column) {
	var read []expr.Expr
	lists := []*[]*expr.Column{&merge.Joined}
	for _, action := range merge.Actions {
		switch s := action.Statement.(type) {
		case *logical.Insert:
			read, lists = slices.Concat(read, action.Row, s.Returning), append(lists, &s.Joined)
		case *logical.Update:
			read, lists = append(read, readBy(s)...), append(lists, &s.Joined)
		case *logical.Delete:
			read, lists = append(read, s.Returning...), append(lists, &s.Joined)
		}
	}
	needed := expr.Columns(read...)
	joined := slices.DeleteFunc(slices.Clone(source), func(c *expr.Column) bool { return !slices.Contains(needed, c.ID) })
	for _, list := range lists {
		*list = joined
	}
}

package bind

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// changeBinder binds INSERT, UPDATE and DELETE.
type changeBinder struct {
	*binding
	expressions *exprBinder
	named       *namedBinder
	queries     *queryBinder
	sources     *fromBinder
	subqueries  *subqueryBinder
	targets     *targetBinder
}

func (b *changeBinder) insert(s *syntax.Insert, outer *scope) *logical.Insert {
	t := b.targets.target(s.Table, catalog.Insert, false)
	bound := &logical.Insert{}
	if rows := listedRows(s.Source); rows != nil {
		bound.Columns = b.insertedColumns(t, s, len(rows[0]))
		b.insertValues(bound, t, rows, outer, s.Overriding)
	} else {
		r := b.queries.query(s.Source, outer, wishes{untyped: true})
		bound.Columns = b.insertedColumns(t, s, len(r.columns))
		b.insertQuery(bound, t, r, s.Overriding)
	}
	b.limitInsert(t, listedRows(s.Source))
	bound.Target = b.targets.finish(t, s.Returning, t.scope(outer), true)
	if s.Conflict != nil {
		bound.Conflict = b.conflict(s, outer)
	}
	return bound
}

// listedRows returns the rows of a plain VALUES list or of DEFAULT VALUES, and
// nil for a query.
func listedRows(q *syntax.Query) [][]syntax.Expr {
	if q == nil {
		return [][]syntax.Expr{{}}
	}
	if values, is := q.Body.(*syntax.Values); is && q.With == nil && q.OrderBy == nil && q.Limit == nil && q.Offset == nil {
		return values.Rows
	}
	return nil
}

// insertedColumns returns the columns that get the given values. Without a list
// they are all, with or without the SEQNO that a new row gets by itself.
func (b *changeBinder) insertedColumns(t *target, s *syntax.Insert, width int) []*catalog.Column {
	columns := b.targets.namedColumns(t, s.Columns)
	if len(s.Columns) == 0 && width > 0 {
		columns = t.columns
		if width < len(columns) {
			columns = slices.DeleteFunc(slices.Clone(columns), func(c *column) bool {
				return t.stored(c).IsSeqno() && t.stored(c).Level == t.rows.Table.Level
			})
		}
		if b.Dialect.ShortRows {
			columns = columns[:min(width, len(columns))]
		}
	}
	if len(columns) != width {
		b.at(s.Source)
		failCount("there are %d values for %d columns", width, len(columns))
	}
	return t.written(columns)
}

// addDefaults adds the columns that were left out and have an expression as
// their default, and returns those.
func (b *changeBinder) addDefaults(bound *logical.Insert, t *target) (defaults []expr.Expr) {
	for _, c := range t.rows.Table.Columns {
		if c.Default.Text != "" && !slices.Contains(bound.Columns, c) {
			bound.Columns, defaults = append(bound.Columns, c), append(defaults, b.targets.storedDefault(c))
		}
	}
	return defaults
}

func (b *changeBinder) insertValues(bound *logical.Insert, t *target, rows [][]syntax.Expr, outer *scope, overriding syntax.Overriding) {
	values, s, planned := &logical.Values{}, &scope{parent: outer, clause: "VALUES"}, false
	given := bound.Columns
	defaults := b.addDefaults(bound, t)
	for _, nodes := range rows {
		row := make([]expr.Expr, len(given), len(bound.Columns))
		for i, c := range given {
			row[i] = b.targets.inserted(nodes[i], c, s, overriding)
			if row[i] == nil {
				row[i] = emptyValue(c)
			}
			planned = planned || expr.HasSubquery(row[i])
		}
		values.Rows = append(values.Rows, append(row, defaults...))
	}
	for i, c := range bound.Columns {
		dataType := c.Type
		if planned {
			dataType = b.queries.unifyColumn(values.Rows, i)
		}
		values.Columns = append(values.Columns, b.newColumn(c.Name, dataType))
	}
	bound.Source = values
}

func (b *changeBinder) insertQuery(bound *logical.Insert, t *target, r *result, overriding syntax.Overriding) {
	for i, give := range r.untyped {
		give(bound.Columns[i].Type.Unbounded())
	}
	var values []expr.Expr
	for i, c := range bound.Columns {
		value := b.storable(r.columns[i].value, c)
		if overriding == syntax.OverridingNothing {
			refuseIdentity(c)
		} else if overriding == syntax.OverridingUser && c.Generated != "" {
			value = b.drawn(c)
		}
		values = append(values, value)
	}
	project := &logical.Project{Input: r.node}
	for i, e := range append(values, b.addDefaults(bound, t)...) {
		project.Columns = append(project.Columns, logical.Definition{Column: b.newColumn(bound.Columns[i].Name, e.Type()), Value: e})
	}
	bound.Source = project
}

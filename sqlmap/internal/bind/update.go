package bind

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

func (b *changeBinder) update(s *syntax.Update, outer *scope) *logical.Update {
	t := b.targets.target(s.Table, catalog.Update, false)
	from := b.sources.from(t.source, s.From, outer, nil)
	names := from.scope(outer).in("SET")
	bound := &logical.Update{Set: b.assignments(t, s.Set, names)}
	b.objectIf(b.limited() && slices.ContainsFunc(readBy(bound), expr.HasSubquery), "a subquery among the values of an UPDATE")
	bound.Target = b.targets.finish(t, s.Returning, names, true)
	bound.Selection = b.selection(t, from, b.rowsWanted(t, s.Key, s.Where, names), s.CurrentOf, readBy(bound))
	return bound
}

func (b *changeBinder) assignments(t *target, set []syntax.Assignment, s *scope) (bound []logical.Assignment) {
	var all []*column
	for _, assignment := range set {
		columns := b.targets.namedColumns(t, assignment.Columns)
		if len(columns) == 0 {
			columns = t.columns
		}
		all = append(all, columns...)
		stored := t.written(all)[len(all)-len(columns):]
		for i, value := range b.assignedRow(ofTarget(assignment.Value, t.tables[0].name), stored, s) {
			bound = append(bound, logical.Assignment{Column: stored[i], Value: value})
		}
	}
	return bound
}

// ofTarget names the target before a column of which parts are assigned, since other
// tables of the statement may have such a column too.
func ofTarget(value syntax.Expr, target string) syntax.Expr {
	written, is := value.(*syntax.Replacement)
	if !is {
		return value
	}
	replacement, part := *written, *written.Part
	replacement.Part = &part
	if column, is := part.Operand.(*syntax.ColumnRef); is {
		qualified := *column
		qualified.Table = syntax.Name{Name: target}
		part.Operand = &qualified
	} else {
		part.Operand = ofTarget(part.Operand, target)
	}
	return &replacement
}

// readBy returns what an UPDATE evaluates for each row that it changes.
func readBy(update *logical.Update) []expr.Expr {
	read := slices.Clone(update.Returning)
	for _, a := range update.Set {
		read = append(read, a.Value)
	}
	return read
}

func (b *changeBinder) assignedRow(node syntax.Expr, columns []*catalog.Column, s *scope) (values []expr.Expr) {
	b.at(node)
	nodes := []syntax.Expr{node}
	switch node := node.(type) {
	case *syntax.Row:
		nodes = node.Items
	case *syntax.Subquery:
		for i, e := range b.subqueries.rowOfSubquery(node, len(columns), s, true) {
			refuseIdentity(columns[i])
			values = append(values, b.storable(e, columns[i]))
		}
		return values
	}
	if len(nodes) != len(columns) {
		failCount("there are %d values for %d columns", len(nodes), len(columns))
	}
	for i, c := range columns {
		values = append(values, b.targets.assigned(nodes[i], c, s))
	}
	return values
}

func (b *changeBinder) deleteTarget(item *syntax.Table) *target {
	t := b.targets.target(item, catalog.Delete, false)
	if t.rows.Table.Level > 0 {
		b.require(dialect.SubtableDelete)
	}
	return t
}

func (b *changeBinder) delete(s *syntax.Delete, outer *scope) *logical.Delete {
	t := b.deleteTarget(s.Table)
	from := b.sources.from(t.source, s.Using, outer, nil)
	names, bound := from.scope(outer), &logical.Delete{}
	bound.Target = b.targets.finish(t, s.Returning, names, false)
	bound.Selection = b.selection(t, from, b.rowsWanted(t, s.Key, s.Where, names), s.CurrentOf, bound.Returning)
	return bound
}

// rowsWanted binds the KEY and the WHERE of a change. Both may be absent.
func (b *changeBinder) rowsWanted(t *target, key []syntax.Assignment, where syntax.Expr, s *scope) expr.Expr {
	if key != nil && t.rows.Table.PrimaryKey() != nil && t.origin.Named == catalog.Relation(t.rows.Table) {
		primary := t.rows.Table.PrimaryKey()
		outside := func(a syntax.Assignment) bool { return !slices.Contains(primary.Columns, a.Columns[0].Name) }
		if len(key) != len(primary.Columns) || slices.ContainsFunc(key, outside) {
			b.object("a KEY that is not the whole key of %s", t.rows.Table.Name)
		}
	}
	byKey := syntax.Equalities(key)
	if len(key) == 1 && key[0].Columns[0].Name == "syskey" && only(t.columns, "syskey") == nil {
		byKey = &syntax.Binary{Op: "=", Left: new(syntax.Seqno), Right: key[0].Value}
	}
	return b.expressions.condition(syntax.Conjoin(byKey, where), s.in("WHERE"))
}

// selection finds the rows of a target, with the columns of other tables that
// the condition and some more expressions read.
func (b *changeBinder) selection(t *target, from *source, where expr.Expr, cursor *syntax.Specifier, read []expr.Expr) logical.Selection {
	if cursor != nil && b.steps.clause.HasChanges() {
		fail(sqlerr.FeatureNotSupported, "WHERE CURRENT OF cannot go with a WITH query that changes data")
	}
	own := t.rows.Output()
	position := own[len(t.rows.Table.Columns):]
	bound := logical.Selection{Where: expr.Conjoin(t.shown, where), CurrentOf: cursor, AsSeen: b.header.Addresses}
	b.header.Holds = b.header.Holds || bound.AsSeen
	for level := 0; cursor != nil && level < len(position); level++ {
		given := &expr.Param{Index: b.options.Params + level, DataType: catalog.SeqnoType}
		bound.Where = expr.Conjoin(bound.Where, &expr.Compare{Op: expr.Eq, Left: position[level], Right: given})
	}
	needed := expr.Columns(append(slices.Clip(read), bound.Where)...)
	for _, c := range from.node.Output()[len(own):] {
		if slices.Contains(needed, c.ID) {
			bound.Joined = append(bound.Joined, c)
		}
	}
	bound.Source = keeping(filtered(from.node, bound.Where), slices.Concat(position, bound.Joined))
	b.noteRecall(t.rows.Table, bound.Source)
	return bound
}

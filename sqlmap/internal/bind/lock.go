package bind

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// FOR UPDATE holds the records from which a query's rows are made. Each SELECT
// between the clause and a table passes the table's ISNs on in extra columns, so
// that the hold comes after all joins, conditions and sorting. A SELECT that
// merges rows cannot do that, and holds all rows that pass its WHERE instead.

// lockWish is a FOR UPDATE, as the queries and tables under it see it.
type lockWish struct {
	syntax.Lock
	// nested is false for the query that has the clause, whose tables OF names.
	nested bool
	// top tells that the clause is the statement's own.
	top bool
}

// inner returns the wish for a query in FROM. Both may be nil.
func (w *lockWish) inner() *lockWish {
	if w == nil {
		return nil
	}
	return &lockWish{Lock: w.Lock, nested: true}
}

// lockedRecords returns the ISN columns of the tables of FROM that the clause is about.
func (b *binding) lockedRecords(from *source, w *lockWish) (records []logical.Record) {
	tables := from.tables
	switch {
	case w.nested || len(w.Of) == 0:
	case len(tables) <= 1:
		b.checkLockedNames(from, w.Of)
	default:
		tables = nil
		for _, name := range w.Of {
			if t := lockedTable(from, name); !slices.Contains(tables, t) {
				tables = append(tables, t)
			}
		}
	}
	for _, t := range tables {
		records = append(records, t.records...)
	}
	return records
}

// checkLockedNames reports the unknown names after an OF that has no tables to choose among.
func (b *binding) checkLockedNames(from *source, names []syntax.Name) {
	for _, name := range names {
		if len(tablesCalled(from, name)) > 0 {
			continue
		}
		if b.Dialect.StrictLocks {
			check(unknownLockedName(sqlerr.UndefinedTable, name))
		}
		b.build.Warn(unknownLockedName(sqlerr.Warning, name))
	}
}

func unknownLockedName(state sqlerr.State, name syntax.Name) *sqlerr.Error {
	return sqlerr.New(state, "FOR UPDATE OF names %s, which is no table or column of FROM", name).At(name.Pos())
}

// tablesCalled returns the tables that a name after OF may stand for. The name is that
// of a table, as PostgreSQL has it, or else that of a column, as in the standard.
func tablesCalled(from *source, name syntax.Name) (found []*table) {
	for _, t := range from.tables {
		if t.isNamed(name) {
			return []*table{t}
		}
		if (name.Schema == "" || name.Schema == t.name) && only(t.columns, name.Name) != nil {
			found = append(found, t)
		}
	}
	return found
}

// lockedTable returns the one table that a name after OF stands for.
func lockedTable(from *source, name syntax.Name) *table {
	found := tablesCalled(from, name)
	switch {
	case len(found) == 0:
		check(unknownLockedName(sqlerr.UndefinedTable, name))
	case len(found) > 1:
		check(sqlerr.New(sqlerr.AmbiguousColumn, "column %s is ambiguous", name).WithHint("name its table instead").At(name.Pos()))
	case len(found[0].records) == 0:
		check(sqlerr.New(sqlerr.InvalidCursorDefinition, "FOR UPDATE OF names %s, whose rows are not those of tables", name).At(name.Pos()))
	}
	return found[0]
}

// refuse fails if the clause is the statement's own, and no row of it is made of records.
func (w *lockWish) refuse() {
	if w != nil && w.top && !w.OfAnyQuery {
		check(sqlerr.New(sqlerr.InvalidCursorDefinition, "FOR UPDATE needs a query whose rows are those of tables").
			WithHint("it cannot have a set operation, DISTINCT, grouping or a window").At(w.Pos()))
	}
}

// hold returns the rows of a node with their records held.
func (b *binding) hold(node logical.Node, records []logical.Record, w *lockWish) logical.Node {
	if len(records) == 0 {
		return node
	}
	b.header.Holds = true
	return &logical.Lock{Input: node, Records: records, NoWait: w.NoWait, SkipLocked: w.SkipLocked, Shared: w.Shared}
}

// holdMerged is hold for rows that are about to be merged with others. It leaves
// alone those of a query in FROM if OF chooses among the tables, since OF cannot
// name such a query.
func (b *binding) holdMerged(node logical.Node, records []logical.Record, w *lockWish) logical.Node {
	w.refuse()
	if w.nested && len(w.Of) > 0 {
		return node
	}
	return b.hold(node, records, w)
}

// holdResult holds the records of a result, which then has no columns for them.
func (b *binding) holdResult(r *result, w *lockWish) {
	if len(r.records) == 0 {
		return
	}
	output := r.node.Output()
	r.node = keeping(b.hold(r.node, r.records, w), output[:len(output)-len(r.records)])
	r.records = nil
}

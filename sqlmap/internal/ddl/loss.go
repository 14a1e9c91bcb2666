package ddl

import (
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// A field without option NC cannot tell NULL from its empty value, and a row of
// a subtable is stored only while it holds something. This file keeps ALTER TABLE
// from losing rows or values by that.

// census is the number of rows that a subtable had.
type census struct {
	table *catalog.Table
	rows  int64
}

// takeCensus counts the rows that a change to a table might make vanish.
func (in *inspector) takeCensus(t *catalog.Table, change syntax.Alteration) (counts []census, err error) {
	if _, drops := change.(*syntax.DropColumn); !drops || t.Level == 0 {
		return nil, nil
	}
	if err := in.keepWritersOut(t); err != nil {
		return nil, err
	}
	for ; t.Level > 0; t = t.Parent {
		rows, err := in.count(t)
		if err != nil {
			return nil, err
		}
		counts = append(counts, census{t, rows})
	}
	return counts, nil
}

// compareCensus fails if rows have vanished. A description has only stopped
// showing them, which is worth a warning.
func (in *inspector) compareCensus(at syntax.Node, t *catalog.Table, before []census) error {
	return each(before, func(c census) error {
		rows, err := in.count(c.table)
		switch {
		case err != nil || rows == c.rows:
			return err
		case t.Cluster.Origin == catalog.Described:
			in.report.warn(sqlerr.Warning, "%s no longer shows %d rows, which have no value in its other columns", c.table.QualifiedName, c.rows-rows)
			return nil
		}
		return failAt(at, sqlerr.DataException, "without that column %d rows of %s would be all empty, and null suppression would drop them", c.rows-rows, c.table.QualifiedName).
			WithHint("delete those rows, or give them a value in another column first")
	})
}

// checkEmptyValues fails if a column that is no longer NOT NULL holds a zero or
// blank value, which would read as NULL from now on. Of a description it warns.
func (in *inspector) checkEmptyValues(at syntax.Node, old, altered *catalog.Table) error {
	return each(altered.Columns, func(c *catalog.Column) error {
		before := old.Column(c.Name)
		// A change of type has looked at each value itself.
		if before == nil || before.Type != c.Type || before.EmptyIsNull || !c.EmptyIsNull {
			return nil
		}
		condition, err := isNull(c)
		if err != nil {
			return err
		}
		offender, err := in.findRow(altered, condition)
		switch {
		case err != nil || offender == 0:
			return err
		case altered.Cluster.Origin == catalog.Described:
			in.report.warn(sqlerr.Warning, "column %s of %s shows zero or blanks as NULL from now on", c.Name, altered.QualifiedName)
			return nil
		}
		return failAt(at, sqlerr.DataException, "column %s of %s holds zero or blanks, which would turn into NULL", c.Name, altered.QualifiedName).
			WithHint("keep it NOT NULL, or change such values first, as in the record with ISN %d", offender)
	})
}

package ddl

import (
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// report collects the result of a statement.
type report struct{ Result }

// skipIf returns err, unless IF [NOT] EXISTS makes it a notice.
func (r *report) skipIf(skip bool, err *sqlerr.Error) error {
	if !skip {
		return err
	}
	r.warn(sqlerr.Success, "%s; skipped", err.Message)
	return nil
}

// skipIfMissing is skipIf for an error that may have another cause than a missing object.
func (r *report) skipIfMissing(skip bool, err error) error {
	e := sqlerr.From(err)
	return r.skipIf(skip && (e.State == sqlerr.UndefinedTable || e.State == sqlerr.UndefinedObject), e)
}

func (r *report) warn(state sqlerr.State, format string, args ...any) {
	r.Warnings = append(r.Warnings, sqlerr.New(state, format, args...))
}

// mode is the SQL mode of a statement.
type mode struct{ *dialect.Dialect }

// lifted refuses, in the modes that follow the Adabas SQL Server manual, what it forbids.
func (m mode) lifted(at syntax.Node, feature string) error {
	return m.Require(dialect.Lifted.Feature(feature), at.Pos())
}

// failAt returns an error that points at a part of the statement.
func failAt(at syntax.Node, state sqlerr.State, format string, args ...any) *sqlerr.Error {
	return sqlerr.New(state, format, args...).At(at.Pos())
}

// spelling returns what the mode records of how a column's type was written.
func (m mode) spelling(def *syntax.ColumnDef) catalog.Spelling {
	if !m.KeepsSpellings {
		return ""
	}
	return catalog.SpellingOf(def.Spelling)
}

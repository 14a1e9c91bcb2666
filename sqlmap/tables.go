package sqlmap

import (
	"context"
	"maps"
	"slices"

	"github.com/invertadb/inverta/internal/guard"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/govalue"
	"github.com/invertadb/inverta/sqlmap/internal/session"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// Table describes a table or a view.
type Table struct {
	Schema, Name string
	Columns      []TableColumn
	View         bool
	System       bool // a view of the catalog

	// The rest is set for tables only.
	Database, File int
	Generated      bool   // it was derived from the file's definition, and not from a further data definition module (DDM)
	Level          int    // 0 for a master table
	Parent         string // the name of the table a level up, as [Table.SQL] gives it
	Indexes        []Index
	Constraints    []Constraint
}

// SQL returns the table's name with its schema, as a statement writes it.
func (t *Table) SQL() string { return syntax.Name{Schema: t.Schema, Name: t.Name}.String() }

// TableColumn is a column of a table.
type TableColumn struct {
	Column
	ShortName string // of its field; empty for a SEQNO and in a view
	Level     int    // of the record or occurrence that the value belongs to
	Default   string // as SQL writes it, if there is one
}

// Index is a descriptor as a table shows it.
type Index struct {
	Name, ShortName string
	Columns         []string
	Unique          bool // no two records share a value
	Partial         bool // it covers only a part of some column
}

// Constraint is a key, a foreign key or a check.
type Constraint struct {
	Name       string
	Kind       string // PRIMARY KEY, UNIQUE, FOREIGN KEY or CHECK
	Definition string // as SQL writes it
	Columns    []string
	// References, as [Table.SQL] gives it, and Key are what a foreign key refers to.
	References string
	Key        []string
}

func qualified(name catalog.QualifiedName) string {
	return syntax.Name{Schema: name.Schema, Name: name.Name}.String()
}

func tableOf(cat *catalog.Catalog, user string, r catalog.Relation) *Table {
	h := r.Head()
	base, isTable := r.(*catalog.Table)
	_, system := r.(*catalog.Virtual)
	t := &Table{Schema: h.Schema, Name: h.Name, View: !isTable, System: system}
	for _, c := range h.Columns {
		if cat.Visible(user, r, c.Name) {
			t.Columns = append(t.Columns, TableColumn{columnOf(c.Name, c.Type, c.NotNull && !c.EmptyIsNull), c.ShortName, c.Level, c.Default.SQL()})
		}
	}
	if !isTable {
		return t
	}
	t.Database, t.File, t.Generated, t.Level = base.Cluster.Database, base.Cluster.FileNumber, base.Cluster.Origin == catalog.Generated && base.Cluster.View == 0, base.Level
	if base.Parent != nil {
		t.Parent = qualified(base.Parent.QualifiedName)
	}
	for _, x := range base.Indexes {
		t.Indexes = append(t.Indexes, Index{x.Name, x.ShortName, x.ColumnNames(), x.Unique, x.HasRanges()})
	}
	for _, k := range base.Constraints {
		c := Constraint{Name: k.Name, Kind: string(k.Kind), Definition: k.SQL(), Columns: slices.Clone(k.Columns), Key: slices.Clone(k.ReferencedColumns)}
		if k.Kind == catalog.ForeignKey {
			c.References = qualified(k.References)
		}
		t.Constraints = append(t.Constraints, c)
	}
	return t
}

// Tables returns the tables and views on which the user has any privilege, by
// schema and name.
func (s *Session) Tables() (tables []*Table, err error) { return inTurn(&s.turn, s.tables) }

func (s *Session) tables() (tables []*Table, err error) {
	cat, err := s.inner.Catalog()
	if err != nil {
		return nil, err
	}
	for _, r := range cat.AllRelations() {
		if cat.Visible(s.inner.User(), r, "") {
			tables = append(tables, tableOf(cat, s.inner.User(), r))
		}
	}
	return tables, nil
}

// Table returns the table or view that a statement would mean by a name.
func (s *Session) Table(name string) (*Table, error) {
	return inTurn(&s.turn, func() (*Table, error) { return s.table(name) })
}

func (s *Session) table(name string) (*Table, error) {
	cat, err := s.inner.Catalog()
	if err != nil {
		return nil, err
	}
	parsed, err := syntax.ParseName(name, dialect.Inverta)
	if err != nil {
		return nil, err
	}
	r, err := s.inner.Relation(parsed)
	if err != nil {
		return nil, err
	}
	return tableOf(cat, s.inner.User(), r), nil
}

// Description returns the CREATE CLUSTER DESCRIPTION or CREATE TABLE DESCRIPTION
// statement for a file, ready to edit and run. Only the DBA may ask.
func (s *Session) Description(database, file int) (string, error) {
	return inTurn(&s.turn, func() (string, error) { return s.description(database, file) })
}

func (s *Session) description(database, file int) (string, error) {
	cat, err := s.inner.Catalog()
	if err != nil {
		return "", err
	}
	for _, f := range cat.Files() {
		if f.Database == database && f.Number == file && s.inner.User() == catalog.DBA {
			return cat.Describe(f), nil
		}
	}
	return "", sqlerr.New(sqlerr.UndefinedObject, "database %d has no file %d that the user may describe", database, file)
}

// Words returns the reserved words and the names of the functions, for completing input.
func Words() []string {
	return slices.Concat(slices.Sorted(maps.Keys(dialect.Inverta.Reserved)), expr.FunctionNames(dialect.Inverta))
}

// Inserter adds rows to some columns of a table, within its session's transaction.
type Inserter struct {
	session   *Session
	statement *session.Statement
}

// Inserter returns an inserter for a table or an updatable view.
func (s *Session) Inserter(t *Table, columns []string) (*Inserter, error) {
	return inTurn(&s.turn, func() (*Inserter, error) {
		statement, err := s.inner.Inserter(syntax.Name{Schema: t.Schema, Name: t.Name}, columns)
		if err == nil {
			_, err = s.inner.Describe(statement)
		}
		if err != nil {
			return nil, err
		}
		return &Inserter{s, statement}, nil
	})
}

// Insert adds one row, with values as for [Session.Run], and returns the warnings.
func (in *Inserter) Insert(ctx context.Context, row []any) ([]*Error, error) {
	turn, ctx := in.session.turnFor(ctx)
	return inTurn(turn, func() ([]*Error, error) {
		values, err := govalue.ToSQLAll(row)
		if err != nil {
			return nil, err
		}
		r, err := in.session.inner.Execute(ctx, in.statement, session.Arguments{Positional: values})
		if err != nil {
			return nil, err
		}
		return r.Warnings(), nil
	})
}

// InsertAll adds the rows that next returns until that is nil, as one statement,
// and returns their number. For many rows it is faster than Insert.
func (in *Inserter) InsertAll(ctx context.Context, next func() ([]any, error)) (int64, []*Error, error) {
	turn, ctx := in.session.turnFor(ctx)
	rows := func() (values []types.Value, err error) {
		// The rows may come from a result of the same session.
		err = turn.Lend(func() (err error) {
			defer guard.CatchExit(&err, "the row source of", "InsertAll")
			row, err := next()
			if row != nil && err == nil {
				values, err = govalue.ToSQLAll(row)
			}
			return err
		})
		return values, err
	}
	r, err := inTurn(turn, func() (*session.Result, error) { return in.session.inner.Copy(ctx, in.statement, rows) })
	if err != nil {
		return 0, nil, err
	}
	return r.Count, r.Warnings(), nil
}

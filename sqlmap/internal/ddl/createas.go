package ddl

import (
	"github.com/invertadb/inverta/sqlmap/internal/bind"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// freeScale is the scale of a column made for decimals that have no fixed one.
const freeScale = 9

func (ts *tables) createTableAs(s *syntax.CreateTableAs) error {
	name := ts.names.newName(s.Name)
	if ts.work.cat.Relation(name) != nil {
		return ts.report.skipIf(s.IfNotExists, nameTaken(s.Name, name))
	}
	query, err := bind.View(ts.names.bindEnv(ts.access.user), s.Query)
	if err != nil {
		return err
	}
	columns, err := ts.views.resultColumns(s.Name, s.Columns, query.Results)
	if err != nil {
		return err
	}
	table := &syntax.CreateTable{Name: s.Name}
	for _, c := range columns {
		table.Columns = append(table.Columns,
			&syntax.ColumnDef{Ident: syntax.Ident{At: s.Name.At, Name: c.Name}, Type: storable(c.Type)})
	}
	if err := ts.createTable(table); err != nil || s.NoData {
		return err
	}
	return ts.fillTable(name, s.Query, ts.names.bindEnv(ts.access.user))
}

// fillTable stores the rows of a query in a new table. The table has another
// name meanwhile, since the query may use its name for a table of the DBA.
func (ts *tables) fillTable(name catalog.QualifiedName, query *syntax.Query, as bind.Env) (err error) {
	interim := name
	interim.Name = catalog.FreeName(name.Name+" (new)", func(other string) bool {
		return ts.work.cat.Relation(ts.work.cat.Qualify(name.Schema, "", other)) != nil
	})
	if err := ts.work.amend(name, func(t *catalog.Table) { t.QualifiedName = interim }); err != nil {
		return err
	}
	if ts.report.Rows, _, err = ts.rows.run(ts.work.ctx, &syntax.Insert{Table: tableRef(interim), Source: query}, as); err != nil {
		return err
	}
	return ts.work.amend(interim, func(t *catalog.Table) { t.QualifiedName = name })
}

// storable returns the column type nearest to the type of a result.
func storable(t types.Type) types.Type {
	switch {
	case t.Kind == types.Unknown, t.Kind.IsText() && t.Length == 0:
		return types.TextType
	case t.Kind == types.Binary && t.Length == 0:
		return types.BinaryType(types.MaxBinaryBits)
	case t.IsFree():
		return types.DecimalType(types.DefaultPrecision, freeScale)
	case t.Precision > types.MaxStoredPrecision:
		return types.DecimalType(types.MaxStoredPrecision, min(t.Scale, types.MaxStoredPrecision))
	}
	return t
}

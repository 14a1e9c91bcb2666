package ddl

import (
	"fmt"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/bind"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

const (
	// freeScale is the scale of a column made for decimals that have no fixed one.
	freeScale = 9
	// leastWholeDigits is the room before the point in a column that has fewer
	// digits than the decimals that it is made for.
	leastWholeDigits = 9
)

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
	if err := ts.fitDecimals(s, columns, query.Results); err != nil {
		return err
	}
	table := &syntax.CreateTable{Name: s.Name, Constraints: s.Constraints}
	for i, c := range columns {
		enum := ts.enumOfResult(query.Results[i])
		if c.Type.Kind == types.Array && !ts.mode.StrictArrays {
			c.Type = types.TextType
		}
		if c.Type == types.TimeType && ts.mode.BareTimeKeepsFraction {
			c.Type = c.Type.WithFraction(types.MaxFraction)
		}
		table.Columns = append(table.Columns, ts.columnLike(syntax.Ident{At: s.Name.At, Name: c.Name}, c.Type, query.Results[i].Column))
		if enum != nil {
			table.Columns[i].Domain, table.Columns[i].OfArrays = tableRef(enum.QualifiedName).Name, c.Type.Kind == types.Array
		}
	}
	if err := ts.createTable(table); err != nil || s.NoData {
		return err
	}
	return ts.fillTable(name, syntax.Insert{Source: s.Query, Duplicates: s.Duplicates}, ts.names.bindEnv(ts.access.user))
}

// columnLike defines a column for values of a type. Source is the column that they come from, or nil.
func (ts *tables) columnLike(name syntax.Ident, t types.Type, source *catalog.Column) *syntax.ColumnDef {
	def := &syntax.ColumnDef{Ident: name, Settled: true, EBCDIC: expr.IsEBCDIC(t)}
	keepsScale := ts.mode.BareNumericKeepsScale
	if source != nil {
		def.EBCDIC, def.Digits = source.EBCDIC || def.EBCDIC, source.Digits
		keepsScale = keepsScale || source.Field != nil || ts.mode.DecimalTypes // a FLOAT(18) stays one
	}
	def.Type = storable(t, keepsScale)
	return def
}

// enumOfResult returns the enumerated type that a result has, or nil.
func (ts *tables) enumOfResult(r logical.Result) *catalog.Domain {
	if r.Column == nil || r.Type.Kind == types.Array && !ts.mode.StrictArrays {
		return nil
	}
	return ts.work.cat.EnumOf(r.Column)
}

// fillTable stores the rows of a query in a new table. The table has another
// name meanwhile, since the query may use its name for a table of the DBA.
func (ts *tables) fillTable(name catalog.QualifiedName, rows syntax.Insert, as bind.Env) (err error) {
	interim := name
	interim.Name = catalog.FreeName(name.Name+" (new)", func(other string) bool {
		return ts.work.cat.Relation(ts.work.cat.Qualify(name.Schema, "", other)) != nil
	})
	if err := ts.work.amend(name, func(t *catalog.Table) { t.QualifiedName = interim }); err != nil {
		return err
	}
	rows.Table = tableRef(interim)
	if ts.report.Rows, _, err = ts.rows.run(ts.work.ctx, &rows, as); err != nil {
		return err
	}
	return ts.work.amend(interim, func(t *catalog.Table) { t.QualifiedName = name })
}

// storable returns the column type nearest to the type of a result. A free decimal
// stays one if keepsScale is set.
func storable(t types.Type, keepsScale bool) types.Type {
	t = t.Plain()
	t.Collation = nil
	switch {
	case t.Kind == types.Reg, t.Kind == types.Record:
		return types.TextType
	case t.Kind == types.Array:
		return types.ArrayOf(storable(t.Element(), keepsScale))
	case t.Kind == types.Unknown, t.Kind.IsText() && t.Length == 0:
		return types.TextType
	case t == types.ByteString(0):
		return types.ByteaType
	case t.Kind == types.Binary && t.Length == 0:
		return types.BinaryType(types.MaxBinaryBits)
	case t.IsFree() && !keepsScale:
		return types.DecimalType(types.DefaultPrecision, freeScale)
	}
	return t
}

// narrowed returns the widest packed column for a type that is wider still,
// with room for some digits before the point.
func narrowed(t types.Type, wholeDigits int) types.Type {
	wholeDigits = max(wholeDigits, min(t.Precision-t.Scale, leastWholeDigits))
	return types.DecimalType(types.MaxStoredPrecision, max(min(t.Scale, types.MaxStoredPrecision-wholeDigits), 0))
}

// fitDecimals narrows the decimals that have more digits than a packed field holds, such
// as products, so that the query's largest value fits. A wide column that is passed on stays wide.
func (ts *tables) fitDecimals(s *syntax.CreateTableAs, columns []*catalog.Column, results []logical.Result) error {
	for i, c := range columns {
		most := types.MaxStoredPrecision
		if source := results[i].Column; ts.mode.PostgresTypes || source != nil && source.Field != nil && source.Field.Format.IsText() {
			most = types.MaxColumnPrecision
		}
		if c.Type.Precision <= most {
			continue
		}
		wide, digits := c.Type, 0
		if !s.NoData && wide.Scale > 0 {
			var err error
			if digits, err = ts.wholeDigits(s.Query, columns, c); err != nil {
				return err
			}
		}
		c.Type = narrowed(wide, digits)
		if c.Type.Scale < wide.Scale {
			ts.report.warn(sqlerr.WarningRounding, "column %s gets the type %s, and rounds the %d decimals of the query", c.Name, c.Type, wide.Scale)
		}
	}
	return nil
}

// wholeDigits returns the most digits that one of a query's columns has before the point.
func (ts *tables) wholeDigits(query *syntax.Query, columns []*catalog.Column, of *catalog.Column) (int, error) {
	names := make([]string, len(columns))
	for i, c := range columns {
		names[i] = syntax.QuoteName(c.Name)
	}
	text := fmt.Sprintf("SELECT COALESCE(MAX(ABS(%s)), 0) FROM (SELECT 1) AS q (%s)", syntax.QuoteName(of.Name), strings.Join(names, ", "))
	largest, err := syntax.ParseQuery(text, dialect.Inverta)
	if err != nil {
		return 0, err
	}
	largest.Body.(*syntax.Select).From[0].(*syntax.Derived).Query = query
	_, first, err := ts.rows.execute(largest, ts.access.user)
	if err != nil {
		return 0, err
	}
	whole, _, _ := strings.Cut(first[0].String(), ".")
	return len(whole), nil
}

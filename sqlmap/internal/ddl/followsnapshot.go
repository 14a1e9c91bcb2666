package ddl

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/bind"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// reshape gives an emptied snapshot the columns that its query has now, and returns them in the query's
// order. They follow the query's names if they still have those in the note, and otherwise its positions.
func (sn *snapshots) reshape(name syntax.Name, t *catalog.Table, note *catalog.Note, query *syntax.Query, as bind.Env) ([]*syntax.ColumnRef, error) {
	now, err := bind.View(as, query)
	if err != nil {
		return nil, err
	}
	byName := slices.Equal(note.Columns, t.ColumnNames())
	if !byName && len(now.Results) != len(t.Columns) {
		return nil, sqlerr.New(sqlerr.InvalidObjectDefinition, "%s names %d columns, but its query now has %d", t.QualifiedName, len(t.Columns), len(now.Results)).
			WithHint("drop the snapshot, and create it again")
	}
	var columns []*syntax.ColumnRef
	var wanted []*syntax.ColumnDef
	for i, r := range now.Results {
		if !byName {
			if r.Name != t.Columns[i].Name && t.Column(r.Name) != nil {
				sn.names.report.warn(sqlerr.Warning, "column %s of the query goes into column %s of %s, which has its place", r.Name, t.Columns[i].Name, t.QualifiedName)
			}
			r.Name = t.Columns[i].Name
		}
		columns = append(columns, &syntax.ColumnRef{Name: r.Name})
		wanted = append(wanted, sn.tables.columnLike(syntax.Ident{At: name.At, Name: r.Name}, r.Type, r.Column))
	}
	changes := alterationsFor(t, wanted, func(column string) bool { return sn.isShownToOthers(t, column) })
	if changes == nil {
		return columns, nil
	}
	if err := sn.work.reload(); err != nil {
		return nil, err
	}
	if err := sn.tables.alterTable(&syntax.AlterTable{Name: name, Changes: changes}); err != nil {
		return nil, err
	}
	if byName {
		note.Columns = sn.work.tableNow(t).ColumnNames()
	}
	return columns, nil
}

// isShownToOthers reports whether a privilege or a view names a column.
func (sn *snapshots) isShownToOthers(t *catalog.Table, column string) bool {
	return slices.ContainsFunc(sn.work.cat.Grants(t), func(g catalog.Grant) bool { return g.Column == column }) ||
		slices.ContainsFunc(sn.work.views(), func(v *catalog.View) bool { return v.Sees(t.QualifiedName, column) })
}

// alterationsFor returns what gives an empty table some columns. One that is in the place
// of another takes that over, unless those who are shown the other would then get to see it.
func alterationsFor(t *catalog.Table, wanted []*syntax.ColumnDef, shown func(column string) bool) (changes []syntax.Alteration) {
	unwanted := slices.DeleteFunc(slices.Clone(t.Columns), func(c *catalog.Column) bool {
		return slices.ContainsFunc(wanted, func(def *syntax.ColumnDef) bool { return def.Name == c.Name })
	})
	for i, def := range wanted {
		c := t.Column(def.Name)
		if c == nil && i < len(t.Columns) && slices.Contains(unwanted, t.Columns[i]) && !shown(t.Columns[i].Name) {
			c = t.Columns[i]
			unwanted = slices.DeleteFunc(unwanted, func(other *catalog.Column) bool { return other == c })
			changes = append(changes, &syntax.Rename{Column: syntax.Ident{At: def.At, Name: c.Name}, To: def.Ident})
		}
		if c == nil {
			changes = append(changes, &syntax.AddColumn{Column: def})
		} else if outgrows(def.Type, c.Type) || def.Digits != c.Digits || def.EBCDIC != c.EBCDIC {
			changes = append(changes, retyping(def))
		}
	}
	for _, c := range unwanted {
		changes = append(changes, &syntax.DropColumn{Column: syntax.Ident{Name: c.Name}})
	}
	return changes
}

// outgrows reports whether values of one type may not fit the other, which was made for them before.
func outgrows(now, before types.Type) bool {
	if now.Kind.IsDecimal() && before.Kind.IsDecimal() && now.Precision > types.MaxStoredPrecision {
		return now.Scale > before.Scale && before.Precision < types.MaxStoredPrecision // else it was narrowed to fit
	}
	if now.Kind.IsDateTime() {
		needed, _ := now.Fraction()
		kept, _ := before.Fraction()
		return now.Kind != before.Kind || needed > kept
	}
	return (now.Kind.IsNumber() || now.Kind.IsText() || now.Filled) && now != before && !widens(now, before)
}

func retyping(def *syntax.ColumnDef) *syntax.AlterType {
	to := syntax.TypeName{Type: def.Type, Sized: true, Digits: def.Digits}
	if def.Type.IsFree() {
		to.Name = "float" // which stays without a precision
	}
	return &syntax.AlterType{Column: def.Ident, Type: to, EBCDIC: def.EBCDIC}
}

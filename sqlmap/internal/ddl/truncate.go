package ddl

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// truncation runs TRUNCATE.
type truncation struct {
	work   *workspace
	names  *resolver
	access *authority
}

// truncate empties files. A file that refers to one must be emptied with it.
func (tr *truncation) truncate(s *syntax.Truncate) error {
	var tables []*catalog.Table
	for _, name := range s.Tables {
		t, err := tr.names.soundTable(name, false)
		if err != nil {
			return err
		}
		if t.Level > 0 {
			return failAt(name, sqlerr.WrongObjectType, "TRUNCATE empties a whole file, and %s is a subtable", t.QualifiedName).WithHint("use DELETE")
		}
		if err := tr.work.cat.RefuseSnapshot(t); err != nil {
			return err
		}
		tables = append(tables, t)
	}
	for i := 0; i < len(tables); i++ {
		if err := tr.work.cat.Require(tr.access.user, catalog.Delete, tables[i], ""); err != nil {
			return err
		}
		for _, c := range tr.work.cat.ClustersOn(tables[i].File.ID) {
			for _, ref := range tr.work.cat.Referrers(c.Master()) {
				if slices.ContainsFunc(tables, func(t *catalog.Table) bool { return t.File == ref.Table.File }) {
					continue
				}
				if !s.Cascade {
					return sqlerr.New(sqlerr.FeatureNotSupported, "%s cannot be emptied alone, because %s refers to it", tables[i].QualifiedName, ref.Table.QualifiedName).
						WithHint("name both tables, or add CASCADE")
				}
				tables = append(tables, ref.Table)
			}
		}
	}
	slices.Reverse(tables)
	return each(tables, func(t *catalog.Table) error { return tr.work.tx.Refresh(tr.work.ctx, t.File) })
}

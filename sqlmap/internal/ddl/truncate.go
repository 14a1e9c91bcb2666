package ddl

import (
	"errors"
	"slices"

	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// truncation runs TRUNCATE.
type truncation struct {
	work      *workspace
	names     *resolver
	access    *authority
	sequences *sequences
}

// truncate empties files. It does not keep others from changing the catalog, so
// it looks again at what the statement means once it holds the files.
func (tr *truncation) truncate(s *syntax.Truncate) error {
	held := make(map[uint64]bool)
	for {
		tables, err := tr.tablesOf(s)
		if err != nil {
			return err
		}
		next := slices.IndexFunc(tables, func(t *catalog.Table) bool { return !held[t.File.ID] })
		if next < 0 {
			slices.Reverse(tables)
			return each(tables, func(t *catalog.Table) error {
				if err := tr.work.tx.Refresh(tr.work.ctx, t.File); err != nil || !s.RestartIdentity {
					return err
				}
				return tr.sequences.restartOwned(s, t)
			})
		}
		file := tables[next].File
		err = tr.work.tx.HoldFile(tr.work.ctx, file)
		if err != nil && !errors.Is(err, nucleus.FileChanged) && !errors.Is(err, nucleus.InvalidFile) {
			return err
		}
		held[file.ID] = true
		if err := tr.work.reload(); err != nil {
			return err
		}
	}
}

// tablesOf returns the tables to empty. One that refers to any must be among them.
func (tr *truncation) tablesOf(s *syntax.Truncate) ([]*catalog.Table, error) {
	var tables []*catalog.Table
	for _, name := range s.Tables {
		t, err := tr.names.soundTable(name, false)
		if err != nil {
			return nil, err
		}
		if t.Level > 0 {
			return nil, failAt(name, sqlerr.WrongObjectType, "TRUNCATE empties a whole file, and %s is a subtable", t.QualifiedName).WithHint("use DELETE")
		}
		if err := tr.work.cat.RefuseSnapshot(t); err != nil {
			return nil, err
		}
		tables = append(tables, t)
	}
	for i := 0; i < len(tables); i++ {
		if err := tr.work.cat.Require(tr.access.user, catalog.Delete, tables[i], ""); err != nil {
			return nil, err
		}
		for _, c := range tr.work.cat.ClustersOn(tables[i].File.ID) {
			for _, ref := range tr.work.cat.Referrers(c.Master()) {
				if slices.ContainsFunc(tables, func(t *catalog.Table) bool { return t.File == ref.Table.File }) {
					continue
				}
				if !s.Cascade {
					return nil, sqlerr.New(sqlerr.FeatureNotSupported, "%s cannot be emptied alone, because %s refers to it", tables[i].QualifiedName, ref.Table.QualifiedName).
						WithHint("name both tables, or add CASCADE")
				}
				tables = append(tables, ref.Table)
			}
		}
	}
	return tables, nil
}

package ddl

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// defineFile makes the file of a new cluster, with the attributes of its own
// tablespace, or else of its schema's default one.
func (d *draft) defineFile(at syntax.Node, table *fdt.Table) error {
	definition := nucleus.Definition{Database: catalog.DefaultDatabase, Table: table}
	definition.MadeBySQL = true
	definition.Temporary = isTemporary(syntax.Name{Schema: d.cluster.Schema})
	own := cmp.Or(d.work.cat.Tablespace(d.cluster.QualifiedName), d.work.cat.Tablespace(d.cluster.Master().QualifiedName))
	for _, space := range []*catalog.Tablespace{d.work.cat.Tablespace(catalog.QualifiedName{Schema: d.cluster.Schema}), own} {
		if space != nil {
			d.applyTablespace(&definition, space)
		}
	}
	view, err := d.work.tx.View()
	if err != nil {
		return err
	}
	defer view.Close()
	if definition.Number == 0 {
		definition.Number = d.work.freeFileNumber(view, definition.Database)
	} else if other, err := view.File(definition.Database, definition.Number); err == nil {
		return failAt(at, sqlerr.DuplicateObject, "%s asks for file %d, which exists already", tablespaceTitle(own.QualifiedName), other.Number)
	}
	if definition.Name == "" {
		definition.Name = freeFileName(view, definition.Database, d.cluster.QualifiedName)
	} else if _, err := view.FileNamed(definition.Database, definition.Name); err == nil {
		return failAt(at, sqlerr.DuplicateObject, "%s asks for the file name %s, which is taken", tablespaceTitle(own.QualifiedName), definition.Name)
	}
	if d.file, err = d.work.tx.Define(d.work.ctx, definition); err != nil {
		return err
	}
	d.cluster.Database, d.cluster.FileNumber = d.file.Database, d.file.Number
	return nil
}

func (d *draft) applyTablespace(definition *nucleus.Definition, space *catalog.Tablespace) {
	for _, a := range space.Attributes {
		number, _ := strconv.ParseUint(a.Value, 10, 32)
		switch a.Name {
		case "DATABASE":
			definition.Database, d.cluster.DatabaseName = d.work.cat.Database(a.Value).Number, a.Value
		case "FILE":
			definition.Number = int(number)
		case "FILENAME":
			definition.Name = a.Value
		case "MAXISN":
			definition.MaxISN = isn.ISN(number)
		case "MAXRECL":
			definition.MaxRecordLength = int(number)
		case "ISNREUSE":
			definition.ReuseISN = a.Value == yes
		case "REUSE": // it can only switch reuse on
			definition.ReuseISN = definition.ReuseISN || strings.Contains(a.Value, "ISN")
		default:
			if definition.Kept == nil {
				definition.Kept = make(map[string]string)
			}
			definition.Kept[a.Name] = a.Value
		}
	}
}

// freeFileNumber returns a number that no file has and no tablespace or
// description is waiting for, or 0 to leave the choice to the nucleus.
func (w *workspace) freeFileNumber(view *nucleus.View, database int) int {
	used := make(map[int]bool)
	for _, f := range view.Files() {
		used[f.Number] = used[f.Number] || f.Database == database
	}
	for _, cluster := range w.cat.Clusters() {
		used[cluster.FileNumber] = used[cluster.FileNumber] || cluster.Database == database
	}
	for _, space := range w.cat.Tablespaces() {
		for _, a := range space.Attributes {
			if number, err := strconv.Atoi(a.Value); a.Name == "FILE" && err == nil {
				used[number] = true
			}
		}
	}
	for number := firstFreeFile; number <= nucleus.MaxFile; number++ {
		if !used[number] {
			return number
		}
	}
	return 0
}

func usualFileName(table catalog.QualifiedName) string {
	if table.Schema == catalog.DBA || table.Schema == catalog.PublicSchema {
		return table.Name
	}
	return table.String()
}

func freeFileName(view *nucleus.View, database int, table catalog.QualifiedName) string {
	return catalog.FreeName(usualFileName(table), func(name string) bool {
		_, err := view.FileNamed(database, name)
		return err == nil
	})
}

package session

import (
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// runMaintenance checks the names of a VACUUM or ANALYZE. There is nothing more to do:
// space comes back by itself, and plans are made from the lists as they are.
func runMaintenance(x *execution, tree *syntax.Maintenance) error {
	if tree.Command == "UPDATE STATISTICS" && x.statement.scope.dialect.ImplicitTransactions {
		if err := x.runPart(&syntax.Commit{KeepingAll: true}); err != nil {
			return err
		}
	}
	x.result.Command = tree.Command
	if tree.Command == "UPDATE STATISTICS" {
		x.result.warn(sqlerr.New(sqlerr.Warning, "UPDATE STATISTICS has no effect on plans, which are made from the lists as they are"))
	}
	for _, name := range tree.Tables {
		r, err := x.conn.findRelation(name)
		if err != nil {
			return err
		}
		for _, column := range tree.Columns {
			if r.Head().Column(column.Name) == nil {
				x.warn(sqlerr.Warning, "%s has no column %s", name, column.Name)
			}
		}
	}
	return nil
}

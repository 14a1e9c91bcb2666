package session

import (
	"errors"
	"os"

	"github.com/invertadb/inverta/internal/wholefile"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// runBackup writes a new file on the machine that has the store.
func runBackup(x *execution, tree *syntax.Backup) error {
	if x.conn.user != catalog.DBA {
		return sqlerr.New(sqlerr.InsufficientPrivilege, "only the DBA may take a backup")
	}
	if _, err := os.Lstat(tree.Path); !errors.Is(err, os.ErrNotExist) {
		return sqlerr.New(sqlerr.DuplicateObject, "%s exists already, or cannot be reached", tree.Path).WithHint("BACKUP never replaces a file")
	}
	file, err := wholefile.Create(tree.Path)
	if err != nil {
		return sqlerr.Wrap(sqlerr.IOError, err)
	}
	defer file.Discard()
	summary, err := x.session.store.Backup(x.ctx, file)
	if err != nil {
		return err
	}
	if err := file.Commit(); err != nil {
		return sqlerr.Wrap(sqlerr.IOError, err)
	}
	x.result.Command, x.result.Count = "BACKUP", summary.Records
	return nil
}

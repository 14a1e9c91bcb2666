package session

import (
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/write"
)

func (library) Address(t *catalog.Table) *expr.Function { return write.AddressFunction(t) }

// keepAddresses makes those that a statement reads in a view last until the transaction
// ends. Occurrences may have moved since an earlier transaction read theirs, so a
// change by such an address is refused.
func (c *connection) keepAddresses(head *logical.Header, view *nucleus.View) error {
	tx := c.work.tx
	if t := head.Recalled; t != nil && (tx == nil || !tx.KeepsNumbers()) {
		return sqlerr.New(sqlerr.ObjectNotInState, "the ctid of a row of subtable %s lasts only for the transaction that has read it", t.Name).
			WithHint("read and change the row in one transaction, or name it by its SEQNOs")
	}
	if tx == nil && c.autocommits() {
		return nil
	}
	tx, err := c.begin(c.isolation())
	if err == nil {
		tx.KeepNumbers(view)
	}
	return err
}

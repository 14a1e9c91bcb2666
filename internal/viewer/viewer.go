// Package viewer is what SQL and the exports offer to the pages for a browser: a
// session that can only read, and the list of what its user may read.
//
// Packages sqlmap and utilities set its functions, since their own would be
// public for good.
package viewer

import (
	"errors"
	"io"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/columnar"
	"github.com/invertadb/inverta/internal/nucleus"
)

// ErrTooManyRows ends a download that is over its limit.
var ErrTooManyRows = errors.New("the result has more rows than a download may have")

var (
	// Authenticate returns the account of a user who has a password, if it is that one.
	Authenticate func(store *nucleus.Nucleus, user, password string) (Account, error)

	// Open asks for no password. The settings are those of SET.
	Open func(store *nucleus.Nucleus, user string, settings map[string]string) (*Access, error)

	// WriteParquet writes the result of a query as one file, or fails with
	// ErrTooManyRows. It may run the query more than once.
	WriteParquet func(out io.Writer, run func() (columnar.Result, error), mostRows int64) error
)

// Account is a user at one time. It differs once the password has changed, or
// the name belongs to someone else.
type Account struct {
	Name  string
	Stamp string
}

// Access is one user's look at one committed state. The caller must close its
// View and its Session.
type Access struct {
	Account Account
	// Session is a *sqlmap.Session that refuses everything but queries and EXPLAIN.
	Session interface{ Close() }
	// View is the state that the session reads. It checks no privilege.
	View *nucleus.View
	// Relations returns those on which the user has the SELECT privilege, each
	// with only such columns. They are good while View has its SchemaVersion.
	Relations func() []*Relation
}

// Relation is a table or a view.
type Relation struct {
	Schema, Name string
	Columns      []*Column
	Partial      bool // it has further columns
	System       bool // a view of the catalog

	// The rest is set for tables only.
	File  *nucleus.File
	Level int
	// Parent is nil for a master table, and if the user may not read the parent.
	Parent *Relation
	Group  *fdt.Field // the PE group that its rows are or stand in
	// Own tells that the file was made for the table's cluster, or the cluster
	// generated from all of the file; Generated tells the latter.
	Own, Generated bool
	ForeignKeys    []ForeignKey // but for the one to the parent
}

// Column is a column of a Relation.
type Column struct {
	Name  string
	Type  string // as SQL writes it
	Kind  string // a sqlmap.Kind; of an array in a table, that of its elements
	Field *fdt.Field
	// Rotated holds the fixed subscripts of a column that shows one occurrence.
	Rotated fdt.At
	// Placing marks a SEQNO, and a column that repeats one of the parent.
	Placing bool
	// Text returns a stored value as a query would, and false for NULL. It is nil
	// where Field is.
	Text func(v fdt.Value, present bool) (text string, notNull bool, err error)

	// ArrayText is set for an array, of which Text returns one element. It takes
	// the values of Field, and that of Shape if there is such a field.
	ArrayText func(elements []fdt.Value, shape fdt.Value) (text string, notNull bool, err error)
	Shape     *fdt.Field
}

// ForeignKey refers to a key of a table, which the user may be unable to read.
type ForeignKey struct {
	Columns       []string
	Schema, Table string
	Key           []string
}

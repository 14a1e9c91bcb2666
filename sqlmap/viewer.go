package sqlmap

import (
	"fmt"

	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/internal/viewer"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/mapping"
	"github.com/invertadb/inverta/sqlmap/internal/scan"
	"github.com/invertadb/inverta/sqlmap/internal/session"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

func init() {
	viewer.Authenticate = authenticateViewer
	viewer.Open = openViewer
}

func authenticateViewer(store *nucleus.Nucleus, name, password string) (viewer.Account, error) {
	cat, err := session.Catalog(store)
	if err != nil {
		return viewer.Account{}, err
	}
	if password == "" { // which a user without a password would pass with
		return viewer.Account{}, sqlerr.New(sqlerr.InvalidPassword, "a password is needed")
	}
	name, _ = session.FindUser(cat, name)
	if err := cat.Authenticate(name, password); err != nil {
		return viewer.Account{}, err
	}
	return accountOf(cat.User(name)), nil
}

func accountOf(user *catalog.User) viewer.Account {
	var salt []byte
	if user.Verifier != nil {
		salt = user.Verifier.Salt
	}
	return viewer.Account{Name: user.Name, Stamp: fmt.Sprintf("%d %x", user.ID, salt)}
}

func openViewer(store *nucleus.Nucleus, name string, settings map[string]string) (*viewer.Access, error) {
	inner, err := session.New(store, session.Options{User: name, Settings: settings})
	if err != nil {
		return nil, err
	}
	confined, err := inner.Confine()
	if err != nil {
		inner.Abort()
		return nil, err
	}
	user := inner.User()
	return &viewer.Access{
		Account: accountOf(confined.Login), Session: &Session{inner: inner}, View: confined.View,
		Relations: func() []*viewer.Relation { return readableRelations(confined.Catalog, user) },
	}, nil
}

// readableRelations asks the catalog what the binder asks it for a query.
func readableRelations(cat *catalog.Catalog, user string) (relations []*viewer.Relation) {
	tables := make(map[*catalog.Table]*viewer.Relation)
	for _, r := range cat.Relations() {
		table, isTable := r.(*catalog.Table)
		if !cat.Allowed(user, catalog.Select, r, "") || isTable && table.Cluster.Problem != nil {
			continue
		}
		head := r.Head()
		shown := &viewer.Relation{Schema: head.Schema, Name: head.Name}
		_, shown.System = r.(*catalog.Virtual)
		if isTable {
			tables[table] = shown
			describeTable(shown, table)
		}
		for _, c := range head.Columns {
			if cat.Allowed(user, catalog.Select, r, c.Name) {
				shown.Columns = append(shown.Columns, viewerColumn(c, shown))
			}
		}
		shown.Partial = len(shown.Columns) < len(head.Columns)
		relations = append(relations, shown)
	}
	for table, shown := range tables {
		shown.Parent = tables[table.Parent]
	}
	return relations
}

func describeTable(shown *viewer.Relation, table *catalog.Table) {
	shown.File, shown.Level, shown.Group = table.File, table.Level, table.Group
	shown.Generated = table.Cluster.Origin == catalog.Generated && table.Cluster.View == 0
	shown.Own = shown.Generated || table.Cluster.Origin == catalog.Created
	for _, k := range table.Constraints {
		if k.Kind == catalog.ForeignKey && !k.Nested {
			key := viewer.ForeignKey{Columns: k.Columns, Schema: k.References.Schema, Table: k.References.Name, Key: k.ReferencedColumns}
			shown.ForeignKeys = append(shown.ForeignKeys, key)
		}
	}
}

func viewerColumn(c *catalog.Column, of *viewer.Relation) *viewer.Column {
	shown := &viewer.Column{Name: c.Name, Type: c.Type.String(), Kind: viewerKind(c.Type)}
	if of.File == nil {
		return shown
	}
	shown.Placing = c.Field == nil || c.Level < of.Level
	if c.Field == nil {
		return shown
	}
	shown.Field, shown.Rotated = c.Field, c.Rotated
	single, emptyIsNull := c.Type, c.EmptyIsNull
	if c.IsArray() {
		arrays := scan.ArrayCodecOf(c)
		single, emptyIsNull = c.Type.Element(), arrays.EmptyIsNull
		shown.Kind, shown.Shape = viewerKind(single), c.Shape
		shown.ArrayText = textsOf(arrays.Decode, c.Type)
	}
	shown.Text = textsOf(mapping.New(c.Field, single, emptyIsNull).Decode, single)
	return shown
}

func viewerKind(t types.Type) string {
	if t.Outward().IsText() && !t.Kind.IsText() { // such as JSON, which is not searched as text
		return t.Kind.String()
	}
	return t.Outward().String()
}

// textsOf turns a function that decodes values into one that returns their texts.
func textsOf[A, B any](decode func(A, B) (types.Value, error), t types.Type) func(A, B) (string, bool, error) {
	return func(a A, b B) (string, bool, error) {
		v, err := decode(a, b)
		if err != nil {
			return "", false, err
		}
		text, notNull := textOf(v, t)
		return text, notNull, nil
	}
}

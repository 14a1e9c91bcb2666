package session

import (
	"cmp"
	"context"
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/bind"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// scope is what the names in a statement mean. It is fixed when that is parsed.
type scope struct {
	dialect *dialect.Dialect
	schema  string   // the default one
	path    []string // those in which names are looked for next
	// onlyPath keeps them from being looked for among the DBA's tables at last.
	onlyPath bool
}

func (s scope) equal(other scope) bool {
	return s.dialect == other.dialect && s.schema == other.schema && slices.Equal(s.path, other.path) && s.onlyPath == other.onlyPath
}

// scope returns that of the statements which are parsed now. The default schema
// is the first of the search path that can take a new table.
func (c *connection) scope() scope {
	mode, path := c.settings.dialect, c.searchPath()
	at := 0
	if len(path) > 1 && path[0] != catalog.PublicSchema {
		if cat, err := c.catalog(); err == nil { // otherwise the statement meets the error
			at = max(slices.IndexFunc(path, func(name string) bool { return c.takesTables(cat, name) }), 0)
		}
	}
	// In a mode with a schema for all, the DBA's tables count as part of that.
	onlyPath := mode.DefaultSchema != "" && !slices.Contains(path, mode.DefaultSchema)
	return scope{dialect: mode, schema: path[at], path: slices.Concat(path[:at], path[at+1:]), onlyPath: onlyPath}
}

// takesTables reports whether a schema exists, or would be made with its first table.
func (c *connection) takesTables(cat *catalog.Catalog, name string) bool {
	if schema := cat.Schema(name); schema != nil {
		return !schema.System
	}
	return name == cmp.Or(c.settings.dialect.DefaultSchema, c.user)
}

// searchPath returns the schemas in which names are looked for before the DBA's.
func (c *connection) searchPath() []string {
	modeDefault := c.settings.dialect.DefaultSchema
	written := c.settings.searchPath
	switch {
	case written == nil && c.creator != "" && c.settings.dialect.SearchesCreator:
		return []string{c.user, c.creator}
	case written == nil && modeDefault == "":
		return []string{c.user}
	case written == nil && c.user == catalog.DBA:
		return []string{modeDefault}
	case written == nil:
		return []string{modeDefault, c.user}
	}
	var path []string
	add := func(name string) {
		if !slices.Contains(path, name) {
			path = append(path, name)
		}
	}
	for i, name := range written {
		// Where that is not the default schema, a leading "public" means the one that is.
		if name == "$user" || i == 0 && name == catalog.PublicSchema && modeDefault == "" {
			add(c.user)
		}
		if name != "$user" {
			add(name)
		}
	}
	return path
}

// localNames remembers what names mean to one connection alone.
type localNames struct {
	local *catalog.Local // nil if there are none

	// What it was made from.
	scope        scope
	resultTables int
	tempSchema   string
	ended        []catalog.ID
}

// localNames returns the same pointer for as long as the names mean the same, or nil if there are none.
func (c *connection) localNames(in scope) *catalog.Local {
	known, temporary := &c.names, &c.temporary
	if known.scope.equal(in) && known.resultTables == c.cursors.tableChanges && known.tempSchema == temporary.schema && slices.Equal(known.ended, temporary.ended) {
		return known.local
	}
	*known = localNames{scope: in, resultTables: c.cursors.tableChanges, tempSchema: temporary.schema, ended: temporary.ended}
	virtuals := make(map[catalog.QualifiedName]*catalog.Virtual)
	for _, v := range slices.Concat(c.session.engine.systemTables(in.dialect), c.cursors.resultTables()) {
		virtuals[v.QualifiedName] = v
	}
	if len(virtuals)+len(in.path) > 0 || in.onlyPath || temporary.schema != "" {
		known.local = &catalog.Local{
			TempSchema: temporary.schema, QualifiedTemp: in.dialect.QualifiedTemp, Ended: temporary.ended,
			Virtuals: virtuals, SystemSchema: in.dialect.SystemSchema, Path: in.path, OnlyPath: in.onlyPath,
		}
	}
	return known.local
}

func (c *connection) bindEnv(ctx context.Context, cat *catalog.Catalog, st *Statement) bind.Env {
	return bind.Env{
		Context: ctx,
		Catalog: cat.With(c.localNames(st.scope)), User: cmp.Or(st.reader, c.user),
		Schema: st.scope.schema, Dialect: st.scope.dialect, Library: c.session.library(),
	}
}

// findRelation returns the one that a name means, if the user may know of it.
func (c *connection) findRelation(name syntax.Name) (catalog.Relation, error) {
	view, err := c.peek()
	if err != nil {
		return nil, err
	}
	defer view.Close()
	cat, err := c.session.engine.catalogs.Catalog(view)
	if err != nil {
		return nil, err
	}
	in := c.scope()
	cat = cat.With(c.localNames(in))
	r, err := cat.Find(c.user, cat.Qualify(in.schema, name.Schema, name.Name))
	if err != nil {
		return nil, sqlerr.Locate(err, name.Pos())
	}
	r = cat.Target(r)
	if !cat.Visible(c.user, r, "") {
		return nil, sqlerr.Locate(cat.Require(c.user, catalog.Select, r, ""), name.Pos())
	}
	return r, nil
}

func runExistsTable(x *execution, tree *syntax.ExistsTable) error {
	x.result.Command = "EXISTS TABLE"
	_, err := x.conn.findRelation(tree.Name)
	return err
}

// EnumOf tells whether an OID is that of an enumerated type, or of its arrays.
func (s *Session) EnumOf(oid uint32) (isLabel, isArray bool) {
	cat, err := s.connections.nearest().catalog()
	if err != nil { // the statement meets it again
		return false, false
	}
	for _, d := range cat.Domains() {
		if d.Enum && (oid == d.ID.OID() || oid == d.ArrayOID()) {
			return oid == d.ID.OID(), oid == d.ArrayOID()
		}
	}
	return false, false
}

package session

import (
	"cmp"
	"context"
	"crypto/rand"
	"strings"

	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/ddl"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// local is the tables that only one connection has.
type local struct {
	tempSchema  string   // "" until it makes a temporary table
	untilCommit []string // the temporary tables that end with the transaction

	// names is the above and the result tables, as statements of a mode see them.
	names     *catalog.Local
	namesMode *dialect.Dialect // nil if names is out of date
}

// localNames returns the same pointer for as long as the names mean the same, or nil if there are none.
func (s *Session) localNames(mode *dialect.Dialect) *catalog.Local {
	c := cmp.Or(s.connection, s.first)
	if c.namesMode == mode {
		return c.names
	}
	virtuals := make(map[catalog.QualifiedName]*catalog.Virtual)
	for _, v := range s.engine.systemTables(mode) {
		virtuals[v.QualifiedName] = v
	}
	for name, open := range c.cursors {
		if open.isTable && open.rows != nil {
			virtuals[catalog.QualifiedName{Name: name}] = open.asTable(name)
		}
	}
	if c.names, c.namesMode = nil, mode; len(virtuals) > 0 || c.tempSchema != "" {
		c.names = &catalog.Local{TempSchema: c.tempSchema, QualifiedTemp: mode.QualifiedTemp, Virtuals: virtuals, SystemSchema: mode.SystemSchema}
	}
	return c.names
}

// Relation returns the one that a name means, if the user may know of it.
func (s *Session) Relation(name syntax.Name) (catalog.Relation, error) {
	if s.connection == nil {
		return nil, errNoConnection
	}
	return s.findRelation(name)
}

func (s *Session) findRelation(name syntax.Name) (catalog.Relation, error) {
	view, err := s.peek()
	if err != nil {
		return nil, err
	}
	defer view.Close()
	cat, err := s.engine.catalogs.Catalog(view)
	if err != nil {
		return nil, err
	}
	cat = cat.With(s.localNames(s.dialect))
	r, err := cat.Find(s.user, cat.Qualify(s.schema, name.Schema, name.Name))
	if err != nil {
		return nil, sqlerr.Locate(err, name.Pos())
	}
	r = cat.Target(r)
	if !cat.Visible(s.user, r, "") {
		return nil, sqlerr.Locate(cat.Require(s.user, catalog.Select, r, ""), name.Pos())
	}
	return r, nil
}

// temporary makes a table in a transaction of its own, which leaves the connection's open.
func (x *execution) temporary(tree *syntax.Temporary) error {
	if err := x.checkWritable("a definition"); err != nil {
		return err
	}
	if x.tx != nil && x.isolation() != nucleus.ReadCommitted {
		return sqlerr.New(sqlerr.ActiveTransaction, "the transaction reads a snapshot, which would lack the new table").WithHint("create it before the first query")
	}
	if x.tempSchema == "" {
		if err := x.engine.sweep(x.ctx, x.store); err != nil {
			return err
		}
		x.tempSchema, x.namesMode = "temp "+strings.ToLower(rand.Text()), nil
	}
	name, env := syntax.Name{At: tree.Name.At, Schema: x.tempSchema, Name: tree.Name.Name}, x.ddlEnv()
	env.Temporary, env.Execute = true, nil
	outcome, err := defineApart(x.ctx, x.store, env, tree.Create(name))
	if x.result.Command, x.result.warnings = outcome.Command, append(x.result.warnings, outcome.Warnings...); err != nil {
		return err
	}
	if tree.Rows != nil {
		if err = x.runPart(tree.Fill(name)); err != nil && x.tx == nil {
			x.dropTemporary(syntax.TableObject, name)
			return err
		}
	}
	if tree.UntilCommit || err != nil { // the transaction is using the table, which cannot be dropped yet
		x.untilCommit = append(x.untilCommit, name.Name)
	}
	return err
}

func defineApart(ctx context.Context, store *nucleus.Nucleus, env ddl.Env, tree syntax.Definition) (outcome ddl.Result, err error) {
	err = store.Update(ctx, func(tx *nucleus.Tx) error {
		env.Tx = tx
		outcome, err = ddl.Run(ctx, env, tree)
		return err
	})
	return outcome, err
}

func (e *engine) drop(ctx context.Context, store *nucleus.Nucleus, kind syntax.ObjectKind, name syntax.Name) error {
	env := ddl.Env{Catalogs: e.catalogs, User: catalog.DBA, Login: catalog.DBA, Dialect: dialect.Inverta}
	_, err := defineApart(ctx, store, env, &syntax.Drop{Kind: kind, IfExists: true, Names: []syntax.Name{name}, Cascade: true})
	return err
}

// dropTemporary has nobody to report to. What it fails to drop, the next process sweeps away.
func (s *Session) dropTemporary(kind syntax.ObjectKind, name syntax.Name) {
	_ = s.engine.drop(context.Background(), s.store, kind, name)
}

// sweep drops, before the first temporary table is made, those that an earlier process has left.
func (e *engine) sweep(ctx context.Context, store *nucleus.Nucleus) error {
	e.sweeping.Lock()
	defer e.sweeping.Unlock()
	if e.swept {
		return nil
	}
	cat, err := Catalog(store)
	if err != nil {
		return err
	}
	for _, schema := range cat.Schemas() {
		if !schema.Temporary {
			continue
		}
		if err := e.drop(ctx, store, syntax.SchemaObject, syntax.Name{Name: schema.Name}); err != nil {
			return err
		}
	}
	e.swept = true
	return nil
}

package session

import (
	"context"
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// checkDeferred checks the constraints that are no longer put off or, with all, every one.
func (c *connection) checkDeferred(ctx context.Context, all bool) error {
	newEnv := func() *expr.Env { return expr.NewEnv(ctx, expr.Session{Dialect: dialect.Inverta, User: c.user}, nil) }
	return c.work.deferred.Check(newEnv, c.work.tx, c.session.engine.catalogs, all)
}

func runSetConstraints(x *execution, tree *syntax.SetConstraints) error {
	c := x.conn
	x.result.Command = "SET CONSTRAINTS"
	constraints, err := constraintsNamed(x, tree)
	if err != nil {
		return err
	}
	if c.autocommits() {
		x.warn(sqlerr.NoActiveTransaction, "SET CONSTRAINTS has no effect outside a transaction; use BEGIN first")
		return nil
	}
	before := c.work.deferred
	c.work.deferred.Set(constraints, tree.Deferred)
	if err := c.checkDeferred(x.ctx, false); err != nil {
		c.work.deferred = before
		return err
	}
	return nil
}

// constraintsNamed returns for each name all constraints that have it in the first schema that has any.
func constraintsNamed(x *execution, tree *syntax.SetConstraints) (ids []catalog.ID, err error) {
	if tree.Names == nil {
		return []catalog.ID{0}, nil
	}
	cat, err := x.conn.catalog()
	if err != nil {
		return nil, err
	}
	cat = cat.With(x.conn.localNames(x.statement.scope))
	for _, name := range tree.Names {
		var found []*catalog.Constraint
		for _, schema := range append(cat.SearchPath(x.statement.scope.schema, name.Schema), x.conn.temporary.schema) {
			if found == nil {
				found = constraintsIn(cat, schema, name.Name)
			}
		}
		if found == nil {
			return nil, sqlerr.New(sqlerr.UndefinedObject, "there is no constraint %s", name).At(name.Pos())
		}
		for _, k := range found {
			if tree.Deferred && !k.Deferrable {
				return nil, sqlerr.New(sqlerr.WrongObjectType, "constraint %s is not DEFERRABLE", name).At(name.Pos())
			}
			ids = append(ids, k.ID)
		}
	}
	return ids, nil
}

func constraintsIn(cat *catalog.Catalog, schema, name string) (found []*catalog.Constraint) {
	for _, cluster := range cat.Clusters() {
		for _, t := range cluster.Tables {
			if k := t.Constraint(name); k != nil && t.Schema == schema {
				found = append(found, k)
			}
		}
	}
	return found
}

// changesTypes reports whether a definition may make the keys that wait for their checks meaningless.
func changesTypes(tree syntax.Definition) bool {
	s, is := tree.(*syntax.AlterTable)
	return is && slices.ContainsFunc(s.Changes, func(change syntax.Alteration) bool {
		_, is := change.(*syntax.AlterType)
		return is
	})
}

package ddl

import (
	"cmp"
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// procedures runs the statements about procedures and access modules.
type procedures struct {
	work    *workspace
	names   *resolver
	access  *authority
	domains *domains
}

// procedure is for the DBA, since it lets SQL run Go code.
func (pr *procedures) procedure(s *syntax.Procedure) (err error) {
	if err := pr.access.requireDBA(s, "define a procedure"); err != nil {
		return err
	}
	v := catalog.View{ManyRows: s.ManyRows}
	if s.Alter {
		found, err := pr.names.find(syntax.Object{Kind: syntax.ProcedureObject, Name: s.Name})
		if err != nil {
			return err
		}
		v = *found.stored.(*catalog.View)
	} else if v.Heading, err = pr.access.claim(s.Name); err != nil {
		return err
	}
	v.External, v.Columns = cmp.Or(s.External, v.External), slices.Clip(v.Columns)
	if v.External == "" {
		return failAt(s.Name, sqlerr.InvalidName, "the external name is empty")
	}
	for _, def := range s.Parameters {
		if def, err = pr.domains.expandDomain(def); err != nil {
			return err
		}
		c := &catalog.Column{Name: def.Name, Type: def.Type, Spelling: pr.access.mode.spelling(def)}
		switch {
		case v.Column(c.Name) != nil:
			err = duplicateColumn(def.Ident)
		case def.Constraints != nil || def.Indexes != nil || def.Null == syntax.NotNull || def.Default != nil && def.Default.Adabas:
			err = failAt(def, sqlerr.InvalidColumnDefinition, "a parameter has only a type and a default")
		case def.Default != nil:
			err = pr.domains.setDefaultExpr(c, def.Default)
		}
		v.Columns = append(v.Columns, c)
		if err != nil {
			return err
		}
	}
	return pr.work.put(&v)
}

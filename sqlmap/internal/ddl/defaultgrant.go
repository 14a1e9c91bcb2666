package ddl

import (
	"slices"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// alterDefaults runs ALTER DEFAULT PRIVILEGES.
func (gs *grants) alterDefaults(s *syntax.DefaultPrivileges) error {
	wanted, err := gs.defaultsNamed(s)
	if err != nil {
		return err
	}
	return each(wanted, func(g catalog.DefaultGrant) error {
		stored := gs.work.cat.DefaultGrants()
		at := slices.IndexFunc(stored, func(old *catalog.DefaultGrant) bool {
			same := g
			same.ID, same.Grantable = old.ID, old.Grantable
			return same == *old
		})
		if at >= 0 {
			g = *stored[at]
		}
		switch {
		case !s.Grant.Revoke:
			g.Grantable = g.Grantable || s.Grant.GrantOption
		case at < 0:
			return nil
		case s.Grant.GrantOption:
			g.Grantable = false
		default:
			if err := gs.work.remove(&g); err != nil {
				return err
			}
			return gs.work.reload()
		}
		return gs.work.store(&g)
	})
}

// defaultsNamed returns one default grant for each owner, schema, privilege and grantee of a statement.
func (gs *grants) defaultsNamed(s *syntax.DefaultPrivileges) (all []catalog.DefaultGrant, err error) {
	privileges, err := defaultPrivileges(s.Grant)
	if err != nil {
		return nil, err
	}
	schemas := []catalog.ID{0}
	for i, name := range s.Schemas {
		if err := gs.access.provideShared(name.Name); err != nil {
			return nil, err
		}
		if gs.work.cat.Schema(name.Name) == nil {
			return nil, noSchema(name, name.Name)
		}
		schemas = append(schemas[:i], gs.work.cat.SchemaID(name.Name))
	}
	owners := s.Owners
	if owners == nil {
		owners = []syntax.Ident{{Name: gs.access.user}}
	}
	for _, owner := range owners {
		if err := gs.access.requireMember(owner, owner.Name); err != nil {
			return nil, err
		}
		for _, grantee := range s.Grant.Grantees {
			if err := gs.checkGrantee(s.Grant, grantee); err != nil {
				return nil, err
			}
			g := catalog.DefaultGrant{Owner: gs.work.cat.GranteeID(owner.Name), Grantee: gs.work.cat.GranteeID(grantee.Name), Sequences: s.Grant.Sequences}
			for _, g.Schema = range schemas {
				for _, g.Privilege = range privileges {
					all = append(all, g)
				}
			}
		}
	}
	return all, nil
}

func defaultPrivileges(s *syntax.Grant) (named []catalog.Privilege, err error) {
	offered := catalog.Privileges
	if s.Sequences {
		offered = catalog.SequencePrivileges
	}
	if s.Privileges == nil {
		return offered, nil
	}
	for _, written := range s.Privileges {
		p := catalog.Privilege(strings.ToUpper(written.Name))
		if !slices.Contains(offered, p) || written.Columns != nil {
			return nil, failAt(written, sqlerr.InvalidGrantOperation, "this %s privilege cannot be a default here", p)
		}
		named = append(named, p)
	}
	return named, nil
}

// applyDefaults gives the default grants on the relations that a statement has made.
func (gs *grants) applyDefaults() error {
	if len(gs.work.cat.DefaultGrants()) == 0 {
		return nil
	}
	if err := gs.work.reload(); err != nil {
		return err
	}
	cat, found := gs.work.cat, gs.work.edit.Found()
	known := headingsByID(found)
	return each(gs.work.grantables(), func(relation catalog.Relation) error {
		h, kind := relation.Head(), gs.work.kindOf(relation)
		if known[h.ID] != nil || found.Exists(h.ID) || !cat.IsShared(h.QualifiedName) || kind == syntax.SynonymObject {
			return nil
		}
		if t, is := relation.(*catalog.Table); is && t.Cluster.Origin == catalog.Generated {
			return nil // it shows again, now that a description has gone
		}
		all := rightsOf(h, cat.Grants(relation))
		for _, g := range cat.DefaultGrants() {
			v, isView := relation.(*catalog.View)
			ofMaker := g.Owner == cat.GranteeID(h.Owner) || g.Owner == cat.GranteeID(gs.access.user) && cat.Controls(gs.access.user, h.Owner)
			grantor := cat.GranteeName(g.Owner)
			if !ofMaker || g.Schema != 0 && g.Schema != cat.SchemaID(h.Schema) || g.Sequences != (kind == syntax.SequenceObject) ||
				isView && !v.Offers(g.Privilege) || !cat.IsSource(grantor, g.Privilege, relation) {
				continue
			}
			for _, column := range scope(h, g.Privilege) {
				if key := (right{grantor, cat.GranteeName(g.Grantee), g.Privilege, column}); key.grantee != h.Owner {
					all[key] = all[key] || g.Grantable
				}
			}
		}
		return gs.work.setGrants(h.ID, all.grants(h))
	})
}

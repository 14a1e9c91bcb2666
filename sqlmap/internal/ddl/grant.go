package ddl

import (
	"slices"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// request is one privilege of a GRANT or REVOKE, on one relation.
type request struct {
	at        syntax.Node
	privilege catalog.Privilege
	columns   []string // the scope of the privilege, unless columns were named
	all       bool     // it is part of ALL PRIVILEGES or ALL TABLES, which take what they can
}

// grants runs GRANT and REVOKE of the privileges on rows.
type grants struct {
	work    *workspace
	names   *resolver
	access  *authority
	report  *report
	mode    mode
	remover *remover
	views   *views
}

// eachRelation calls f with the rights on each relation of the statement and
// what is asked of them, and stores the rights as f leaves them.
func (gs *grants) eachRelation(s *syntax.Grant, f func(catalog.Relation, rights, []request) error) error {
	if err := each(s.Grantees, func(grantee syntax.Ident) error { return gs.checkGrantee(s, grantee) }); err != nil {
		return err
	}
	names, err := gs.objects(s)
	if err != nil {
		return err
	}
	return each(names, func(name syntax.Name) error {
		if s.Schemas != nil && gs.work.cat.Relation(qualified(name)) == nil {
			return nil // a REVOKE has dropped the view
		}
		relation, err := gs.names.relation(name, false)
		if err != nil {
			return err
		}
		relation = gs.work.cat.Target(relation)
		h := relation.Head()
		if _, virtual := relation.(*catalog.Virtual); virtual {
			return failAt(name, sqlerr.InvalidGrantOperation, "the privileges on the system view %s are fixed", h.QualifiedName)
		}
		if _, is := relation.(*catalog.Sequence); s.Sequences && !is {
			return failAt(name, sqlerr.WrongObjectType, "%s is not a sequence", h.QualifiedName)
		}
		toOwner := func(grantee syntax.Ident) bool { return grantee.Name == h.Owner }
		if !s.Revoke && gs.mode.KeepsToManual() && slices.ContainsFunc(s.Grantees, toOwner) {
			gs.report.warn(sqlerr.Warning, "a GRANT to %s, who owns %s, has no effect", h.Owner, h.QualifiedName)
		}
		requests, err := gs.requests(s, relation)
		if err != nil {
			return err
		}
		all := rightsOf(h, gs.work.cat.Grants(relation))
		if err := f(relation, all, requests); err != nil {
			return err
		}
		if err := gs.work.setGrants(h.ID, all.grants(h)); err != nil {
			return err
		}
		if s.Revoke {
			return gs.settle(name, h.QualifiedName, gs.mode.revokeCascades(s))
		}
		return gs.work.reload()
	})
}

func (gs *grants) checkGrantee(s *syntax.Grant, grantee syntax.Ident) error {
	switch {
	case grantee.Name != catalog.Public && gs.work.cat.User(grantee.Name) == nil:
		return noUser(grantee, grantee.Name)
	case grantee.Name == catalog.Public && s.GrantOption && !s.Revoke && !gs.mode.PublicMayGrant:
		return failAt(grantee, sqlerr.InvalidGrantOperation, "the grant option can be given only to users, not to PUBLIC")
	}
	return nil
}

// objects returns the names that a statement lists, or those of all that its schemas have now.
func (gs *grants) objects(s *syntax.Grant) ([]syntax.Name, error) {
	names := s.Tables
	for _, schema := range s.Schemas {
		if err := gs.access.provideShared(schema.Name); err != nil {
			return nil, err
		}
		if found := gs.work.cat.Schema(schema.Name); found == nil {
			return nil, noSchema(schema, schema.Name)
		}
		for _, relation := range gs.work.grantables() {
			kind, h := gs.work.kindOf(relation), relation.Head()
			if h.Schema == schema.Name && (kind == syntax.SequenceObject) == s.Sequences && kind != syntax.SynonymObject && kind != syntax.ProcedureObject {
				names = append(names, syntax.Name{At: schema.At, Schema: h.Schema, Name: h.Name})
			}
		}
	}
	return names, nil
}

// grantor returns in whose name the user grants and revokes on a relation: the
// user's own, or that of a role whose privileges the user inherits.
func (gs *grants) grantor(relation catalog.Relation) string {
	cat, user := gs.work.cat, gs.access.user
	if owner := relation.Head().Owner; user != catalog.DBA && cat.Inherits(user, owner) {
		return owner
	}
	grantor := user
	for _, g := range cat.Grants(relation) {
		switch {
		case !g.Grantable || user == catalog.DBA:
		case g.Grantee == user:
			return user
		case cat.Inherits(user, g.Grantee):
			grantor = g.Grantee
		}
	}
	return grantor
}

func (gs *grants) requests(s *syntax.Grant, relation catalog.Relation) ([]request, error) {
	var requests []request
	h := relation.Head()
	if len(s.Privileges) == 0 {
		for _, p := range catalog.PrivilegesOn(relation) {
			requests = append(requests, request{at: s, privilege: p, columns: scope(h, p), all: true})
		}
	}
	for _, named := range s.Privileges {
		p := catalog.Privilege(strings.ToUpper(named.Name))
		if !slices.Contains(catalog.PrivilegesOn(relation), p) {
			return nil, failAt(named, sqlerr.InvalidGrantOperation, "%s has no %s privilege", h.QualifiedName, p)
		}
		q := request{at: named, privilege: p, columns: scope(h, p), all: s.Schemas != nil}
		if len(named.Columns) > 0 {
			q.columns = syntax.Names(named.Columns)
			_, err := columns(h, named.Columns)
			if p == catalog.Delete {
				err = failAt(named, sqlerr.InvalidGrantOperation, "the DELETE privilege is for whole rows, not columns")
			} else if err == nil && p != catalog.Update {
				err = gs.mode.lifted(named, "a column list for a privilege other than UPDATE")
			}
			if err != nil {
				return nil, err
			}
		}
		requests = append(requests, q)
	}
	return requests, nil
}

func (gs *grants) grant(s *syntax.Grant) error {
	return gs.eachRelation(s, func(relation catalog.Relation, all rights, requests []request) error {
		granted := false
		for _, q := range requests {
			columns, err := gs.grantableColumns(relation, q)
			if err != nil && !q.all {
				return err
			}
			granted = granted || len(columns) > 0
			for _, grantee := range s.Grantees {
				if err := gs.give(all, relation, grantee, q.privilege, columns, s.GrantOption); err != nil {
					return err
				}
			}
		}
		if _, isView := relation.(*catalog.View); !granted && (s.Schemas == nil || !isView) {
			gs.report.warn(sqlerr.PrivilegeNotGranted, "user %s has no privilege on %s to grant", gs.access.user, relation.Head().QualifiedName)
		}
		return nil
	})
}

// grantableColumns returns the columns of a request that the user may grant. A
// request for the whole relation gives what there is; one for columns needs all.
func (gs *grants) grantableColumns(relation catalog.Relation, q request) ([]string, error) {
	name := relation.Head().QualifiedName
	if v, ok := relation.(*catalog.View); ok && !v.Offers(q.privilege) {
		return nil, failAt(q.at, sqlerr.InvalidGrantOperation, "view %s has no %s privilege", name, q.privilege)
	}
	columns := slices.DeleteFunc(slices.Clone(q.columns), func(column string) bool { return !gs.work.cat.MayGrant(gs.access.user, q.privilege, relation, column) })
	if len(columns) == 0 || q.columns[0] != "" && len(columns) < len(q.columns) {
		return nil, failAt(q.at, sqlerr.InsufficientPrivilege, "user %s may not grant this %s privilege on %s", gs.access.user, q.privilege, name).
			WithHint("that needs it WITH GRANT OPTION; for a view of one's own, on all that the view uses")
	}
	return columns, nil
}

func (gs *grants) give(all rights, relation catalog.Relation, grantee syntax.Ident, p catalog.Privilege, columns []string, grantable bool) error {
	grantor := gs.grantor(relation)
	if grantee.Name == grantor || grantee.Name == relation.Head().Owner {
		return nil // they have it
	}
	for key := range all {
		if key.grantee == grantee.Name && key.privilege == p && key.grantor != grantor && slices.Contains(columns, key.column) {
			if err := gs.mode.lifted(grantee, "granting a privilege that another user has granted already"); err != nil {
				return err
			}
		}
	}
	for _, column := range columns {
		key := right{grantor, grantee.Name, p, column}
		all[key] = all[key] || grantable
	}
	return nil
}

func (gs *grants) revoke(s *syntax.Grant) error {
	if s.Cascade {
		if err := gs.mode.lifted(s, "REVOKE with CASCADE"); err != nil {
			return err
		}
	}
	return gs.eachRelation(s, func(relation catalog.Relation, all rights, requests []request) error {
		h := relation.Head()
		return each(s.Grantees, func(grantee syntax.Ident) error {
			if own := grantee.Name == gs.access.user || grantee.Name == h.Owner; own && s.Schemas != nil {
				return nil
			} else if own {
				return failAt(grantee, sqlerr.InvalidGrantOperation, "privileges cannot be revoked from oneself, or from the owner")
			}
			revoked := false
			for _, q := range requests {
				taken, foreign := gs.take(all, relation, grantee.Name, q, s.GrantOption)
				if !taken && !q.all && (foreign || !gs.work.cat.Visible(gs.access.user, relation, "")) {
					return failAt(q.at, sqlerr.InsufficientPrivilege, "only the owner of %s, or whoever granted a privilege, may revoke it", h.QualifiedName)
				}
				revoked = revoked || taken
			}
			if !revoked && (s.Schemas == nil || !gs.access.controls(h.Owner)) {
				gs.report.warn(sqlerr.PrivilegeNotRevoked, "%s has no such privilege on %s to revoke", grantee.Name, h.QualifiedName)
			}
			return nil
		})
	})
}

// take removes the rights of a request that the user may revoke, or only their
// grant option. It reports whether there were any, and whether there are others.
func (gs *grants) take(all rights, relation catalog.Relation, grantee string, q request, onlyOption bool) (taken, foreign bool) {
	grantor := gs.grantor(relation)
	for key := range all {
		switch {
		case key.grantee != grantee || key.privilege != q.privilege || !slices.Contains(q.columns, key.column):
		case key.grantor != grantor && !catalog.Controls(grantor, relation.Head().Owner):
			foreign = true
		case onlyOption:
			taken, all[key] = taken || all[key], false
		default:
			taken = true
			delete(all, key)
		}
	}
	return taken, foreign
}

// revokeCascades reports whether a REVOKE also takes what depends on its privileges.
func (m mode) revokeCascades(s *syntax.Grant) bool {
	byDefault := m.RevokeCascades || s.WithDefinitions
	return s.Cascade || byDefault && !s.Restrict
}

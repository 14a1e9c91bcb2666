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
	all       bool     // it is part of ALL PRIVILEGES, which takes what it can
}

// grants runs GRANT and REVOKE of the privileges on rows.
type grants struct {
	work    *workspace
	names   *resolver
	access  *authority
	report  *report
	mode    mode
	remover *remover
}

// eachRelation calls f with the rights on each relation of the statement and
// what is asked of them, and stores the rights as f leaves them.
func (gs *grants) eachRelation(s *syntax.Grant, f func(catalog.Relation, rights, []request) error) error {
	for _, grantee := range s.Grantees {
		if grantee.Name != catalog.Public && gs.work.cat.User(grantee.Name) == nil {
			return noUser(grantee, grantee.Name)
		}
	}
	return each(s.Tables, func(name syntax.Name) error {
		relation, err := gs.names.relation(name, false)
		if err != nil {
			return err
		}
		relation = gs.work.cat.Target(relation)
		h := relation.Head()
		if _, virtual := relation.(*catalog.Virtual); virtual {
			return failAt(name, sqlerr.InvalidGrantOperation, "the privileges on the system view %s are fixed", h.QualifiedName)
		}
		requests, err := gs.requests(s, h)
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

func (gs *grants) requests(s *syntax.Grant, h *catalog.Heading) ([]request, error) {
	var requests []request
	if len(s.Privileges) == 0 {
		for _, p := range catalog.Privileges {
			requests = append(requests, request{at: s, privilege: p, columns: scope(h, p), all: true})
		}
	}
	for _, named := range s.Privileges {
		p := catalog.Privilege(strings.ToUpper(named.Name))
		q := request{at: named, privilege: p, columns: scope(h, p)}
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
	for _, grantee := range s.Grantees {
		if grantee.Name == catalog.Public && s.GrantOption {
			return failAt(grantee, sqlerr.InvalidGrantOperation, "the grant option can be given only to users, not to PUBLIC")
		}
	}
	return gs.eachRelation(s, func(relation catalog.Relation, all rights, requests []request) error {
		granted := false
		for _, q := range requests {
			columns, err := gs.grantableColumns(relation, q)
			if err != nil && !q.all {
				return err
			}
			granted = granted || len(columns) > 0
			for _, grantee := range s.Grantees {
				if err := gs.give(all, relation.Head(), grantee, q.privilege, columns, s.GrantOption); err != nil {
					return err
				}
			}
		}
		if !granted {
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

func (gs *grants) give(all rights, h *catalog.Heading, grantee syntax.Ident, p catalog.Privilege, columns []string, grantable bool) error {
	if grantee.Name == gs.access.user || grantee.Name == h.Owner {
		return nil // they have it
	}
	for key := range all {
		if key.grantee == grantee.Name && key.privilege == p && key.grantor != gs.access.user && slices.Contains(columns, key.column) {
			if err := gs.mode.lifted(grantee, "granting a privilege that another user has granted already"); err != nil {
				return err
			}
		}
	}
	for _, column := range columns {
		key := right{gs.access.user, grantee.Name, p, column}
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
			if grantee.Name == gs.access.user || grantee.Name == h.Owner {
				return failAt(grantee, sqlerr.InvalidGrantOperation, "privileges cannot be revoked from oneself, or from the owner")
			}
			revoked := false
			for _, q := range requests {
				taken, foreign := gs.take(all, h, grantee.Name, q, s.GrantOption)
				if !taken && !q.all && (foreign || !gs.work.cat.Visible(gs.access.user, relation, "")) {
					return failAt(q.at, sqlerr.InsufficientPrivilege, "only the owner of %s, or whoever granted a privilege, may revoke it", h.QualifiedName)
				}
				revoked = revoked || taken
			}
			if !revoked {
				gs.report.warn(sqlerr.PrivilegeNotRevoked, "%s has no such privilege on %s to revoke", grantee.Name, h.QualifiedName)
			}
			return nil
		})
	})
}

// take removes the rights of a request that the user may revoke, or only their
// grant option. It reports whether there were any, and whether there are others.
func (gs *grants) take(all rights, h *catalog.Heading, grantee string, q request, onlyOption bool) (taken, foreign bool) {
	for key := range all {
		switch {
		case key.grantee != grantee || key.privilege != q.privilege || !slices.Contains(q.columns, key.column):
		case key.grantor != gs.access.user && !catalog.Controls(gs.access.user, h.Owner):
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

package pgcatalog

import (
	"slices"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// inquiry asks whether a user has one privilege.
type inquiry struct {
	*asker
	user      string
	object    []types.Value // the arguments that name it
	privilege string
	toGrant   bool // WITH GRANT OPTION, or WITH ADMIN OPTION
}

// inquiryFunction defines a function that takes a user or none, some arguments for an
// object, and a list of privileges. Any of them will do. The answer is NULL if has gives that.
func inquiryFunction(objectParams, privileges string, has func(inquiry) types.Value) []signature {
	return define(objectParams+"oO", types.BooleanType, func(c *call) types.Value {
		last := len(c.args) - 1
		q := inquiry{asker: c.asker, user: c.User, object: c.args[last-len(objectParams) : last]}
		if last > len(objectParams) {
			q.user = c.userGiven(c.args[0])
		}
		answer := truth(false)
		for written := range strings.SplitSeq(c.args[last].Text(), ",") {
			var option string
			q.privilege, option, q.toGrant = strings.Cut(strings.ToUpper(strings.TrimSpace(written)), " WITH ")
			if !slices.Contains(strings.Fields(privileges), q.privilege) || q.toGrant && option != "GRANT OPTION" && option != "ADMIN OPTION" {
				return c.fail(sqlerr.New(sqlerr.InvalidParameterValue, "%q is none of the privileges %s", strings.TrimSpace(written), privileges))
			}
			if !answer.Bool() {
				answer = has(q)
			}
		}
		return answer
	})
}

// userWithOID returns a user, or nil.
func (a *asker) userWithOID(oid types.Value) *catalog.User {
	for _, u := range a.Catalog.Users() {
		if int64(u.ID.OID()) == oid.Int() {
			return u
		}
	}
	return nil
}

// userGiven returns the name for a name or an OID. An unknown OID has what PUBLIC has.
func (a *asker) userGiven(v types.Value) string {
	if !v.Kind().IsText() {
		if u := a.userWithOID(v); u != nil {
			return u.Name
		}
		return catalog.Public
	}
	if v.Text() != catalog.Public && a.Catalog.User(v.Text()) == nil {
		a.fail(sqlerr.New(sqlerr.UndefinedObject, "there is no role %s", v.Text()))
	}
	return v.Text()
}

// mayLearn reports whether the asker may know what the user can do with a relation.
// Only its owner learns what others were granted.
func (q inquiry) mayLearn(k *class) bool {
	if q.user == q.User {
		return true
	}
	_, isSystem := k.relation.(*catalog.Virtual)
	noSecret := isSystem || q.user == catalog.DBA || q.user == catalog.Public
	return q.sees(k) && (noSecret || q.controls(k.owner()) || q.Catalog.IsMember(q.User, q.user))
}

// onRelation answers for a column or, if that is empty, for any.
func (q inquiry) onRelation(k *class, column string) bool {
	p, r := catalog.Privilege(q.privilege), q.Catalog.Target(k.relation)
	_, isSystem := r.(*catalog.Virtual)
	switch {
	case !q.mayLearn(k):
		return false
	case q.toGrant && !isSystem:
		return q.Catalog.MayGrant(q.user, p, r, column)
	}
	return q.Catalog.Granted(q.user, p, r, column)
}

func hasOnAnyColumn(q inquiry) types.Value {
	k := q.classGiven(q.object[0])
	if k == nil {
		return types.Null
	}
	return truth(q.onRelation(k, ""))
}

func hasOnTable(q inquiry) types.Value {
	k := q.classGiven(q.object[0])
	if k == nil {
		return types.Null
	}
	lacks := func(c *catalog.Column) bool { return !q.onRelation(k, c.Name) }
	return truth(q.onRelation(k, "") && (q.Catalog.Controls(q.user, k.owner()) || !slices.ContainsFunc(k.columns, lacks)))
}

func hasOnColumn(q inquiry) types.Value {
	k, column := q.classGiven(q.object[0]), q.object[1]
	if k == nil {
		return types.Null
	}
	position := int(column.Int())
	if column.Kind().IsText() {
		position = k.position(column.Text())
	}
	switch {
	case position >= 1 && position <= len(k.columns):
		return truth(q.onRelation(k, k.columns[position-1].Name))
	case !column.Kind().IsText():
		return types.Null
	case !q.controls(k.owner()): // as for a column that is hidden
		return truth(false)
	}
	return q.fail(sqlerr.New(sqlerr.UndefinedColumn, "%s has no column %q", k.QualifiedName, column.Text()))
}

// hasPermit reports whether the user was granted the privilege on a schema or the
// store or, if it is open, has it as everyone does.
func (q inquiry) hasPermit(subject catalog.ID, open bool) bool {
	privilege := catalog.DefinitionPrivilege(q.privilege)
	if q.privilege == "TEMP" {
		privilege = catalog.MayTemp
	}
	permitted, grantable := q.Catalog.Permitted(q.user, privilege, subject)
	return grantable || !q.toGrant && (permitted || open && q.Catalog.Admits(q.user, privilege, subject))
}

func hasOnDatabase(q inquiry) types.Value {
	return truth(q.user == catalog.DBA || q.hasPermit(catalog.StoreID, q.privilege != "CREATE"))
}

func hasOnSchema(q inquiry) types.Value {
	given := q.object[0]
	for _, s := range q.Catalog.Schemas() {
		if given.Kind().IsText() && given.Text() == s.Name || !given.Kind().IsText() && given.Int() == int64(s.ID.OID()) {
			owns := q.Catalog.Controls(q.user, s.Owner)
			if q.privilege == "USAGE" {
				return truth(owns || q.hasPermit(s.ID, true))
			}
			return truth(!s.System && (owns || q.hasPermit(s.ID, s.Shared)))
		}
	}
	if given.Kind().IsText() {
		return q.fail(sqlerr.New(sqlerr.InvalidSchemaName, "there is no schema %s", given.Text()))
	}
	return types.Null
}

func hasRole(q inquiry) types.Value {
	role := q.userGiven(q.object[0])
	switch u := q.Catalog.User(q.user); {
	case q.user == catalog.DBA:
		return truth(true)
	case u == nil:
		return truth(false)
	case q.toGrant:
		return truth(slices.ContainsFunc(u.MemberOf, func(m catalog.Membership) bool { return m.Role == role && m.Admin }))
	case q.privilege == "USAGE":
		return truth(q.Catalog.Inherits(q.user, role))
	}
	return truth(q.Catalog.IsMember(q.user, role))
}

func privilegeFunctions() library {
	const onColumns = "SELECT INSERT UPDATE REFERENCES"
	everyone := func(q inquiry) types.Value { return truth(!q.toGrant || q.user == catalog.DBA) }
	onlyDBA := func(q inquiry) types.Value { return truth(q.user == catalog.DBA) }
	return library{
		"has_table_privilege":                inquiryFunction("o", onColumns+" DELETE TRUNCATE TRIGGER RULE", hasOnTable),
		"has_any_column_privilege":           inquiryFunction("o", onColumns, hasOnAnyColumn),
		"has_column_privilege":               inquiryFunction("oo", onColumns, hasOnColumn),
		"has_sequence_privilege":             inquiryFunction("o", "USAGE SELECT UPDATE", hasOnAnyColumn),
		"has_schema_privilege":               inquiryFunction("o", "USAGE CREATE", hasOnSchema),
		"has_database_privilege":             inquiryFunction("o", "CONNECT CREATE TEMP TEMPORARY", hasOnDatabase),
		"has_function_privilege":             inquiryFunction("o", "EXECUTE", everyone),
		"has_language_privilege":             inquiryFunction("o", "USAGE", everyone),
		"has_type_privilege":                 inquiryFunction("o", "USAGE", everyone),
		"has_tablespace_privilege":           inquiryFunction("o", "CREATE", onlyDBA),
		"has_server_privilege":               inquiryFunction("o", "USAGE", onlyDBA),
		"has_foreign_data_wrapper_privilege": inquiryFunction("o", "USAGE", onlyDBA),
		"has_parameter_privilege":            inquiryFunction("o", "SET", everyone),
		"pg_has_role":                        inquiryFunction("o", "MEMBER USAGE", hasRole),
		"acldefault":                         define("tn", types.ArrayOf(types.ACLItem.Type()), aclDefault),
		"pg_get_userbyid": define("n", types.Name.Type(), func(c *call) types.Value {
			if u := c.userWithOID(c.args[0]); u != nil {
				return text(u.Name)
			}
			return text("unknown (OID=" + c.args[0].String() + ")")
		}),
	}
}

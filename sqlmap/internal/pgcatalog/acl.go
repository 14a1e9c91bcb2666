package pgcatalog

import (
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// An aclitem is written grantee=letters/grantor, with a star after each letter
// that may be passed on, and no grantee for PUBLIC.

// The privileges, in the order of their letters.
const privilegeLetters = "arwdDxtXUCTcsA"

var privilegeNames = []string{
	"INSERT", "SELECT", "UPDATE", "DELETE", "TRUNCATE", "REFERENCES", "TRIGGER", "EXECUTE", "USAGE", "CREATE", "TEMPORARY", "CONNECT", "SET", "ALTER SYSTEM",
}

// ownersLetters has, for each kind of object in acldefault, what its owner and everyone may do.
var ownersLetters = map[string][2]string{
	"c": {}, "r": {"arwdDxt"}, "s": {"rwU"}, "d": {"CTc", "Tc"}, "f": {"X", "X"}, "l": {"U", "U"}, "L": {"rw"},
	"n": {"UC"}, "p": {"sA"}, "t": {"C"}, "F": {"U"}, "S": {"U"}, "T": {"U", "U"},
}

// aclItem is what one grantor has given one grantee.
type aclItem struct {
	grantee, grantor string
	held, grantable  string // letters, in any order
}

type aclList []aclItem

func defaultACL(kind, owner string) (list aclList) {
	letters := ownersLetters[kind]
	if letters[1] != "" {
		list = append(list, aclItem{grantee: catalog.Public, grantor: owner, held: letters[1]})
	}
	if letters[0] != "" {
		list = append(list, aclItem{grantee: owner, grantor: owner, held: letters[0]})
	}
	return list
}

func (list aclList) with(g catalog.Grant) aclList {
	at := slices.IndexFunc(list, func(item aclItem) bool { return item.grantee == g.Grantee && item.grantor == g.Grantor })
	if at < 0 {
		at, list = len(list), append(list, aclItem{grantee: g.Grantee, grantor: g.Grantor})
	}
	letter := privilegeLetters[slices.Index(privilegeNames, string(g.Privilege)):][:1]
	list[at].held += letter
	if g.Grantable {
		list[at].grantable += letter
	}
	return list
}

func (list aclList) value() types.Value { return texts(mapped(list, aclItem.String)...) }

func (item aclItem) String() string {
	var written strings.Builder
	if item.grantee != catalog.Public {
		written.WriteString(quoteInACL(item.grantee))
	}
	written.WriteByte('=')
	for _, letter := range privilegeLetters {
		if strings.ContainsRune(item.held, letter) {
			written.WriteRune(letter)
		}
		if strings.ContainsRune(item.grantable, letter) {
			written.WriteByte('*')
		}
	}
	return written.String() + "/" + quoteInACL(item.grantor)
}

func quoteInACL(name string) string {
	isOdd := func(c rune) bool { return c != '_' && (c < '0' || c > '9') && (c|0x20 < 'a' || c|0x20 > 'z') }
	if strings.ContainsFunc(name, isOdd) {
		return `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
	}
	return name
}

// acl returns that of a relation or of one of its columns, or NULL if nothing was
// granted. A grant on all columns but some shows as one on each of the others.
func (a *asker) acl(k *class, column string) types.Value {
	grants := a.Catalog.Grants(k.relation)
	if len(grants) == 0 || k.isIndex() {
		return types.Null
	}
	var list aclList
	switch {
	case column != "":
	case k.isOfKind("S"):
		list = defaultACL("s", k.owner())
	default:
		list = defaultACL("r", k.owner())
	}
	granted := false
	for _, g := range grants {
		isWhole := g.Column == "" && len(g.Except) == 0
		concerns := a.controls(k.owner()) || g.Grantor == a.User || a.Catalog.Gives(g, a.User, g.Privilege)
		if !concerns || isWhole != (column == "") || !g.Covers(column) {
			continue
		}
		if g.Grantor == catalog.DBA { // what PostgreSQL's superuser grants counts as the owner's
			g.Grantor = k.owner()
		}
		list, granted = list.with(g), true
	}
	if !granted {
		return types.Null
	}
	return list.value()
}

func schemaACL(s *catalog.Schema) types.Value {
	if !s.Shared {
		return types.Null
	}
	return append(defaultACL("n", s.Owner), aclItem{grantee: catalog.Public, grantor: s.Owner, held: "UC"}).value()
}

func defaultACLs(a *asker) (rows []row) {
	type scope struct {
		owner, schema catalog.ID
		sequences     bool
	}
	var firsts []*catalog.DefaultGrant
	lists := map[scope]aclList{}
	for _, g := range a.Catalog.DefaultGrants() {
		in, owner := scope{g.Owner, g.Schema, g.Sequences}, a.Catalog.GranteeName(g.Owner)
		if !a.controls(owner) {
			continue
		}
		if lists[in] == nil {
			firsts = append(firsts, g)
			if g.Schema == 0 { // a list for all schemas takes the place of the default, and others add to it
				lists[in] = defaultACL(letter(g.Sequences, "s", "r").Text(), owner)
			}
		}
		lists[in] = lists[in].with(catalog.Grant{Grantor: owner, Grantee: a.Catalog.GranteeName(g.Grantee), Privilege: g.Privilege, Grantable: g.Grantable})
	}
	for _, g := range firsts {
		rows = append(rows, row{
			"oid": number(g.ID.OID()), "defaclrole": number(g.Owner.OID()), "defaclnamespace": number(g.Schema.OID()),
			"defaclobjtype": letter(g.Sequences, "S", "r"), "defaclacl": lists[scope{g.Owner, g.Schema, g.Sequences}].value(),
		})
	}
	return rows
}

var aclPattern = sync.OnceValue(func() *regexp.Regexp {
	const name = `("(?:[^"]|"")*"|\w*)`
	return regexp.MustCompile(`^` + name + `=((?:[` + privilegeLetters + `]\*?)*)/` + name + `$`)
})

// explodeACL returns a row of grantor, grantee, privilege and whether it may be passed on, for each letter.
func explodeACL(c *call) (rows [][]types.Value) {
	user := func(written string) types.Value {
		if name, _, valid := cutName(written); valid && written[0] == '"' {
			written = name
		}
		return c.userOID(written)
	}
	for _, item := range c.args[0].Elements() {
		parts := aclPattern().FindStringSubmatch(item.Text())
		if parts == nil {
			c.fail(sqlerr.New(sqlerr.InvalidTextRepresentation, "%s is not an aclitem such as ann=r/dba", item.SQL()))
			return nil
		}
		for i, letter := range privilegeLetters {
			if at := strings.IndexRune(parts[2], letter); at >= 0 {
				grantable := strings.HasPrefix(parts[2][at+1:], "*")
				rows = append(rows, []types.Value{user(parts[3]), user(parts[1]), text(privilegeNames[i]), truth(grantable)})
			}
		}
	}
	return rows
}

func aclDefault(c *call) types.Value {
	kind := c.args[0].Text()
	if _, known := ownersLetters[kind]; !known {
		return c.fail(sqlerr.New(sqlerr.InvalidParameterValue, "%q is no kind of object", kind))
	}
	owner := c.args[1].String()
	if u := c.userWithOID(c.args[1]); u != nil {
		owner = u.Name
	}
	return defaultACL(kind, owner).value()
}

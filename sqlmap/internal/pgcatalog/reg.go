package pgcatalog

import (
	"cmp"
	"slices"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// register is the objects that one of the reg types stands for.
type register struct {
	alias types.Alias
	// name is empty for an OID that stands for nothing, or for what the user may not know.
	name func(a *asker, oid uint32) string
	find func(a *asker, written string) (oid uint32, name string, err error)
}

// value returns the Reg for a name or an OID.
func (r register) value(a *asker, given types.Value) (types.Value, error) {
	if oid, is := givenOID(given); is {
		return types.NewReg(oid, r.name(a, oid)), nil
	}
	oid, name, err := r.find(a, given.Text())
	return types.NewReg(oid, name), err
}

var classRegister = register{
	alias: types.RegClass,
	name: func(a *asker, oid uint32) string {
		if k := a.class(number(oid)); k != nil {
			return a.nameOf(k)
		}
		return ""
	},
	find: func(a *asker, written string) (uint32, string, error) {
		k, err := a.findClass(written)
		if err != nil {
			return 0, "", err
		}
		return k.oid, a.nameOf(k), nil
	},
}

var typeRegister = register{
	alias: types.RegType,
	name: func(a *asker, oid uint32) string {
		if t := a.typeWithOID(oid); t != nil {
			return a.spellType(t, noModifier)
		}
		return ""
	},
	find: func(a *asker, written string) (uint32, string, error) {
		t := cmp.Or(findType(written), a.findDomain(written))
		if t == nil {
			return 0, "", sqlerr.New(sqlerr.UndefinedObject, "there is no type %s", written)
		}
		return t.oid, a.spellType(t, noModifier), nil
	},
}

// procedureRegister tells the functions of one name apart by their parameters.
var procedureRegister = register{
	alias: types.RegProcedure,
	name: func(_ *asker, oid uint32) string {
		if r := routineWithOID(number(oid)); r != nil {
			return r.signature()
		}
		return ""
	},
	find: func(_ *asker, written string) (uint32, string, error) {
		head, list, _ := strings.Cut(strings.TrimSuffix(strings.TrimSpace(written), ")"), "(")
		name, err := parseName(head)
		if err != nil {
			return 0, "", err
		}
		params := mapped(strings.FieldsFunc(list, func(c rune) bool { return c == ',' }), findType)
		for _, r := range routines().all {
			if r.name == name.Name && slices.Equal(r.params, params) {
				return r.oid, r.signature(), nil
			}
		}
		return 0, "", sqlerr.New(sqlerr.UndefinedFunction, "there is no function %s", written)
	},
}

// named is an object that has nothing but a name and a number.
type named struct {
	oid  uint32
	name string
}

// listRegister makes a register of objects that are in no schema but pg_catalog.
func listRegister(alias types.Alias, noun string, missing sqlerr.State, list func(*asker) []named) register {
	return register{
		alias: alias,
		name: func(a *asker, oid uint32) string {
			all := list(a)
			if at := slices.IndexFunc(all, func(o named) bool { return o.oid == oid }); at >= 0 {
				return quote(all[at].name)
			}
			return ""
		},
		find: func(a *asker, written string) (uint32, string, error) {
			name, err := parseName(written)
			if err != nil {
				return 0, "", err
			}
			for _, o := range list(a) {
				if o.name == name.Name && (name.Schema == "" || name.Schema == Schema) {
					return o.oid, quote(o.name), nil
				}
			}
			return 0, "", sqlerr.New(missing, "there is no %s %s", noun, written)
		},
	}
}

func (a *asker) schemaNames() []named {
	return mapped(a.Catalog.Schemas(), func(s *catalog.Schema) named { return named{s.ID.OID(), s.Name} })
}

func (a *asker) userNames() []named {
	return mapped(a.Catalog.Users(), func(u *catalog.User) named { return named{u.ID.OID(), u.Name} })
}

func registers() []register {
	none := func(*asker) []named { return nil }
	functions := func(*asker) []named { return routines().names }
	return []register{
		classRegister, typeRegister,
		listRegister(types.RegNamespace, "schema", sqlerr.InvalidSchemaName, (*asker).schemaNames),
		listRegister(types.RegRole, "role", sqlerr.UndefinedObject, (*asker).userNames),
		listRegister(types.RegProc, "function", sqlerr.UndefinedFunction, functions),
		procedureRegister,
		listRegister(types.RegCollation, "collation", sqlerr.UndefinedObject, func(*asker) []named { return collations }),
		listRegister(types.RegOper, "operator", sqlerr.UndefinedFunction, none),
		listRegister(types.RegOperator, "operator", sqlerr.UndefinedFunction, none),
		listRegister(types.RegConfig, "text search configuration", sqlerr.UndefinedObject, none),
		listRegister(types.RegDictionary, "text search dictionary", sqlerr.UndefinedObject, none),
	}
}

// regFunctions returns for each reg type the function of its name, which a cast
// calls; that with _ before it, for an array; and that with to_, which cannot fail.
func regFunctions() library {
	all := library{}
	for _, r := range registers() {
		name, t := r.alias.String(), r.alias.Type()
		one := func(a *asker, given types.Value) types.Value {
			v, err := r.value(a, given)
			a.fail(err)
			return v
		}
		all[name] = define("o", t, func(c *call) types.Value { return one(c.asker, c.args[0]) })
		all["_"+name] = define("v", types.ArrayOf(t), func(c *call) types.Value {
			return types.NewArray(mapped(c.args[0].Elements(), func(element types.Value) types.Value {
				if element.IsNull() {
					return element
				}
				return one(c.asker, element)
			})...)
		})
		all["to_"+name] = define("t", t, func(c *call) types.Value {
			oid, name, err := r.find(c.asker, c.args[0].Text())
			if err != nil {
				return types.Null
			}
			return types.NewReg(oid, name)
		})
	}
	return all
}

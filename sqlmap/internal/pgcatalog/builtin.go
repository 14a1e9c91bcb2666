package pgcatalog

import (
	"cmp"
	_ "embed"
	"fmt"
	"iter"
	"math"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/invertadb/inverta/internal/lazy"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// pgType is a row of pg_type: a domain, or one of the types that come with
// PostgreSQL. Most of those have no values here.
type pgType struct {
	oid, array, element, collation uint32
	size                           int
	name, spelling                 string
	kind, category, align, storage string
	flags                          string
	io                             string  // what the names of its input and output functions start with
	domain                         *domain // nil if it is built in
	of                             *pgType // in the arrays of an enumerated type, that type
}

// The flags of a type.
const (
	byValue       = "v"
	preferred     = "p"
	hasBinaryForm = "b"
	takesModifier = "m"
	semicolon     = ";"
)

func (t *pgType) has(flag string) bool { return strings.Contains(t.flags, flag) }

func (t *pgType) isArray() bool { return t.name[0] == '_' && t.domain == nil }

func (t *pgType) reg() types.Value { return types.NewReg(t.oid, t.format(noModifier)) }

//go:embed types.txt
var builtinList string

type builtinSet struct {
	all    []*pgType
	byOID  map[uint32]*pgType
	byName map[string]*pgType // also by spelling
}

var builtins = sync.OnceValue(func() *builtinSet {
	set := &builtinSet{byOID: map[uint32]*pgType{}, byName: map[string]*pgType{}}
	for line := range strings.Lines(builtinList) {
		if line[0] == '#' {
			continue
		}
		t := parseBuiltin(strings.Fields(line))
		set.all = append(set.all, t)
		if t.array != 0 {
			set.all = append(set.all, t.arrayType())
		}
	}
	for _, t := range set.all {
		set.byOID[t.oid], set.byName[t.name], set.byName[t.spelling] = t, t, t
	}
	return set
})

func parseBuiltin(words []string) *pgType {
	at := func(i int) int {
		n, _ := strconv.Atoi(words[i]) // a test compares the file with PostgreSQL
		return n
	}
	return &pgType{
		oid: uint32(at(0)), array: uint32(at(1)), name: words[2], size: at(3), kind: words[4], category: words[5], align: words[6],
		storage: words[7], flags: words[8], element: uint32(at(9)), collation: uint32(at(10)), io: words[11],
		spelling: cmp.Or(strings.Join(words[12:], " "), words[2]),
	}
}

func (t *pgType) arrayType() *pgType {
	array := &pgType{
		oid: t.array, element: t.oid, collation: t.collation, size: -1, name: "_" + t.name, spelling: t.spelling + "[]",
		kind: "b", category: "A", align: "i", storage: "x", flags: hasBinaryForm, io: "array_",
	}
	if t.align == "d" {
		array.align = "d"
	}
	if t.name == "record" {
		array.kind, array.category = t.kind, t.category
	}
	for _, inherited := range []string{takesModifier, semicolon} {
		if t.has(inherited) {
			array.flags += inherited
		}
	}
	return array
}

// builtinOf returns the type that stands for one of ours.
func builtinOf(t types.Type) *pgType { return builtins().byOID[t.Postgres().OID] }

// noModifier stands for a modifier that is not known, where -1 says that there is none.
const noModifier = math.MinInt64

// format spells a type as format_type does.
func (t *pgType) format(modifier int64) string {
	size := modifier - headerSize
	switch {
	case t.isArray():
		return builtins().byOID[t.element].format(modifier) + "[]"
	case t.name == "bpchar" && modifier == -1: // since "character" would mean a length of 1
		return t.name
	case modifier < 0 || !t.has(takesModifier):
		return t.spelling
	case t.category == "D":
		return strings.Replace(t.spelling, " ", fmt.Sprintf("(%d) ", modifier), 1)
	case t.name == "interval":
		return fmt.Sprintf("%s(%d)", t.spelling, modifier&0xFFFF)
	case t.category == "V":
		return fmt.Sprintf("%s(%d)", t.spelling, modifier)
	case size < 0:
		return t.spelling
	case t.name == "numeric":
		return fmt.Sprintf("%s(%d,%d)", t.spelling, size>>16, size&0xFFFF)
	}
	return fmt.Sprintf("%s(%d)", t.spelling, size)
}

var (
	typeSynonyms = map[string]string{"int": "int4", "decimal": "numeric", "dec": "numeric", "float": "float8", "char": "bpchar", "char varying": "varchar"}
	typeSize     = lazy.Regexp(`\([\d\s,]*\)`)
)

// findType returns the type that a text names, or nil.
func findType(written string) *pgType {
	name := strings.Join(strings.Fields(typeSize().ReplaceAllString(strings.ToLower(written), " ")), " ")
	name, isArray := strings.CutSuffix(strings.TrimPrefix(name, Schema+"."), "[]")
	name = strings.TrimSpace(name)
	t := builtins().byName[cmp.Or(typeSynonyms[name], strings.Trim(name, `"`))]
	if t != nil && isArray && !t.isArray() {
		return builtins().byOID[t.array]
	}
	return t
}

var collations = []named{{100, "default"}, {950, "C"}, {951, "POSIX"}}

func typeTables() map[string]filler {
	function := func(suffix, flag string) func(*asker, *pgType) types.Value {
		return func(_ *asker, t *pgType) types.Value {
			if !t.has(flag) || t.domain != nil {
				return types.NewReg(0, "")
			}
			return routineReg(t.io + suffix)
		}
	}
	list := func(a *asker) iter.Seq[*pgType] {
		if t := a.typeWithOID(uint32(a.Key.Int())); a.Key.Kind().IsInteger() && t != nil {
			return slices.Values([]*pgType{t})
		}
		return slices.Values(slices.Concat(builtins().all, a.directory().domains, a.directory().enumArrays))
	}
	return map[string]filler{
		"pg_enum": ofEach((*asker).labels, labelReaders),
		"pg_type": ofEach(list, readers[*pgType]{
			"oid":            func(_ *asker, t *pgType) types.Value { return number(t.oid) },
			"typname":        func(_ *asker, t *pgType) types.Value { return text(t.name) },
			"typnamespace":   ofDomain(number(schemaOID), func(a *asker, d *domain) types.Value { return a.schemaOID(d.Schema) }),
			"typowner":       ofDomain(number(superuserOID), func(a *asker, d *domain) types.Value { return a.userOID(d.Owner) }),
			"typlen":         func(_ *asker, t *pgType) types.Value { return number(t.size) },
			"typbyval":       func(_ *asker, t *pgType) types.Value { return truth(t.has(byValue)) },
			"typtype":        func(_ *asker, t *pgType) types.Value { return text(t.kind) },
			"typcategory":    func(_ *asker, t *pgType) types.Value { return text(t.category) },
			"typispreferred": func(_ *asker, t *pgType) types.Value { return truth(t.has(preferred)) },
			"typisdefined":   always[*pgType](truth(true)),
			"typdelim":       func(_ *asker, t *pgType) types.Value { return letter(t.has(semicolon), ";", ",") },
			"typsubscript": func(_ *asker, t *pgType) types.Value {
				if t.element == 0 || t.size > 0 {
					return types.NewReg(0, "")
				}
				return routineReg(subscriptHandler)
			},
			"typelem":       func(_ *asker, t *pgType) types.Value { return number(t.element) },
			"typarray":      func(_ *asker, t *pgType) types.Value { return number(t.array) },
			"typinput":      function("in", ""),
			"typoutput":     function("out", ""),
			"typreceive":    function("recv", hasBinaryForm),
			"typsend":       function("send", hasBinaryForm),
			"typalign":      func(_ *asker, t *pgType) types.Value { return text(t.align) },
			"typstorage":    func(_ *asker, t *pgType) types.Value { return text(t.storage) },
			"typnotnull":    ofDomain(truth(false), func(_ *asker, d *domain) types.Value { return truth(d.column.Null == syntax.NotNull) }),
			"typbasetype":   baseOf(number(0), func(t types.Type) types.Value { return number(builtinOf(t).oid) }),
			"typtypmod":     baseOf(number(-1), func(t types.Type) types.Value { return number(modifierOf(t)) }),
			"typdefaultbin": ofDomain(types.Null, domainDefault),
			"typdefault":    ofDomain(types.Null, domainDefault),
			"typcollation":  func(_ *asker, t *pgType) types.Value { return number(t.collation) },
		}).keyed("oid"),
		"pg_range": ofRows(ranges),
		"pg_collation": ofRows(func(*asker) []row {
			return mapped(collations, func(c named) row {
				r := row{
					"oid": number(c.oid), "collname": text(c.name), "collnamespace": number(schemaOID), "collowner": number(superuserOID),
					"collprovider": text("d"), "collisdeterministic": truth(true), "collencoding": number(-1),
				}
				if c.name != "default" {
					r["collprovider"], r["collcollate"], r["collctype"] = text("c"), text(c.name), text(c.name)
				}
				return r
			})
		}),
	}
}

// ranges completes the range types of pg_type, whose bounds drivers look up when they connect.
func ranges(*asker) (rows []row) {
	byName := builtins().byName
	for _, pair := range [][2]string{{"int4", "int4"}, {"num", "numeric"}, {"ts", "timestamp"}, {"tstz", "timestamptz"}, {"date", "date"}, {"int8", "int8"}} {
		bound := byName[pair[1]]
		rows = append(rows, row{
			"rngtypid": number(byName[pair[0]+"range"].oid), "rngsubtype": number(bound.oid),
			"rngmultitypid": number(byName[pair[0]+"multirange"].oid), "rngsubopc": number(operatorClassOf("", bound)),
		})
	}
	return rows
}

package pgcatalog

import (
	"iter"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/sysviews"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// This file writes and reads the names of objects as PostgreSQL does.

// quote returns a name as it must be written in PostgreSQL.
func quote(name string) string {
	plain := name != "" && !dialect.PostgresKeywords[name]
	for i, c := range []byte(name) {
		plain = plain && (c >= 'a' && c <= 'z' || c == '_' || i > 0 && c >= '0' && c <= '9')
	}
	if plain {
		return name
	}
	return `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
}

func quoteAll(names []string) string { return strings.Join(mapped(names, quote), ", ") }

func qualified(name catalog.QualifiedName) string { return quote(name.Schema) + "." + quote(name.Name) }

// searchPath returns the schemas in which names are looked for, apart from pg_catalog.
// A client that has only that in its path wants every other name with its schema.
func (a *asker) searchPath() (path []string) {
	if a.Schema == Schema && len(a.Catalog.Path()) == 0 {
		return nil
	}
	for _, schema := range a.Catalog.SearchPath(a.Schema, "") {
		if schema != Schema && !slices.Contains(path, schema) {
			path = append(path, schema)
		}
	}
	return path
}

// wholePath is searchPath with the shared schema, if that is the last resort.
func (a *asker) wholePath() []string {
	path := a.searchPath()
	if path != nil && a.Catalog.SearchesPublic() && !slices.Contains(path, catalog.PublicSchema) {
		return append(path, catalog.PublicSchema)
	}
	return path
}

// isInPath reports whether a name needs no schema.
func (a *asker) isInPath(k *class) bool {
	switch {
	case k.Schema == Schema:
		return true
	case k.isIndex():
		return a.isInPath(k.of)
	}
	return a.searchPath() != nil && a.Catalog.Qualify(a.Schema, "", k.Name) == k.QualifiedName
}

// nameOf returns a name, with its schema if it needs that.
func (a *asker) nameOf(k *class) string {
	if a.isInPath(k) {
		return quote(k.Name)
	}
	return qualified(k.QualifiedName)
}

// givenOID returns the number that an argument is or spells, if it is no name.
func givenOID(v types.Value) (oid uint32, given bool) {
	if !v.Kind().IsText() {
		return uint32(v.Int()), true
	}
	n, err := strconv.ParseUint(v.Text(), 10, 32)
	return uint32(n), err == nil || v.Text() == "-"
}

// parseName reads a name, with or without a schema. Unlike in a statement, it may be a keyword.
func parseName(written string) (name catalog.QualifiedName, err error) {
	parts, rest, valid := []string{}, strings.TrimSpace(written), true
	for more := true; more && valid; rest, more = strings.CutPrefix(strings.TrimSpace(rest), ".") {
		var part string
		part, rest, valid = cutName(strings.TrimSpace(rest))
		parts = append(parts, part)
	}
	if len(parts) == 3 && parts[0] == sysviews.CatalogName {
		parts = parts[1:]
	}
	if !valid || rest != "" || len(parts) > 2 {
		return name, sqlerr.New(sqlerr.SyntaxError, "%s is not a name", syntax.QuoteString(written))
	}
	if len(parts) == 2 {
		name.Schema = parts[0]
	}
	name.Name = parts[len(parts)-1]
	return name, nil
}

func cutName(text string) (name, rest string, valid bool) {
	if !strings.HasPrefix(text, `"`) {
		end := strings.IndexAny(text+".", ". \t\n\"")
		return strings.ToLower(text[:end]), text[end:], end > 0
	}
	for i := 1; i < len(text); i++ {
		switch {
		case strings.HasPrefix(text[i:], `""`):
			i++
		case text[i] == '"':
			return strings.ReplaceAll(text[1:i], `""`, `"`), text[i+1:], i > 1
		}
	}
	return "", "", false
}

// findClass returns the relation or index with a name.
func (a *asker) findClass(written string) (*class, error) {
	name, err := parseName(written)
	if err != nil {
		return nil, err
	}
	byName := a.directory().byName
	meant := a.Catalog.Qualify(a.Schema, name.Schema, name.Name)
	candidates := []catalog.QualifiedName{meant}
	if name.Schema == "" {
		for _, schema := range append([]string{Schema}, a.searchPath()...) {
			candidates = append(candidates, catalog.QualifiedName{Schema: schema, Name: name.Name})
		}
	}
	for _, candidate := range candidates {
		if k := byName[candidate]; k != nil && (a.sees(k) || !k.isIndex() && a.Catalog.Relation(candidate) != nil) {
			return k, nil
		}
	}
	return nil, a.Catalog.Undefined(a.User, meant)
}

// classGiven returns the class for an argument that is a name or an OID, whether
// or not the user may know of it. An unknown name is an error, an unknown OID nil.
func (a *asker) classGiven(v types.Value) *class {
	if oid, given := givenOID(v); given {
		return a.directory().byOID[oid]
	}
	k, err := a.findClass(v.Text())
	a.fail(err)
	return k
}

// The keywords that PostgreSQL reserves only in part: the first may name functions and types, the others columns.
const (
	functionKeywords = `authorization binary collation concurrently cross current_schema freeze full ilike inner is isnull join left like
		natural notnull outer overlaps right similar tablesample verbose`
	columnKeywords = `between bigint bit boolean char character coalesce dec decimal exists extract float greatest grouping inout int
		integer interval least national nchar none normalize nullif numeric out overlay position precision real row setof smallint
		substring time timestamp treat trim values varchar xmlattributes xmlconcat xmlelement xmlexists xmlforest xmlnamespaces xmlparse
		xmlpi xmlroot xmlserialize xmltable`
)

// keywordRows returns those of pg_get_keywords: PostgreSQL's, and what the mode reserves beside them.
func keywordRows(mode *dialect.Dialect) (rows [][]types.Value) {
	descriptions := map[string]string{
		"R": "reserved", "T": "reserved (can be function or type name)", "C": "unreserved (cannot be function or type name)",
	}
	codes := map[string]string{}
	mark := func(code string, words iter.Seq[string]) {
		for word := range words {
			codes[word] = code
		}
	}
	mark("R", maps.Keys(dialect.PostgresKeywords))
	mark("T", strings.FieldsSeq(functionKeywords))
	mark("C", strings.FieldsSeq(columnKeywords))
	mark("R", maps.Keys(mode.Reserved))
	for _, word := range slices.Sorted(maps.Keys(codes)) {
		bare := !mode.Reserved[word]
		rows = append(rows, []types.Value{
			text(word), text(codes[word]), truth(bare), text(descriptions[codes[word]]), letter(bare, "can be bare label", "requires AS"),
		})
	}
	return rows
}

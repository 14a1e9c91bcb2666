package bind

import (
	"fmt"
	"slices"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// setting is what changes while the text of a view or a check is bound.
type setting struct {
	Env
	view  *catalog.View // whose text this is, if any
	depth int
}

// binding is the state of one statement while it is bound, which all parts of
// the binder share.
type binding struct {
	setting
	build     expr.Builder
	options   Options
	header    logical.Header
	pos       sqlerr.Pos    // of the innermost node at work
	uses      []catalog.Use // what the statement names itself
	budget    budget
	reuse     reuse
	steps     steps
	addresses map[*catalog.Table]*expr.Function
	outline   *Outline // nil unless that is what is wanted

	ofClient   bool        // it is a query or a change, and no text for the catalog to keep
	nullTested syntax.Expr // the operand of the latest IS NULL

	storedNumbers []storedNumber // of all scans
}

type failure struct{ err error }

func fail(state sqlerr.State, format string, args ...any) { check(sqlerr.New(state, format, args...)) }

func check(err error) {
	if err != nil {
		panic(failure{err})
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

// at makes errors point at a node, and returns where they pointed before.
func (b *binding) at(node syntax.Node) sqlerr.Pos {
	before := b.pos
	if b.depth == 0 && node.Pos() != 0 {
		b.pos = node.Pos()
	}
	return before
}

func (b *binding) require(feature dialect.Feature) { check(b.Dialect.Require(feature, b.pos)) }

// object warns of something that only the mode's original refuses.
func (b *binding) object(format string, args ...any) {
	if b.Dialect.WarnsOfForbidden && b.depth == 0 && !b.options.Internal {
		b.build.Warn(b.Dialect.Objection(fmt.Sprintf(format, args...)))
	}
}

// within binds stored text, under another user and mode.
func (b *binding) within(source catalog.Source, user string, view *catalog.View, work func()) {
	outer := b.setting
	b.depth++
	if b.depth > MaxViewDepth {
		fail(sqlerr.StatementTooComplex, "views are nested more than %d deep", MaxViewDepth)
	}
	if b.options.asDBA {
		user = catalog.DBA
	}
	b.User, b.view, b.Dialect = user, view, must(dialect.Lookup(source.Mode))
	b.build.Dialect = b.Dialect
	outerZone := b.build.Zone
	b.build.Zone = must(source.Location())
	work()
	b.build.Zone = outerZone
	b.setting, b.build.Dialect = outer, outer.Dialect
}

func (b *binding) newColumn(name string, t types.Type) *expr.Column {
	b.header.NextColumn++
	if b.header.NextColumn > maxColumns {
		fail(sqlerr.StatementTooComplex, "with its views and WITH queries, the statement has more than %d columns", maxColumns)
	}
	return &expr.Column{ID: b.header.NextColumn - 1, Name: name, DataType: t}
}

// relation looks up the name of a table or view.
func (b *binding) relation(name syntax.Name) catalog.Relation {
	qualified := b.qualify(name)
	if b.view != nil {
		qualified = b.view.Qualify(name.Schema, name.Name)
	}
	if system := (catalog.QualifiedName{Schema: "pg_catalog", Name: name.Name}); name.Schema == "" &&
		strings.HasPrefix(name.Name, "pg_") && b.Catalog.Relation(qualified) == nil && b.Catalog.Relation(system) != nil {
		qualified = system
	}
	if b.outlines() && name.Schema == "" {
		b.outline.Mentions = append(b.outline.Mentions, Mention{int(name.Pos()) - 1, qualified})
	}
	r := must(b.Catalog.Find(b.User, qualified))
	if target := b.Catalog.Target(r); target != r {
		b.noteUse(r, "")
		return must(b.Catalog.Find(b.User, target.Head().QualifiedName))
	}
	return r
}

// scan lists a table's columns, then its SEQNO of each level, and then any stored numbers.
func (b *binding) scan(t *catalog.Table, alias string) *logical.Scan {
	rows := &logical.Scan{Table: t, Alias: alias, Columns: make([]logical.ScanColumn, 0, len(t.Columns)+t.Level+1)}
	for _, c := range t.Columns {
		rows.Columns = append(rows.Columns, logical.ScanColumn{Column: b.newColumn(c.Name, c.Type), Source: c})
	}
	for level := range t.Level + 1 {
		register := b.newColumn(fmt.Sprintf("SEQNO(%d)", level), catalog.SeqnoType)
		rows.Columns = append(rows.Columns, logical.ScanColumn{Column: register, Source: catalog.Seqno(level)})
	}
	b.listStoredNumbers(rows)
	b.header.Tables = append(b.header.Tables, t)
	return rows
}

// use checks that a column may be read, and notes that it is.
func (b *binding) use(c *column) *column {
	if _, plain := c.value.(*expr.Column); !plain {
		check(b.build.Repeat(c.value))
	}
	if c.guarded {
		check(b.Catalog.Require(b.User, catalog.Select, c.relation, c.source.Name))
		b.noteUse(c.relation, c.source.Name)
	}
	return c
}

func (b *binding) noteUse(r catalog.Relation, column string) {
	if b.depth > 0 {
		return
	}
	name := r.Head().QualifiedName
	at := slices.IndexFunc(b.uses, func(u catalog.Use) bool { return u.QualifiedName == name })
	if at < 0 {
		at, b.uses = len(b.uses), append(b.uses, catalog.Use{QualifiedName: name})
	}
	if use := &b.uses[at]; column != "" && !slices.Contains(use.Columns, column) {
		use.Columns = append(use.Columns, column)
	}
}

// failCount fails for two lists that should have the same number of columns.
func failCount(format string, args ...any) {
	check(sqlerr.WrongColumnCount.Of(sqlerr.New(sqlerr.SyntaxError, format, args...)))
}

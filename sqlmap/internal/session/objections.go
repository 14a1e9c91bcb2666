package session

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// This file warns of what a mode's manual forbids, as far as only the session can tell.

// object warns of something that the manual of the connection's mode forbids.
func (x *execution) object(what string) { x.result.warn(x.conn.settings.dialect.Objection(what)) }

// passOnWarnings shows those about a statement that has been described, and will run later.
func (x *execution) passOnWarnings(st *Statement) {
	warnings := st.Warnings
	if st.compiled != nil {
		warnings = slices.Concat(warnings, st.compiled.bound.Head().Warnings)
	}
	for _, w := range warnings {
		x.result.warn(w.At(0))
	}
}

// objectToPrepared checks a statement that PREPARE has described.
func objectToPrepared(x *execution, st *Statement) {
	if !st.scope.dialect.KeepsToManual() {
		return
	}
	x.passOnWarnings(st)
	objectToDynamic(x, st)
	if slices.ContainsFunc(st.Params, func(name string) bool { return name != "" }) {
		x.object("a host variable in a prepared statement")
	}
	if st.compiled == nil {
		return
	}
	head := st.compiled.bound.Head()
	if head.UntypedParams {
		x.object("a marker whose type nothing tells")
	}
	st.preparedOn = relationsOf(head)
}

// objectToDynamic checks the kind of a statement that was given as text.
func objectToDynamic(x *execution, st *Statement) {
	switch st.Statement.(type) {
	case *syntax.Query, *syntax.Insert, *syntax.Update, *syntax.Delete, *syntax.Commit, *syntax.Rollback, syntax.Definition:
	default:
		if st.scope.dialect.KeepsToManual() {
			x.object("giving this kind of statement as text")
		}
	}
}

func relationsOf(head *logical.Header) map[string]catalog.ID {
	ids := make(map[string]catalog.ID)
	for _, t := range head.Tables {
		ids[t.String()] = t.ID
	}
	for _, v := range head.Views {
		ids[v.String()] = v.ID
	}
	return ids
}

// objectToReplaced warns if a prepared statement now means another table than it did.
func objectToReplaced(x *execution, head *logical.Header) {
	if x.statement.preparedOn == nil {
		return
	}
	for name, id := range relationsOf(head) {
		if before, known := x.statement.preparedOn[name]; known && before != id {
			x.object(fmt.Sprintf("running a statement that was prepared before %s was dropped", name))
		}
	}
}

func objectToLongNames(x *execution, id *preparedName) {
	const module, procedure, version = 27, 5, 8
	if !x.conn.settings.dialect.KeepsToManual() {
		return
	}
	if len(id.module) > module || len(id.procedure) > procedure {
		x.object(fmt.Sprintf("a module's name of more than %d characters, or a procedure's of more than %d", module, procedure))
	}
	if len(id.version) > version && !isHexadecimal(id.version, version) {
		x.object(fmt.Sprintf("a version of more than %d bytes", version))
	}
}

// objectToSpecifiers checks the lengths of the names in a CONNECT.
func objectToSpecifiers(x *execution, tree *syntax.Connect) {
	const server, serverWithNode, other = 8, 27, 32
	if !x.conn.settings.dialect.KeepsToManual() {
		return
	}
	named := x.text(tree.Server)
	if first, _, _ := strings.Cut(named, " "); len(first) > server || len(named) > serverWithNode {
		x.object(fmt.Sprintf("a server's name of more than %d characters, or of more than %d with its node", server, serverWithNode))
	}
	if len(x.text(tree.Name)) > other || len(x.text(tree.User)) > other {
		x.object(fmt.Sprintf("a connection's or user's name of more than %d characters", other))
	}
}

// isHexadecimal reports whether a text spells at most so many bytes.
func isHexadecimal(text string, bytes int) bool {
	return len(text) <= 2*bytes && strings.Trim(strings.ToLower(text), "0123456789abcdef") == ""
}

func setCheckSyntax(_ *settings, value string) error {
	if !isAmong(value, []string{"extended", "sql89", "fips"}) {
		return errors.New("it must be EXTENDED, SQL89 or FIPS")
	}
	return nil
}

// flagExtension warns of a client's statement that goes beyond the standard, if check_syntax asks for that.
func flagExtension(x *execution, st *Statement) {
	if x.conn == nil {
		return
	}
	standard := x.conn.settings.values["check_syntax"]
	if standard == "" || strings.EqualFold(standard, "extended") || is[*syntax.Set](st.Statement) {
		return
	}
	found := sqlerr.New(sqlerr.Warning, "the statement has an extension that %s lacks", strings.ToUpper(standard))
	switch parsed, err := syntax.Parse(st.Text, dialect.Flagger); {
	case err != nil:
		x.result.warn(found.At(sqlerr.From(err).Pos))
	case len(parsed.Warnings) > 0:
		x.result.warn(found.At(parsed.Warnings[0].Pos))
	}
}

// objectToFlaw warns if the Adabas SQL Server manual would not let a statement use the position of a cursor.
func objectToFlaw(x *execution, c *cursor, use string) {
	if flaw := c.rows.compiled.bound.(*logical.Query).Flaw; flaw != "" {
		x.object(use + " through a cursor " + flaw)
	}
}

func objectToRepeatedNames(x *execution, c *cursor) {
	seen := make(map[string]bool)
	for _, column := range c.rows.Columns {
		if c.named && seen[column.Name] {
			x.object("two columns " + column.Name + " in a named result table")
		}
		seen[column.Name] = true
	}
}

func objectToLock(x *execution, cat *catalog.Catalog, tree *syntax.Locking, r catalog.Relation) {
	if !x.conn.settings.dialect.WarnsOfForbidden {
		return
	}
	v, isView := r.(*catalog.View)
	switch {
	case r.Head().Schema == x.conn.temporary.schema:
		x.object("a lock on a temporary table")
	case tree.Action == "exclusive" && (cat.IsSnapshot(r) || isView && !v.Updatable && !v.Joins):
		x.object("an EXCLUSIVE lock on " + r.Head().Name + ", whose rows cannot be changed")
	}
}

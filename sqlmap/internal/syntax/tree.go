// Package syntax turns SQL text into a tree. It knows the grammar and what
// each mode refuses on sight; it looks up no names.
//
// Parse reads one statement, and a Splitter cuts a script into statements. The
// tree is in the tree_*.go files and is never changed once parsed, so it may be
// shared.
//
// There is one grammar, in the parse_*.go files. Where modes differ in what can
// be written, a rule asks the mode's [dialect.Grammar]. Where they differ in
// what it means, the tree has what was written and a later stage asks the mode.
// White space, comments and the case of words never change a tree, except that
// a string goes on in another only after the end of a line.
package syntax

import "github.com/invertadb/inverta/sqlmap/internal/sqlerr"

// Node is any part of the tree.
type Node interface {
	// Pos is the place that an error about the node should point at.
	Pos() sqlerr.Pos
}

// At is the position that every node embeds.
type At sqlerr.Pos

// Pos returns the position.
func (a At) Pos() sqlerr.Pos { return sqlerr.Pos(a) }

// Parsed is a statement with what belongs to its text as a whole.
type Parsed struct {
	// Statement is nil if the text holds only blanks, comments and semicolons.
	Statement Statement
	// Text is what was parsed; positions count from its start.
	Text string
	// Params has an entry for each Param.Index: the lower-case name of a host
	// variable, or "" for ? and $n. The targets of INTO are not among them.
	Params []string
	// Skipped has the index of each $n that the text lacks although it has a later one.
	Skipped []int
	// Tables has the names that FROM and the changes give, those of WITH queries too.
	Tables []Name
	// Lowered has the names that stand in quotes and in lower case, in a mode with twin columns.
	// Twins has those of them that a CREATE TABLE gives to one column, and in upper case to another.
	Lowered, Twins []string
	// Ignored has the text of each clause that was accepted and has no effect.
	Ignored []string
	// Warnings are about what was accepted although the mode's manual forbids it.
	Warnings []*sqlerr.Error
}

// Ident is a name, folded to lower case unless it was quoted. An optional name
// that is absent has the Name "".
type Ident struct {
	At
	Name string
}

// Names returns the names of idents.
func Names(idents []Ident) []string {
	names := make([]string, len(idents))
	for i, ident := range idents {
		names[i] = ident.Name
	}
	return names
}

// Name is the name of an object in a schema. Schema is "" if none was written.
type Name struct {
	At
	Schema, Name string
}

// String returns the name as it would be written in a statement.
func (n Name) String() string {
	if n.Schema == "" {
		return QuoteName(n.Name)
	}
	return QuoteName(n.Schema) + "." + QuoteName(n.Name)
}

// Option is a named setting in a list, such as FORMAT csv or DSSIZE=20BLOCK.
type Option struct {
	At
	Name string // in lower case
	// Values holds words in lower case, strings without their quotes and
	// numbers as written. It is empty for a bare name.
	Values []string
}

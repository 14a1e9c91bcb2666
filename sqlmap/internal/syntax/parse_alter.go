package syntax

import (
	"slices"
	"strings"
)

// alterParser parses ALTER and RENAME.
type alterParser struct {
	*reader
	columns     *columnParser
	constraints *constraintParser
	drops       *dropParser
	indexes     *indexParser
	names       *nameParser
	objects     *objectParser
	operators   *operatorParser
	procedures  *procedureParser
	roles       *roleParser
	sequences   *sequenceParser
	storage     *storageParser
	tables      *tableParser
	types       *typeParser
	users       *userParser
}

func (p *alterParser) alter(at At) Statement {
	p.advance()
	if p.grammar.Additions {
		if s := p.objects.alter(at); s != nil {
			return s
		}
	}
	switch word := p.keyword(); {
	case !p.grammar.Additions:
	case word == "catalog":
		p.expect("catalog", "default", "character", "set")
		p.names.label()
		p.ignore(at) // text sorts by Unicode code point
		return sequence(at)
	case word == "access":
		return p.procedures.accessModule(at, true)
	case p.procedures.atProcedure():
		return p.procedures.procedure(at, true)
	case p.roles.atRole():
		return p.roles.role(at, true)
	case word == "default":
		return p.roles.defaultPrivileges(at)
	case p.accept("password"):
		return p.users.alterPassword(at)
	case p.accept("usergroup"):
		return p.users.alterGroup(at)
	}
	if p.expectAny("table", "user") == "user" {
		return p.users.alterUser(at)
	}
	s := &AlterTable{definition: definition{at}, IfExists: p.ifExists(), Name: p.names.wholeTable()}
	if p.grammar.Additions {
		if change := p.objects.change(at, s.IfExists, Object{Kind: TableObject, Name: s.Name}); change != nil {
			return change
		}
	}
	if p.grammar.Additions && !s.IfExists {
		if added := p.addedAlteration(at, s.Name); added != nil {
			return added
		}
	}
	s.Changes = slices.DeleteFunc(list(p.reader, p.alteration), func(change Alteration) bool { return change == nil })
	return s
}

// alteration returns nil for one that has no effect.
func (p *alterParser) alteration() Alteration {
	at := alteration{p.here()}
	if p.grammar.Additions {
		if change := p.constraints.alteration(at); change != nil || p.storage.idleAlteration() {
			return change
		}
	}
	switch p.expectAny("add", "drop", "alter", "modify", "set", "rename") {
	case "add":
		return p.alterAdd(at)
	case "drop":
		return p.alterDrop(at)
	case "set":
		p.nonstandard(at.At, "SET BLOCK SIZE")
		size := p.tables.optionalBlockSize()
		if size == 0 {
			p.unexpected("BLOCK SIZE")
		}
		return &SetBlockSize{at, size}
	case "rename":
		change := &Rename{alteration: at}
		if p.accept("column") || !p.at("to") {
			change.Column = p.names.ident()
		}
		p.expect("to")
		change.To = p.names.ident()
		return change
	}
	p.accept("column")
	return p.alterColumn(at, p.names.ident())
}

func (p *alterParser) alterAdd(at alteration) Alteration {
	switch {
	case p.indexes.atTableIndex():
		return &AddIndex{at, p.indexes.tableIndex()}
	case p.constraints.atConstraint():
		return &AddConstraint{at, p.constraints.tableConstraint()}
	}
	p.accept("column")
	add := &AddColumn{at, p.ifNotExists(), p.columns.column(false)}
	if add.Column.Fixed {
		p.limitation(add.Column.At, "adding a FIXED column")
	}
	return add
}

func (p *alterParser) alterDrop(at alteration) Alteration {
	change := &DropConstraint{alteration: at}
	switch {
	case p.accept("constraint"):
		change.IfExists, change.Name = p.ifExists(), p.names.ident()
	case p.accept("primary", "key"):
	case p.acceptAny("index", "uqindex") != "":
		p.nonstandard(at.At, "DROP INDEX")
		return &DropIndex{at, p.ifExists(), p.names.ident()}
	default:
		p.accept("column")
		column := &DropColumn{alteration: at, IfExists: p.ifExists(), Column: p.names.ident()}
		column.Cascade, column.Restrict = p.drops.behavior()
		return column
	}
	change.Cascade = p.drops.cascade()
	if start := p.here(); p.acceptAny("keeping", "keep") != "" {
		p.expect("index")
		p.nonstandard(start, "KEEPING INDEX")
		change.KeepingIndex = true
	}
	return change
}

func (p *alterParser) alterColumn(at alteration, column Ident) Alteration {
	if p.grammar.Additions {
		if change := p.sequences.alterIdentity(at, column); change != nil || p.storage.idleAlteration() {
			return change
		}
	}
	switch {
	case p.accept("drop", "default"):
		return &AlterDefault{at, column, nil}
	case p.accept("drop", "not", "null"):
		return &AlterNull{at, column, false}
	case p.accept("set", "not", "null"):
		return &AlterNull{at, column, true}
	}
	p.accept("set")
	if p.at("default") {
		return &AlterDefault{at, column, p.columns.defaultClause()}
	}
	p.accept("data")
	p.accept("type")
	change := p.newType(at, column)
	p.names.plainCollation()
	if p.grammar.Additions && p.accept("using") {
		change.Using = p.operators.expr()
	}
	return change
}

// newType parses the type or the domain that a column is to have.
func (p *alterParser) newType(at alteration, column Ident) *AlterType {
	change := &AlterType{alteration: at, Column: column}
	if p.grammar.Additions && p.columns.atDomain() {
		change.Enum = p.names.name()
		change.Type.Array = p.types.dimensions(true)
		return change
	}
	change.Type = p.types.columnType()
	if p.grammar.Additions {
		p.types.code(&change.Type.Type, &change.EBCDIC)
	}
	return change
}

// addedAlteration parses the forms of ALTER TABLE from Adabas D and IDMS. It
// returns nil, having taken nothing, for any other.
func (p *alterParser) addedAlteration(at At, table Name) Statement {
	if clauses := p.storage.keptClauses(Object{Kind: TableObject, Name: table}); clauses != nil {
		return several(at, clauses...)
	}
	change := alteration{p.here()}
	switch {
	case p.accept("drop", "check"):
		return alterTable(at, table, &DropChecks{change})
	case p.accept("drop", "default", "index") || p.acceptReplication():
		p.ignore(change.At)
		return alterTable(at, table)
	case p.at("foreign"):
		return alterTable(at, table, &AddConstraint{change, p.constraints.tableConstraint()})
	case p.accept("drop", "foreign", "key"):
		return alterTable(at, table, &DropConstraint{alteration: change, Name: p.names.ident()})
	case p.at("alter", "constraint") && !p.constraints.atNewTiming() || p.at("alter", "primary"):
		p.advance()
		k := p.constraints.tableConstraint()
		return alterTable(at, table, &DropConstraint{alteration: change, Name: k.Name}, &AddConstraint{change, k})
	case p.accept("column"):
		return p.columnAlteration(at, table, p.names.ident())
	case p.atColumnChanges():
		return alterTable(at, table, p.columnChanges(change)...)
	}
	return nil
}

// acceptReplication takes ADD or DROP REPLICATION, unless that is about a column with this name.
func (p *alterParser) acceptReplication() bool {
	l := p.look()
	if !l.skipAny("add", "drop") || !l.skipAny("replication") || !l.ends() {
		return false
	}
	p.advance()
	p.advance()
	return true
}

func (p *alterParser) atColumnChanges() bool {
	l := p.look()
	if !l.skipAny("add", "drop") {
		return false
	}
	return l.is("(") || p.grammar.ColumnLists && p.isName(l.token) && !l.skipAny("column", "index", "replication")
}

// columnChanges parses ADD or DROP with a list of columns, in parentheses or not.
func (p *alterParser) columnChanges(change alteration) (changes []Alteration) {
	add, enclosed := p.advance().is("add"), p.accept("(")
	var dropped []Ident
	if add {
		changes = list(p.reader, func() Alteration { return &AddColumn{alteration: change, Column: p.columns.column(false)} })
	} else {
		dropped = list(p.reader, p.names.ident)
	}
	if enclosed {
		p.endList()
	}
	cascade, restrict := p.drops.behavior()
	for _, column := range dropped {
		changes = append(changes, &DropColumn{alteration: change, Column: column, Cascade: cascade, Restrict: restrict, Listed: true})
	}
	return changes
}

// columnAlteration parses what follows ALTER TABLE t COLUMN c.
func (p *alterParser) columnAlteration(at At, table Name, column Ident) Statement {
	change := alteration{column.At}
	switch {
	case p.accept("not", "null"):
		return alterTable(at, table, &AlterNull{change, column, true})
	case p.accept("default", "null"):
		return alterTable(at, table, &AlterDefault{change, column, nil}, &AlterNull{change, column, false})
	case p.accept("drop", "default"):
		return alterTable(at, table, &AlterDefault{change, column, nil})
	case p.accept("alter"):
		return alterTable(at, table, &AlterDefault{change, column, p.columns.defaultClause()})
	case !p.accept("add"):
		return alterTable(at, table, p.newType(change, column))
	}
	ref := &ColumnRef{Name: column.Name}
	fill := &Update{Table: &Table{Name: table}, Set: []Assignment{{[]*ColumnRef{ref}, new(DefaultValue)}}, Where: &Is{Operand: ref, Test: "null"}}
	return several(at, alterTable(at, table, &AlterDefault{change, column, p.columns.defaultClause()}), &Change{definition{at}, fill})
}

func (p *alterParser) rename(at At) Statement {
	p.advance()
	o := Object{Kind: ObjectKind(strings.ToUpper(p.expectAny("table", "column", "view", "synonym")))}
	if o.Kind == ColumnObject {
		o = p.names.tablePart(o.Kind, p.names.name())
	} else {
		o.Name = p.names.name()
	}
	p.expect("to")
	if o.Kind == ViewObject || o.Kind == SynonymObject {
		return &RenameView{definition{at}, o, p.names.ident()}
	}
	return alterTable(at, o.Name, &Rename{alteration{at}, o.Part, p.names.ident()})
}

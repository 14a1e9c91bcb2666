package syntax

import (
	"math"
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
)

// tableParser parses CREATE TABLE and CREATE CLUSTER.
type tableParser struct {
	*reader
	arguments   *argumentParser
	changes     *changeParser
	columns     *columnParser
	constraints *constraintParser
	indexes     *indexParser
	names       *nameParser
	queries     *queryParser
	storage     *storageParser
}

// maxBlockSize is the limit that the Adabas SQL Server manual gives.
const maxBlockSize = 191

// createTable parses any form of CREATE TABLE. If a query follows a list of
// columns, it also returns the INSERT that fills the table.
func (p *tableParser) createTable(at At) (table Definition, fill *Insert) {
	s := p.tableHead(at)
	switch {
	case s.Description:
		p.nonstandard(at, "CREATE TABLE DESCRIPTION")
		s.File = p.fileClause()
	case p.grammar.Additions && !s.IfNotExists && p.accept("like"):
		table = &CreateTableLike{definition: s.definition, Name: s.Name, Source: p.names.name()}
		p.tableOptions()
		return table, nil
	case p.grammar.Additions && p.accept("(", "like"):
		return p.enclosedLike(s), nil
	case p.at("as") || p.at("on", "commit") || p.atNamesBeforeAs() || p.grammar.Additions && p.atOptionOrBareName():
		table = p.createTableAs(s)
		p.tableOptions()
		return table, nil
	}
	p.elements(func() { p.tableElement(s) })
	joinKeyColumns(s)
	p.noteTwins(s.Columns)
	if p.at("with", "(") {
		p.advance()
		s.Options = p.arguments.options()
	}
	s.OnCommit = p.onCommit()
	p.tableOptions()
	if !p.grammar.Additions || !p.accept("as") {
		return s, nil
	}
	if s.Columns == nil {
		return p.filling(&CreateTableAs{definition: s.definition, IfNotExists: s.IfNotExists, Name: s.Name, Constraints: s.Constraints, OnCommit: s.OnCommit}), nil
	}
	return s, &Insert{Table: &Table{Name: s.Name}, Source: p.queries.query(), Duplicates: p.changes.duplicates()}
}

var likeOptions = []string{"defaults", "constraints", "indexes", "identity"}

// enclosedLike parses what follows "(LIKE".
func (p *tableParser) enclosedLike(head *CreateTable) Definition {
	s := &CreateTableLike{definition: head.definition, IfNotExists: head.IfNotExists, Name: head.Name, Source: p.names.name(), Including: []string{}}
	for p.at("including") || p.at("excluding") {
		include := p.advance().is("including")
		chosen := []string{p.expectAny(append([]string{"all", "storage", "statistics", "compression", "generated"}, likeOptions...)...)}
		if chosen[0] == "all" {
			chosen = likeOptions
		}
		s.Including = slices.DeleteFunc(s.Including, func(option string) bool { return slices.Contains(chosen, option) })
		if include {
			s.Including = append(s.Including, chosen...)
		}
	}
	if p.at(",") {
		p.refuseLikeAmongColumns()
	}
	p.expect(")")
	s.OnCommit = p.onCommit()
	return s
}

func (p *tableParser) refuseLikeAmongColumns() {
	p.unsupported(p.here(), "LIKE beside other columns", "add them with ALTER TABLE")
}

// onCommit parses an optional ON COMMIT, and returns its verb.
func (p *tableParser) onCommit() string {
	at := p.here()
	if !p.grammar.Additions || !p.accept("on", "commit") {
		return ""
	}
	verb := p.expectAny("drop", "preserve", "delete")
	if verb != "drop" {
		p.expect("rows")
	}
	if verb == "delete" {
		p.unsupported(at, "ON COMMIT DELETE ROWS", "use ON COMMIT DROP, or TRUNCATE")
	}
	return verb
}

// onCommitOf returns the verb of a table's ON COMMIT.
func onCommitOf(table Definition) string {
	switch s := table.(type) {
	case *CreateTableAs:
		return s.OnCommit
	case *CreateTableLike:
		return s.OnCommit
	default:
		return s.(*CreateTable).OnCommit
	}
}

func (p *tableParser) tableHead(at At) *CreateTable {
	p.expect("table")
	return &CreateTable{definition: definition{at}, Description: p.acceptDescription(), IfNotExists: p.ifNotExists(), Name: p.names.newName()}
}

// acceptDescription takes the word DESCRIPTION, unless it is the object's name.
func (p *tableParser) acceptDescription() bool {
	if !p.at("description") {
		return false
	}
	if next := p.peek(); !p.isName(next) || next.is("cascade") || next.is("restrict") {
		return false
	}
	p.advance()
	return true
}

func (p *tableParser) fileClause() *FileClause {
	f := &FileClause{At: p.here()}
	if p.accept("database") {
		if p.accept("number") || p.tok.kind == tokNumber {
			f.DatabaseNumber = p.integer("the database number", 1, math.MaxUint16)
		} else {
			f.Database = p.names.label()
		}
	}
	p.expect("file")
	p.accept("number")
	f.Number = p.integer("the file number", 1, math.MaxUint16)
	return f
}

func (p *tableParser) tableElement(t *CreateTable) {
	switch {
	case p.indexes.atTableIndex():
		t.Indexes = append(t.Indexes, p.indexes.tableIndex())
	case p.constraints.atConstraint():
		t.Constraints = append(t.Constraints, p.constraints.tableConstraint())
	case p.grammar.Additions && p.at("like"):
		p.refuseLikeAmongColumns()
	default:
		t.Columns = append(t.Columns, p.columns.column(t.Description))
	}
}

// tableOptions parses what Adabas D allows after the columns.
func (p *tableParser) tableOptions() {
	switch at := p.here(); {
	case !p.grammar.Additions:
	case p.accept("with", "replication"):
		p.ignore(at)
	case p.accept("ignore", "rollback"):
		p.ignoresRollback = at
	}
}

// joinKeyColumns makes one primary key of the columns that are marked KEY.
func joinKeyColumns(table *CreateTable) {
	key := &Constraint{At: table.At, Kind: PrimaryKey}
	for _, c := range table.Columns {
		if c.Key {
			key.Columns = append(key.Columns, c.Ident)
			c.Constraints = slices.DeleteFunc(c.Constraints, func(k *Constraint) bool { return k.Kind == PrimaryKey })
		}
	}
	if key.Columns != nil {
		table.Constraints = append(table.Constraints, key)
	}
}

// permanent parses the rest of a CREATE TABLE that is not temporary.
func (p *tableParser) permanent(table Definition, fill *Insert) Statement {
	s, hasColumns := table.(*CreateTable)
	switch {
	case onCommitOf(table) != "":
		p.raise(At(table.Pos()), sqlerr.New(sqlerr.InvalidTableDefinition, "ON COMMIT is for temporary tables"))
	case p.ignoresRollback != 0:
		p.raise(p.ignoresRollback, sqlerr.New(sqlerr.InvalidTableDefinition, "IGNORE ROLLBACK is for temporary tables"))
	case fill != nil:
		return several(s.At, s, &Change{s.definition, fill})
	case hasColumns:
		return p.storage.withKeptClauses(s, Object{Kind: TableObject, Name: s.Name})
	}
	return table
}

// temporary parses the rest of a CREATE TABLE that makes a table of the connection.
func (p *tableParser) temporary(table Definition, fill *Insert, keyword string) Statement {
	t := &Temporary{statement: statement{At(table.Pos())}, Keyword: keyword, Table: table, Rows: fill, DropOnCommit: onCommitOf(table) == "drop"}
	t.IgnoresRollback = p.ignoresRollback != 0
	switch s := table.(type) {
	case *CreateTable:
		if s.Description {
			p.fail(s.At, "a description cannot be temporary")
		}
		t.Name = s.Name
		if fill == nil {
			p.storage.keptClauses(Object{})
		}
	case *CreateTableLike:
		t.Name = s.Name
	case *CreateTableAs:
		t.Name = s.Name
		if !s.NoData {
			t.Rows = &Insert{Source: s.Query, Duplicates: s.Duplicates}
		}
	default:
	}
	if t.Name.Schema != "" && t.Name.Schema != "temp" {
		p.fail(t.At, "only a table can be temporary, and it has no schema but TEMP")
	}
	return t
}

// atNamesBeforeAs reports whether "(a, b) AS" comes next.
func (p *tableParser) atNamesBeforeAs() bool {
	l := p.lexer
	for t := p.tok; t.is("(") || t.is(","); {
		l.next()
		t = l.next()
		if t.is(")") {
			next := l.next()
			return next.is("as") || next.is("on")
		}
	}
	return false
}

func (p *tableParser) createTableAs(head *CreateTable) Definition {
	s := &CreateTableAs{definition: head.definition, IfNotExists: head.IfNotExists, Name: head.Name}
	if p.at("(") {
		p.elements(func() {
			if p.grammar.Additions && p.constraints.atConstraint() {
				s.Constraints = append(s.Constraints, p.constraints.tableConstraint())
			} else {
				s.Columns = append(s.Columns, p.names.ident())
			}
		})
	}
	s.OnCommit = p.onCommit()
	p.tableOptions()
	p.expect("as")
	return p.filling(s)
}

// atOptionOrBareName reports whether what follows the name of a table leaves its types to a query.
func (p *tableParser) atOptionOrBareName() bool {
	l := p.look()
	if !l.is("(") {
		return l.is("with") && p.peek().is("replication") || l.is("ignore")
	}
	first := l
	first.skip()
	first.skip()
	l.skipEnclosed()
	return first.skipAny(",", ")") && l.skipAny("as", "with", "ignore")
}

// filling parses what follows the AS of CREATE TABLE.
func (p *tableParser) filling(s *CreateTableAs) Definition {
	s.Query = p.queries.query()
	s.Duplicates = p.changes.duplicates()
	if !p.at("with", "replication") && p.accept("with") {
		s.NoData = p.accept("no")
		p.expect("data")
	}
	return s
}

func (p *tableParser) createCluster(at At) Statement {
	p.nonstandard(at, "CREATE CLUSTER")
	p.advance()
	s := &CreateCluster{definition: definition{at}, Description: p.acceptDescription(), IfNotExists: p.ifNotExists(), Name: p.names.name()}
	if s.Description {
		s.File = p.fileClause()
	}
	p.elements(func() {
		start := p.here()
		p.expect("create")
		t := p.tableHead(start)
		if t.Description && !s.Description {
			p.fail(start, "a table description belongs in CREATE CLUSTER DESCRIPTION")
		}
		t.Description = s.Description
		t.BlockSize = p.optionalBlockSize()
		p.elements(func() { p.tableElement(t) })
		if t.BlockSize == 0 {
			t.BlockSize = p.optionalBlockSize()
		}
		s.Tables = append(s.Tables, t)
	})
	return s
}

func (p *tableParser) optionalBlockSize() int {
	at := p.here()
	if !p.accept("block", "size") && !p.accept("blocksize") {
		return 0
	}
	p.accept("=")
	size := p.integer("BLOCK SIZE", 1, maxBlockSize)
	p.ignore(at)
	return size
}

package syntax

// Explain is EXPLAIN [ANALYZE] of a *Query, *Insert, *Update or *Delete.
type Explain struct {
	statement
	Analyze   bool
	Table     string // if set, the name of a result table that gets the plan too
	Statement Statement

	// The rest is from IDMS.
	Params int // of a Statement that was given in quotes; they are not those of the EXPLAIN
	Number int // that the statement has in Into
	// AccessModule, if it has a name, takes the place of Statement. Modules may choose some of its own.
	AccessModule Object
	Modules      []Ident
	Into         Name // if set, the table that gets the plan too
}

// Copy is COPY FROM STDIN or TO STDOUT; the parser refuses server files. The
// older option syntax arrives as the newer: CSV as FORMAT csv, and so on.
type Copy struct {
	statement
	From    bool
	Table   Name
	Columns []Ident
	Query   *Query // instead of a table, for TO
	Options []Option
}

// Backup is BACKUP TO Path.
type Backup struct {
	statement
	Path string
}

// Maintenance is PostgreSQL's VACUUM or ANALYZE, or UPDATE STATISTICS.
type Maintenance struct {
	statement
	Command string // "VACUUM", "ANALYZE" or "UPDATE STATISTICS"
	Tables  []Name
	Columns []Ident // of the one table
}

// ExistsTable is EXISTS TABLE.
type ExistsTable struct {
	statement
	Name Name
}

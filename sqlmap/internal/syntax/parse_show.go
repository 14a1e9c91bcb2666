package syntax

import "strings"

// showForm is a SHOW command of the former versions of Adabas D, which stands for a query.
type showForm struct {
	words string
	query string // up to its WHERE
	// named has the columns that the parts of a name after the words are compared with.
	// The first is optional if it is an owner's.
	named string
	order string
}

// showForms has a longer form before any that starts it.
var showForms = []showForm{
	{"column", "* FROM domain.columns", "owner tablename columnname", "owner, tablename, pos"},
	{"constraint", "* FROM domain.constraints", "owner tablename", ""},
	{"dbprocedure", "* FROM domain.dbprocedures", "owner programname dbprocname", ""},
	{"domain", "* FROM domain.domains", "domainname", ""},
	{"domaindef", "definition FROM domain.domains", "domainname", ""},
	{"foreign key", `defowner owner, deftablename tablename, defcolumnname columnname, deffkeyname refname, refowner, reftablename,
		refcolumnname, rule FROM domain.fkc_refs_col`, "defowner deftablename", ""},
	{"index", `defowner owner, deftablename tablename, defindexname indexname, type, refcolumnname columnname, pos, sort
		FROM domain.ind_uses_col`, "defowner deftablename", "owner, tablename, indexname, pos"},
	{"monitor all", "* FROM sysdba.monitor", "", ""},
	{"monitor load", "* FROM sysdba.monitor_load", "", ""},
	{"monitor transaction", "* FROM sysdba.monitor_trans", "", ""},
	{"optimize statistics", "columnname, indexname, distinctvalues FROM sysdba.optimizerstatistics", "owner tablename", ""},
	{"primary key of", "* FROM (SELECT * FROM domain.columns WHERE keypos IS NOT NULL)", "owner tablename", "keypos"},
	{"serverdb", "* FROM domain.serverdbs", "serverdb", ""},
	{"statistics table", "description, numeric_value FROM sysdba.tablestatistics", "owner tablename", ""},
	{"statistics user", "* FROM sysdba.userstatistics", "username", ""},
	{"synonym", "synonymname, tableowner, tablename FROM domain.synonyms", "synonymname", ""},
	{"sysdba", "SYSDBA FROM sysdba.dual", "", ""},
	{"table", "* FROM domain.tables", "owner tablename", "owner, tablename"},
	{"tabledef", "* FROM domain.columns", "owner tablename", "owner, tablename, pos"},
	{"trigger", "* FROM domain.triggers", "owner tablename triggername", ""},
	{"user connected", "* FROM domain.connectedusers", "", ""},
	{"user current", "* FROM domain.users WHERE VALUE(username, groupname) = USERGROUP", "", ""},
	{"user", "* FROM domain.users", "username", ""},
	{"version", "* FROM domain.versions", "", ""},
	{"view", "definition FROM domain.viewdefs", "owner viewname", ""},
}

// catalogShow parses what follows SHOW as one of the showForms, or returns nil.
func (p *sessionParser) catalogShow() *Query {
	for _, form := range showForms {
		if words := strings.Fields(form.words); !p.accept(words[0], words[1:]...) {
			continue
		}
		text := "SELECT " + form.query
		if columns := strings.Fields(form.named); len(columns) > 0 && !p.atEnd() {
			text += " WHERE " + p.showCondition(columns)
		}
		if form.order != "" {
			text += " ORDER BY " + form.order
		}
		q, err := ParseQuery(text, p.dialect)
		if err != nil {
			panic(failure{err})
		}
		q.Unnamed = true
		return q
	}
	return nil
}

// showCondition parses a name, whose parts may end in *, and returns the condition that some columns match it.
func (p *sessionParser) showCondition(columns []string) string {
	var patterns []string
	for more := true; more; more = len(patterns) < len(columns) && p.accept(".") {
		pattern := ""
		if !p.at("*") {
			pattern = showEscapes.Replace(p.dialect.Shown(p.names.label().Name))
		}
		if p.accept("*") {
			pattern += "*"
		}
		patterns = append(patterns, pattern)
	}
	if len(patterns) < len(columns) {
		columns = columns[1:]
	}
	for i, pattern := range patterns {
		patterns[i] = columns[i] + " LIKE " + QuoteString(pattern) + " ESCAPE '!'"
	}
	return strings.Join(patterns, " AND ")
}

var showEscapes = strings.NewReplacer("!", "!!", "_", "!_", "%", "!%", "*", "!*", "?", "!?", "(", "!(")

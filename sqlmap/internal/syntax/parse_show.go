package syntax

import "strings"

// showForm is a SHOW command of the former versions of Adabas D, which stands for a query.
type showForm struct {
	words string
	query string // up to its WHERE
	// named has the columns that the parts of a name after the words are compared with.
	// The first is optional if it is an owner's. The last may also come first, before OF.
	named string
	order string
}

const (
	ofTable     = "owner tablename"
	ofTrigger   = ofTable + " triggername"
	ofProcedure = "owner programname dbprocname"

	shownPrivileges = `* FROM (SELECT refowner owner, reftablename tablename, refcolumnname columnname, privileges, defusername username
		FROM domain.usr_uses_col)`
)

// showForms has a longer form before any that starts it.
var showForms = []showForm{
	{"column", "* FROM domain.columns", ofTable + " columnname", "owner, tablename, pos"},
	{"connect param", "* FROM domain.connectparameters", "", ""},
	{"constraint", "* FROM domain.constraints", ofTable, ""},
	{"dbprocedure", "* FROM domain.dbprocedures", ofProcedure, ""},
	{"domain", "* FROM domain.domains", "domainname", ""},
	{"domaindef", "definition FROM domain.domains", "domainname", ""},
	{"foreign key", `defowner owner, deftablename tablename, defcolumnname columnname, deffkeyname refname, refowner, reftablename,
		refcolumnname, rule FROM domain.fkc_refs_col`, "defowner deftablename", ""},
	{"index", `defowner owner, deftablename tablename, defindexname indexname, type, refcolumnname columnname, pos, sort
		FROM domain.ind_uses_col`, "defowner deftablename", "owner, tablename, indexname, pos"},
	{"mapcharset", "* FROM domain.mapcharsets", "mapcharsetname", ""},
	{"monitor all", "* FROM sysdba.monitor", "", ""},
	{"monitor caches", "* FROM sysdba.monitor_caches", "", ""},
	{"monitor dbproc", "* FROM sysdba.monitor_dbproc", "", ""},
	{"monitor load", "* FROM sysdba.monitor_load", "", ""},
	{"monitor lock", "* FROM sysdba.monitor_lock", "", ""},
	{"monitor log", "* FROM sysdba.monitor_log", "", ""},
	{"monitor pages", "* FROM sysdba.monitor_pages", "", ""},
	{"monitor row", "* FROM sysdba.monitor_row", "", ""},
	{"monitor serverdb", "* FROM sysdba.monitor_serverdb", "", ""},
	{"monitor transaction", "* FROM sysdba.monitor_trans", "", ""},
	{"monitor vtrace", "* FROM sysdba.monitor_vtrace", "", ""},
	{"optimize statistics", "columnname, indexname, distinctvalues FROM sysdba.optimizerstatistics", ofTable, ""},
	{"param dbproc", "* FROM domain.dbprocparams", ofProcedure, ""},
	{"param trigger", "* FROM domain.triggerparams", ofTrigger, ""},
	{"primary key of", "* FROM (SELECT * FROM domain.columns WHERE keypos IS NOT NULL)", ofTable, "keypos"},
	{"serverdb", "* FROM domain.serverdbs", "serverdb", ""},
	{"statistics config", "description, VALUE(char_value, CHR(numeric_value)) FROM sysdba.configuration", "", ""},
	{"statistics devspace", "* FROM sysdba.datadevspaces", "devspacename", ""},
	{"statistics lock config", "* FROM sysdba.lockliststatistics", "", ""},
	{"statistics lock user", "* FROM sysdba.transactions", "", ""},
	{"statistics log", "description, char_value FROM sysdba.configuration WHERE description = 'LOG MODE'", "", ""},
	{"statistics mapchar set", "intern, map_code, map_character FROM domain.mapcharsets", "mapcharsetname", ""},
	{"statistics serverdb", "* FROM sysdba.serverdbstatistics", "", ""},
	{"statistics table", "description, numeric_value FROM sysdba.tablestatistics", ofTable, ""},
	{"statistics termchar set", "* FROM domain.termcharsets", "termcharsetname", ""},
	{"statistics user", "* FROM sysdba.userstatistics", "username", ""},
	{"synonym", "synonymname, tableowner, tablename FROM domain.synonyms", "synonymname", ""},
	{"sysdba of", "SYSDBA FROM domain.users", "username", ""},
	{"sysdba", "SYSDBA FROM sysdba.dual", "", ""},
	{"table", "* FROM domain.tables", ofTable, "owner, tablename"},
	{"tabledef", "* FROM domain.columns", ofTable, "owner, tablename, pos"},
	{"termcharset", "* FROM domain.termcharsets", "termcharsetname", ""},
	{"trigger", "* FROM domain.triggers", ofTrigger, ""},
	{"triggerdef", "definition FROM domain.triggers", ofTrigger, ""},
	{"user connected", "* FROM domain.connectedusers", "", ""},
	{"user current", "* FROM domain.users WHERE VALUE(username, groupname) = USERGROUP", "", ""},
	{"user", "* FROM domain.users", "username", ""},
	{"version", "* FROM domain.versions", "", ""},
	{"view", "definition FROM domain.viewdefs", "owner viewname", ""},
}

// catalogShow parses what follows SHOW as one of those commands, or returns nil.
func (p *sessionParser) catalogShow() *Query {
	text := p.showQuery()
	if text == "" {
		return nil
	}
	q, err := ParseQuery("SELECT "+text, p.dialect)
	if err != nil {
		panic(failure{err})
	}
	q.Unnamed = true
	return q
}

// showQuery returns the query for the command at hand without its SELECT, or "".
func (p *sessionParser) showQuery() string {
	switch {
	case p.accept("check"):
		return p.showCheck()
	case p.accept("priv"):
		return p.showPrivileges()
	case p.accept("statistics", "index"):
		return p.showIndexStatistics()
	}
	for _, form := range showForms {
		if words := strings.Fields(form.words); !p.accept(words[0], words[1:]...) {
			continue
		}
		text := form.query
		if form.named != "" && !p.atEnd() {
			text += " WHERE " + p.showCondition(form.named)
		}
		if form.order != "" {
			text += " ORDER BY " + form.order
		}
		return text
	}
	if p.at("statistics", "lock") {
		p.unsupported(p.here(), "a list of the locks", "SHOW STATISTICS LOCK CONFIG counts them")
	}
	return ""
}

// showCheck parses a table and one of its constraints, or a domain.
func (p *sessionParser) showCheck() string {
	name := p.showPatterns(len(strings.Fields(ofTable)))
	if p.atEnd() {
		return "definition FROM domain.domainconstraints WHERE " + matching("owner domainname", name)
	}
	return "definition FROM domain.constraints WHERE " + matching(ofTable, name) + " AND " + p.showCondition("constraintname")
}

func (p *sessionParser) showPrivileges() string {
	condition := "username = USERGROUP"
	if p.accept("granted") {
		condition = "username <> owner"
		if p.accept("to") {
			condition = p.showCondition("username")
		}
	}
	if p.accept("on") {
		condition += " AND " + p.showCondition(ofTable)
	}
	return shownPrivileges + " WHERE " + condition
}

// showIndexStatistics parses table.column, or an index OF a table.
func (p *sessionParser) showIndexStatistics() string {
	named := ofTable + " columnname"
	if p.peek().is("of") {
		named = ofTable + " indexname"
	}
	return "description, numeric_value FROM sysdba.indexstatistics WHERE " + p.showCondition(named)
}

// showCondition parses a name, and returns the condition that some columns match it.
func (p *sessionParser) showCondition(columns string) string {
	most := len(strings.Fields(columns))
	patterns := p.showPatterns(most)
	if len(patterns) == 1 && most > 2 && p.accept("of") {
		patterns = append(p.showPatterns(most-1), patterns[0])
	}
	return matching(columns, patterns)
}

// showPatterns parses a name of at most so many parts, which may end in *.
func (p *sessionParser) showPatterns(most int) (patterns []string) {
	if p.tok.kind == tokString {
		return []string{p.advance().text}
	}
	for more := true; more; more = len(patterns) < most && p.accept(".") {
		pattern := ""
		if !p.at("*") {
			pattern = showEscapes.Replace(p.dialect.Shown(p.names.label().Name))
		}
		if p.accept("*") {
			pattern += "*"
		}
		patterns = append(patterns, pattern)
	}
	return patterns
}

// matching returns the condition that columns match patterns. With fewer of those the first column is left out.
func matching(columns string, patterns []string) string {
	names := strings.Fields(columns)
	if len(patterns) < len(names) {
		names = names[1:]
	}
	conditions := make([]string, len(patterns))
	for i, pattern := range patterns {
		conditions[i] = names[i] + " LIKE " + QuoteString(pattern) + " ESCAPE '!'"
	}
	return strings.Join(conditions, " AND ")
}

var showEscapes = strings.NewReplacer("!", "!!", "_", "!_", "%", "!%", "*", "!*", "?", "!?", "(", "!(")

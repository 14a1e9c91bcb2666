package syntax

import "github.com/invertadb/inverta/sqlmap/internal/dialect"

// parser descends recursively. It is made of a part for each subject, which has
// the reader and those other parts that it needs.
type parser struct {
	*reader
	names        nameParser
	arguments    argumentParser
	types        typeParser
	operators    operatorParser
	predicates   predicateParser
	primaries    primaryParser
	literals     literalParser
	calls        callParser
	queries      queryParser
	selects      selectParser
	from         fromParser
	results      resultParser
	changes      changeParser
	utilities    utilityParser
	creates      createParser
	tables       tableParser
	columns      columnParser
	constraints  constraintParser
	indexes      indexParser
	storage      storageParser
	procedures   procedureParser
	alters       alterParser
	drops        dropParser
	users        userParser
	grants       grantParser
	roles        roleParser
	sequences    sequenceParser
	objects      objectParser
	transactions transactionParser
	sessions     sessionParser
	cursors      cursorParser
	dynamic      preparedParser
	displays     displayParser
}

func newParser(text string, d *dialect.Dialect) *parser {
	r := &reader{dialect: d, grammar: &d.Grammar, lexer: lexer{text: text, mainframe: d.MainframeNames}}
	p := &parser{reader: r}
	p.names = nameParser{r}
	p.arguments = argumentParser{r, &p.names}
	p.types = typeParser{r, &p.names}
	p.operators = operatorParser{r, &p.names, &p.predicates, &p.primaries, &p.types}
	p.predicates = predicateParser{r, &p.operators, &p.primaries}
	p.primaries = primaryParser{r, &p.arguments, &p.calls, &p.literals, &p.names, &p.operators, &p.queries, &p.types}
	p.literals = literalParser{r, &p.types}
	p.calls = callParser{r, &p.arguments, &p.names, &p.operators, &p.queries}
	p.queries = queryParser{r, &p.changes, &p.names, &p.operators, &p.selects, &p.transactions}
	p.selects = selectParser{r, &p.arguments, &p.calls, &p.changes, &p.from, &p.names, &p.operators}
	p.from = fromParser{r, &p.calls, &p.names, &p.operators, &p.queries}
	p.results = resultParser{r, &p.arguments, &p.calls, &p.changes, &p.names, &p.operators, &p.queries, &p.selects}
	p.changes = changeParser{r, &p.arguments, &p.from, &p.names, &p.operators, &p.primaries, &p.queries, &p.selects}
	p.utilities = utilityParser{r, &p.arguments, &p.changes, &p.names, &p.procedures, &p.queries, &p.results}
	p.creates = createParser{r, &p.arguments, &p.constraints, &p.indexes, &p.names, &p.objects, &p.procedures, &p.queries, &p.roles, &p.sequences, &p.storage, &p.tables, &p.users}
	p.tables = tableParser{r, &p.arguments, &p.changes, &p.columns, &p.constraints, &p.indexes, &p.names, &p.queries, &p.storage}
	p.columns = columnParser{r, &p.constraints, &p.indexes, &p.names, &p.operators, &p.predicates, &p.primaries, &p.sequences, &p.types}
	p.constraints = constraintParser{r, &p.indexes, &p.names, &p.operators, &p.storage}
	p.indexes = indexParser{r, &p.arguments, &p.names, &p.operators, &p.primaries, &p.queries, &p.storage}
	p.storage = storageParser{r, &p.arguments, &p.names}
	p.procedures = procedureParser{r, &p.arguments, &p.columns, &p.names, &p.storage, &p.transactions}
	p.alters = alterParser{
		r, &p.columns, &p.constraints, &p.drops, &p.indexes, &p.names, &p.objects, &p.operators, &p.procedures, &p.roles, &p.sequences,
		&p.storage, &p.tables, &p.types, &p.users,
	}
	p.drops = dropParser{r, &p.creates, &p.names, &p.procedures, &p.roles, &p.tables}
	p.users = userParser{r, &p.arguments, &p.names}
	p.grants = grantParser{r, &p.drops, &p.names, &p.procedures, &p.roles, &p.users}
	p.roles = roleParser{r, &p.drops, &p.grants, &p.names, &p.users}
	p.sequences = sequenceParser{r, &p.names, &p.types}
	p.objects = objectParser{r, &p.names, &p.sequences, &p.storage}
	p.transactions = transactionParser{r, &p.arguments, &p.changes, &p.names}
	p.sessions = sessionParser{r, &p.arguments, &p.names, &p.transactions, &p.users}
	p.cursors = cursorParser{r, &p.arguments, &p.changes, &p.dynamic, &p.operators, &p.queries}
	p.dynamic = preparedParser{r, &p.arguments, &p.changes, &p.literals, &p.names, &p.operators, &p.types}
	p.displays = displayParser{r, &p.names}
	return p
}

package session

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// parse parses a client's statement, in which "a" may mean a [dialect.Twin].
func (c *connection) parse(text string, mode *dialect.Dialect) (*syntax.Parsed, error) {
	parsed, err := syntax.Parse(text, mode)
	if err != nil || parsed.Lowered == nil {
		return parsed, err
	}
	cat, err := c.catalog()
	if err != nil {
		return nil, err
	}
	twins := slices.Concat(parsed.Twins, storedTwins(cat.With(c.localNames(c.scope())), mode, syntax.NamesIn(text, mode), parsed.Lowered))
	if len(twins) == 0 {
		return parsed, nil
	}
	return syntax.Parse(syntax.SpellTwins(text, mode, twins), mode)
}

// storedTwins returns those of some names that have a twin in one of the mentioned tables.
func storedTwins(cat *catalog.Catalog, mode *dialect.Dialect, mentioned dialect.Words, names []string) (twins []string) {
	for _, r := range slices.Concat(cat.Relations(), cat.ResultTables()) {
		whole := []rune(r.Head().Name)
		cut := whole[:min(len(whole), mode.CutNames)]
		if !mentioned[string(whole)] && !mentioned[string(cut)] {
			continue
		}
		for _, name := range names {
			if cat.Target(r).Head().Column(dialect.Twin(name)) != nil {
				twins = append(twins, name)
			}
		}
	}
	return twins
}

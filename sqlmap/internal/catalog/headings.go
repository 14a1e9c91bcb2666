package catalog

import (
	"strconv"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// ParseHeadings returns virtual tables without rows. A line at the margin has a name,
// and then "view", "table" or the ID of a table. The indented lines after it are
// for [ParseColumns]. The text is our own, so a fault in it is a panic.
func ParseHeadings(text string) (all []*Virtual) {
	for line := range strings.Lines(text) {
		switch words := strings.Fields(line); line[0] {
		case '#':
		case '\t':
			last := all[len(all)-1]
			last.Columns = appendColumns(last.Columns, words)
		default:
			id, _ := strconv.Atoi(words[1]) // a word is none
			all = append(all, &Virtual{Heading: Heading{ID: ID(id), QualifiedName: QualifiedName{Name: words[0]}}, IsTable: words[1] != "view"})
		}
	}
	return all
}

// ParseColumns reads names of columns. A word with a colon gives the type of those
// after it, by its name in pg_type. With [] that is an array, and with ! NOT NULL.
func ParseColumns(text string) []*Column { return appendColumns(nil, strings.Fields(text)) }

func appendColumns(columns []*Column, words []string) []*Column {
	var next Column
	if len(columns) > 0 {
		next = *columns[len(columns)-1]
	}
	for _, word := range words {
		if name, isType := strings.CutSuffix(word, ":"); isType {
			name, next.NotNull = strings.CutSuffix(name, "!")
			next.Type = postgresType(name)
		} else {
			next.Name = word
			columns = append(columns, new(next))
		}
	}
	return columns
}

func postgresType(name string) types.Type {
	if element, isArray := strings.CutSuffix(name, "[]"); isArray {
		return types.ArrayOf(postgresType(element))
	}
	switch alias := types.AliasNamed(name); {
	case alias != types.NoAlias:
		return alias.Type()
	case name == "pg_statistic": // whose rows are the elements of one column
		return types.TextType
	case name == "numeric":
		return types.FreeDecimalType
	case types.Named(name) == types.UnknownType:
		panic("there is no type " + name)
	}
	return types.Named(name)
}

package sysviews

import (
	"fmt"
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// This file has the tables in which Adabas D shows how it is set up.

// observed lists the rows that the session has for a table.
func observed(table string) listing {
	return each(func(s subject) []catalog.NamedRow {
		if s.observer == nil {
			return nil
		}
		return s.observer.Rows(table, s.user)
	}, func(s *subject, row catalog.NamedRow) { s.row = row })
}

func ofRow(name string, t types.Type) []column {
	return []column{{name, t, func(s subject) types.Value { return s.row[name] }}}
}

func settingViews() []view {
	letters := each(func(subject) [][]string { return slices.Collect(slices.Chunk(expr.DefaultMap(), 2)) }, func(s *subject, pair []string) {
		s.row = catalog.NamedRow{
			"intern":   types.NewText(fmt.Sprintf("%02X", []rune(pair[0])[0])),
			"map_code": types.NewText(fmt.Sprintf("%X", pair[1])), "map_character": types.NewText(pair[1]),
		}
	})
	return []view{
		newView("mapcharsets", letters, constant("mapcharsetname", "DEFAULTMAP"), constant("code", "ASCII"),
			ofRow("intern", types.TextType), ofRow("map_code", types.TextType), ofRow("map_character", types.TextType)),
		newView("connectparameters", observed("connectparameters"), constant("sqlmode", "ADABAS"), ofRow("isolevel", types.BigIntType)),
	}
}

func configurationViews() []view {
	return []view{
		newView("configuration", observed("configuration"),
			ofRow("description", types.TextType), ofRow("char_value", types.TextType), ofRow("numeric_value", types.BigIntType)),
		newView("dbparameters", observed("dbparameters"), ofRow("description", types.TextType), ofRow("value", types.TextType)),
	}
}

package session

import (
	"github.com/invertadb/inverta/sqlmap/internal/display"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

var displayColumns = textColumns("syntax")

func runDisplay(x *execution, tree *syntax.Display) error {
	cat, err := x.conn.catalog()
	if err != nil {
		return err
	}
	lines, err := display.Lines(x.conn.bindEnv(x.ctx, cat, x.statement), tree)
	rows := batchFor(displayColumns)
	for _, line := range lines {
		rows.Append(types.NewText(line))
	}
	x.result.Command = "DISPLAY"
	x.result.give(displayColumns, rows)
	return err
}

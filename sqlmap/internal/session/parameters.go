package session

import (
	"cmp"
	"runtime"
	"strconv"
	"strings"
	"time"

	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/sysviews"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// This file has the rows in which Adabas D shows its settings, as far as a store has them.

// connectRows gives the isolation level that the connection really has.
func (c *connection) connectRows() []catalog.NamedRow {
	level := map[nucleus.Isolation]int64{nucleus.ReadCommitted: 1, nucleus.RepeatableRead: 2, nucleus.Serializable: 3}[c.isolation()]
	return []catalog.NamedRow{{"isolevel": types.NewInt(level)}}
}

func (c *connection) configurationRows() []catalog.NamedRow {
	text := func(description, value string) catalog.NamedRow {
		return catalog.NamedRow{"description": types.NewText(description), "char_value": types.NewText(value)}
	}
	seconds := func(description string, value time.Duration) catalog.NamedRow {
		return catalog.NamedRow{"description": types.NewText(description), "numeric_value": types.NewInt(int64(value / time.Second))}
	}
	return []catalog.NamedRow{
		text("DEFAULT CODE", "ASCII"),
		text("DATE TIME FORMAT", cmp.Or(c.settings.dateFormat, c.settings.dialect.TimeFormat)),
		seconds("REQUEST TIMEOUT", c.settings.lockTimeout),
		text("LOG MODE", "SINGLE"),
		text("MIRRORED DEVSPACES", "NO"),
	}
}

func parameterRows() []catalog.NamedRow {
	row := func(description, value string) catalog.NamedRow {
		return catalog.NamedRow{"description": types.NewText(description), "value": types.NewText(value)}
	}
	return []catalog.NamedRow{
		row("SERVERDB", strings.ToUpper(sysviews.CatalogName)),
		row("MAXSERVERDB", "1"),
		row("MAXCPU", strconv.Itoa(runtime.GOMAXPROCS(0))),
	}
}

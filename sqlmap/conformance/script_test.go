package conformance

import (
	"testing"

	"github.com/invertadb/inverta/internal/pgtest"
	"github.com/invertadb/inverta/sqlmap/internal/sqltest"
)

const scripts = "testdata/scripts/*.sql"

func TestScripts(t *testing.T) { sqltest.RunScripts(t, scripts, sqltest.InMemory) }

func TestScriptsOnPostgreSQL(t *testing.T) {
	if testing.Short() {
		t.Skip("runs without -short")
	}
	server := pgtest.Start(t)
	sqltest.RunScripts(t, scripts, func(t *testing.T) string { return server.Database(t) })
}

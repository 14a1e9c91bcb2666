package ddl_test

import (
	"testing"

	"github.com/invertadb/inverta/sqlmap/internal/sqltest"
)

func TestScripts(t *testing.T) { sqltest.RunScripts(t, "testdata/*.sql", sqltest.InMemory) }

func TestScriptsOfModePostgres(t *testing.T) {
	sqltest.RunScripts(t, "testdata/postgres/*.sql", sqltest.InMemory)
}

func TestPostgreSQLAgrees(t *testing.T) { sqltest.AskPostgreSQL(t, "testdata/postgres/*.sql") }

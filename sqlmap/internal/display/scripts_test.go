package display_test

import (
	"testing"

	"github.com/invertadb/inverta/sqlmap/internal/sqltest"
)

func TestScripts(t *testing.T) { sqltest.RunScripts(t, "testdata/*.sql", sqltest.InMemory) }

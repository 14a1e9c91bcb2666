package session_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/sqlmap/internal/sqltest"
)

// However definitions and changes of several sessions meet, no statement fails
// for a reason that the user cannot act on, and every constraint holds afterwards.
func TestConcurrentDefinitionsKeepTheConstraints(t *testing.T) {
	rounds := 15
	if os.Getenv("INVERTA_LONG") != "" {
		rounds = 1500
	}
	s := sqltest.NewScript(t, adabas.Memory)
	s.Must("SET SQLMODE POSTGRES")
	var clients []sqltest.Script
	for i := range 4 {
		s.Command(fmt.Sprint(`\session client`, i))
		s.Must("SET SQLMODE POSTGRES", "SET abort_on_error = off")
		clients = append(clients, *s)
	}
	s.Command(`\session first`)
	for round := 0; round < rounds && !t.Failed(); round++ {
		var running sync.WaitGroup
		for i, client := range clients {
			running.Go(func() { runAtRandom(t, &client, rand.New(rand.NewPCG(uint64(round), uint64(i)))) })
		}
		running.Wait()
		checkConstraints(t, s)
	}
	if problems, err := s.Store.Verify(t.Context()); err != nil || len(problems) > 0 {
		t.Errorf("verify: %v %q", err, problems)
	}
}

func runAtRandom(t *testing.T, s *sqltest.Script, random *rand.Rand) {
	for range 5 {
		if random.IntN(3) == 0 {
			runChecked(t, s, randomStatement(random))
			continue
		}
		script := []string{"BEGIN ISOLATION LEVEL " + []string{"READ COMMITTED", "READ COMMITTED", "REPEATABLE READ"}[random.IntN(3)]}
		for range 1 + random.IntN(3) {
			script = append(script, randomStatement(random))
		}
		runChecked(t, s, append(script, []string{"COMMIT", "COMMIT", "ROLLBACK"}[random.IntN(3)])...)
	}
}

func runChecked(t *testing.T, s *sqltest.Script, statements ...string) {
	expected := []string{"0A", "23", "25", "2B", "40", "42"}
	for _, text := range statements {
		for _, line := range s.Statement(text) {
			state, failed := strings.CutPrefix(line, "ERROR ")
			if failed && (!slices.Contains(expected, state[:2]) || strings.Contains(line, "response 17")) {
				t.Errorf("%s: %s", text, line)
			}
		}
	}
}

func checkConstraints(t *testing.T, s *sqltest.Script) {
	const offenders = `
		SELECT 'SELECT COUNT(*) FROM ' || table_name || ' WHERE NOT (' || check_clause || ')'
		FROM information_schema.table_constraints JOIN information_schema.check_constraints USING (constraint_name)
		UNION ALL
		SELECT 'SELECT COUNT(*) FROM ' || c.table_name || ' WHERE a IS NOT NULL AND a NOT IN (SELECT k FROM ' || p.table_name || ')'
		FROM information_schema.referential_constraints r
		JOIN information_schema.table_constraints c ON c.constraint_name = r.constraint_name
		JOIN information_schema.table_constraints p ON p.constraint_name = r.unique_constraint_name
		UNION ALL SELECT 'SELECT 0'`
	for _, query := range s.Statement(offenders) {
		if got := s.Statement(query); got[0] != "0" {
			t.Errorf("%s gives %s", query, got[0])
		}
	}
}

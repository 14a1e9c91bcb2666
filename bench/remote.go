package main

import (
	"fmt"
	"os/exec"
	"strconv"
	"strings"

	"github.com/invertadb/inverta/internal/pgtest"
)

// remote compares a store in PostgreSQL with one on Badger, in new processes, whose caches are empty.
func remote() {
	t := new(cleanups)
	defer t.run()
	postgres, raw := pgtest.StartSynced(t), writeRaw(*records)
	var url string
	printHeader("As a whole process", "On Badger", "In PostgreSQL", "Ratio")
	show := func(name string, s []sample) {
		printRow(name, s[0].String(), s[1].String(), fmt.Sprintf("%.3gx", s[1].median()/s[0].median()))
	}
	show("Load", measure("load", 1,
		func(int) string { output(loadCommand(path("local"), raw)); return "" },
		func(int) string { url = postgres.Database(t); output(loadCommand(url, raw)); return "" }))
	for _, q := range []query{counting, fetching, filtering, summing} {
		on := func(store string) work {
			return func(int) string { return run(path("inverta"), "sql", "--db", store, "-c", q.sql) }
		}
		show(q.name, measure(q.name, 1, on(path("local")), on(url)))
	}
	retained(postgres, t)
}

// retained shows by how much the database's tables and indexes grow with a commit
// of one row, until the store's retention has passed.
func retained(postgres *pgtest.Server, t pgtest.Test) {
	const rows, commits = 100_000, 2000
	url := postgres.Database(t)
	execute := func(script string) {
		cmd := exec.Command(path("inverta"), "sql", "--db", url)
		cmd.Stdin = strings.NewReader(script)
		output(cmd)
	}
	size := func() float64 {
		const query = "SELECT SUM(pg_total_relation_size(oid)) FROM pg_class WHERE relkind = 'r' AND relname LIKE 'inverta%'"
		return must(strconv.ParseFloat(strings.TrimSpace(run(postgres.Program("psql"), "-XAtc", query, url)), 64))
	}
	execute(fmt.Sprintf(`CREATE TABLE accounts (id INTEGER PRIMARY KEY, balance INTEGER, note VARCHAR(40));
		INSERT INTO accounts SELECT n, 0, 'account ' || n FROM generate_series(1, %d) AS g(n);`, rows))
	printHeader("A commit of one row", "Bytes retained in PostgreSQL")
	for _, c := range []struct {
		name      string
		statement func(n int) string
	}{
		{"INSERT", func(n int) string {
			return fmt.Sprintf("INSERT INTO accounts VALUES (%d, 0, 'account %[1]d');\n", rows+1+n)
		}},
		{"UPDATE by key", func(n int) string {
			return fmt.Sprintf("UPDATE accounts SET balance = %d WHERE id = %d;\n", n+1, n*7919%rows+1)
		}},
	} {
		var script strings.Builder
		for n := range commits {
			script.WriteString(c.statement(n))
		}
		before := size()
		execute(script.String())
		printRow(c.name, fmt.Sprintf("%.0f", (size()-before)/commits))
	}
}

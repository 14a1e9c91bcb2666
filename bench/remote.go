package main

import (
	"fmt"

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
	for _, q := range []query{counting, fetching, filtering} {
		on := func(store string) work {
			return func(int) string { return run(path("inverta"), "sql", "--db", store, "-c", q.sql) }
		}
		show(q.name, measure(q.name, 1, on(path("local")), on(url)))
	}
}

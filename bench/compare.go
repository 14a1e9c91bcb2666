package main

import (
	"database/sql"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/invertadb/inverta/utilities"
)

const writers = 16

type outcome struct {
	name  string
	ratio float64
}

type comparison struct{ outcomes []outcome }

func (c *comparison) add(name string, ratio float64, ours, theirs, duck string) {
	printRow(name, ours, theirs, times(ratio), duck)
	c.outcomes = append(c.outcomes, outcome{name, ratio})
}

// time measures work on Inverta, SQLite and perhaps DuckDB.
func (c *comparison) time(name string, repeats int, systems ...work) {
	if wanted(name) {
		s := append(measure(name, repeats, systems...), nil)
		c.add(name, s[1].median()/s[0].median(), s[0].String(), s[1].String(), s[2].String())
	}
}

func compare() {
	c, store := new(comparison), path("store")
	printHeader("Work", "Inverta", "SQLite", "Ratio", "DuckDB")
	if *only == "" || *only == "load" || !exists(store) {
		c.load(store)
	}
	c.withStores(store, c.read)
	c.newProcesses(store)
	printHeader("Durable writes", "Inverta", "SQLite", "Ratio", "")
	c.withStores(store, c.write)
	if *chart != "" {
		check(os.WriteFile(*chart, drawChart(c.outcomes), 0o644))
	}
}

func (c *comparison) withStores(store string, measure func(inverta, sqlite)) {
	ours, theirs := openInverta(store), openSQLite()
	defer ours.close()
	defer func() { check(theirs.Close()) }()
	measure(ours, theirs)
}

func (c *comparison) load(store string) {
	raw := writeRaw(*records)
	writeCSV()
	writeVehicles()
	output(loadCommand(store, raw))
	c.time("Load, with all descriptors", 1,
		func(int) string { output(loadCommand(store, raw)); return "" }, func(int) string { loadSQLite(); return "" })
	if !wanted("load") {
		loadSQLite()
	}
	ours, theirs := megabytes(store), megabytes(path("sqlite.db"))
	c.add("Size on disk", theirs/ours, fmt.Sprintf("%.0f MB", ours), fmt.Sprintf("%.0f MB", theirs), "")
	run(path("inverta"), "load", "--db", store, "--file", "2", "--name", "VEHICLES", "--fdt", path("vehicles.fdt"), path("vehicles.raw"))
	completeSQLite()
}

// megabytes returns the size of a file, or of those in a directory.
func megabytes(root string) (size float64) {
	check(filepath.Walk(root, func(_ string, info fs.FileInfo, err error) error {
		if err == nil {
			size += float64(info.Size()) / 1e6
		}
		return err
	}))
	return size
}

func (c *comparison) read(ours inverta, theirs sqlite) {
	duck := sync.OnceValue(func() *sql.DB { return openDuckDB(ours) })
	ask := func(name string, q query) {
		systems := []work{asking(ours.DB, q.sql, nil), asking(theirs.DB, q.sql, nil)}
		if q.analytic && *only == "" {
			systems = append(systems, asking(duck(), q.sql, nil))
		}
		c.time(name, q.repeats, systems...)
	}
	useCores := func(cores int) {
		runtime.GOMAXPROCS(cores)
		if *only == "" {
			must(duck().Exec(fmt.Sprint("SET threads = ", cores)))
		}
	}
	for _, q := range slices.Concat(searches, scans) {
		ask(q.name, q)
	}
	useCores(1)
	for _, q := range scans {
		ask(q.name+", one core", q)
	}
	useCores(runtime.NumCPU())
	const repeats = 20_000
	anyKey := func(n int) string { return key(n, *records) }
	reading := func(read func(string) *person) work {
		return func(n int) string {
			if p := read(anyKey(n)); n < repeats {
				return fmt.Sprint(p)
			}
			return ""
		}
	}
	c.time("Whole record by key (record API against SQL)", repeats, reading(ours.reader()), reading(theirs.read))
	const oneRow = "SELECT surname, city, grade FROM staff WHERE staff_id = ?"
	c.time("One-row prepared SELECT", repeats, asking(ours.DB, oneRow, anyKey), asking(theirs.DB, oneRow, anyKey))
}

// openDuckDB fills tables in memory from the Parquet export.
func openDuckDB(from inverta) *sql.DB {
	must(utilities.Export(ctx, from.store, path("parquet"), utilities.ExportOptions{To: utilities.ToParquet, Replace: true}))
	db := must(sql.Open("duckdb", ""))
	for _, table := range []string{"staff", "staff_income", "staff_lang", "vehicles"} {
		must(db.Exec(fmt.Sprintf("CREATE TABLE %s AS FROM '%s/%[1]s/*.parquet'", table, path("parquet"))))
	}
	return db
}

// updating returns work that moves one of so many people to another city, which is a descriptor.
func updating(db *sql.DB, among int) work {
	statement := must(db.Prepare("UPDATE staff SET city = ?, leave_taken = ? WHERE staff_id = ?"))
	return func(n int) string {
		return fmt.Sprint(must(must(statement.Exec([]string{"ULM", "YORK", "PAU"}[n%3], n%20, key(n, among))).RowsAffected()))
	}
}

func (c *comparison) write(ours inverta, theirs sqlite) {
	base := int(time.Now().Unix()%200) * 200_000 // so that a kept store gets new keys
	for _, w := range []struct {
		writers int
		label   string
	}{{1, "1 writer"}, {writers, "16 writers"}} {
		// A timed piece of work is so many commits, shared among the writers.
		const commits = 4000
		shared := func(do work) work {
			return func(n int) string {
				var group sync.WaitGroup
				for writer := range w.writers {
					group.Go(func() {
						for i := writer; i < commits; i += w.writers {
							do(base + n*commits + i)
						}
					})
				}
				group.Wait()
				return ""
			}
		}
		c.time("4000 inserts (record API against SQL), "+w.label, 1,
			shared(func(n int) string { ours.insert(newcomer(n)); return "" }),
			shared(func(n int) string { theirs.insert(*records+n+1, newcomer(n)); return "" }))
		c.time("4000 updates, "+w.label, 1, shared(updating(ours.DB, *records)), shared(updating(theirs.DB, *records)))
		base += 100_000
	}
	if *only != "" {
		return
	}
	const summary = "SELECT city, COUNT(*), SUM(leave_taken) FROM staff GROUP BY city ORDER BY city"
	if asking(ours.DB, summary, nil)(0) != asking(theirs.DB, summary, nil)(0) {
		panic("the systems differ after the same writes")
	}
}

package main

import (
	"bufio"
	"database/sql"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/invertadb/inverta/bench/tpch"
)

// warehouse is the directory of the files and databases for one size of the TPC-H workload.
type warehouse struct {
	name      string // within the working directory
	lineItems int
}

func (w warehouse) path(name string) string { return path(filepath.Join(w.name, name)) }

// openWarehouse generates and loads the tables, unless an earlier run has.
func openWarehouse(lineItems int) warehouse {
	w := warehouse{fmt.Sprint("tpch", lineItems), lineItems}
	if !exists(w.path("loaded")) {
		check(os.RemoveAll(path(w.name)))
		check(os.Mkdir(path(w.name), 0o700))
		w.generate()
		w.loadInverta()
		w.loadSQLite()
		check(os.WriteFile(w.path("loaded"), nil, 0o600))
	}
	return w
}

func (w warehouse) generate() {
	var raws, csvs []*bufio.Writer
	for _, table := range tpch.Tables {
		raw, rawDone := create(filepath.Join(w.name, table.Name+".raw"))
		defer rawDone()
		csv, csvDone := create(filepath.Join(w.name, table.Name+".csv"))
		defer csvDone()
		raws, csvs = append(raws, raw), append(csvs, csv)
	}
	tpch.Generate(seed, w.lineItems, func(i int, row ...tpch.Cell) {
		must(raws[i].Write(tpch.Tables[i].AppendRaw(raws[i].AvailableBuffer(), row)))
		must(csvs[i].Write(tpch.Tables[i].AppendCSV(csvs[i].AvailableBuffer(), row)))
	})
}

func (w warehouse) loadInverta() {
	for i, table := range tpch.Tables {
		definition, raw := w.path(table.Name+".fdt"), w.path(table.Name+".raw")
		check(os.WriteFile(definition, []byte(table.FDT()), 0o600))
		run(path("inverta"), "load", "--db", w.path("store"), "--file", fmt.Sprint(i+1), "--name", strings.ToUpper(table.Name), "--fdt", definition, raw)
		check(os.Remove(raw))
	}
}

// loadSQLite clusters each table by its primary key, and indexes each foreign key.
func (w warehouse) loadSQLite() {
	var script strings.Builder
	script.WriteString("PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA cache_size = -262144; PRAGMA threads = 2; BEGIN;\n")
	for _, table := range tpch.Tables {
		fmt.Fprintf(&script, "CREATE TABLE %s (", table.Name)
		for _, c := range table.Columns {
			fmt.Fprintf(&script, "%s %s NOT NULL, ", c.Name, map[bool]string{true: "TEXT", false: "INTEGER"}[c.Kind == tpch.Text])
		}
		fmt.Fprintf(&script, "PRIMARY KEY (%s))", strings.Join(table.PrimaryKey, ", "))
		if len(table.PrimaryKey) > 1 {
			script.WriteString(" WITHOUT ROWID")
		}
		fmt.Fprintf(&script, ";\n.import --csv %[1]s.csv %[1]s\n", table.Name)
		for _, key := range table.ForeignKeys {
			fmt.Fprintf(&script, "CREATE INDEX by_%s ON %s (%s);\n", key[0], table.Name, strings.Join(key, ", "))
		}
	}
	script.WriteString("ANALYZE; COMMIT;")
	cmd := exec.Command("sqlite3", "-bail", "sqlite.db")
	cmd.Dir, cmd.Stdin = path(w.name), strings.NewReader(script.String())
	output(cmd)
}

// openSQLite gives SQLite the memory to keep the whole database, and all that it sorts.
func (w warehouse) openSQLite() *sql.DB {
	db := must(sql.Open("sqlite3", w.path("sqlite.db")+"?_cache_size=-1048576&_mutex=no"))
	db.SetMaxOpenConns(1)
	must(db.Exec("PRAGMA temp_store = MEMORY; PRAGMA mmap_size = 2000000000; PRAGMA case_sensitive_like = ON"))
	return db
}

// openDuckDB fills tables in memory, with decimals and dates.
func (w warehouse) openDuckDB() *sql.DB {
	conversions := map[tpch.Kind]struct{ from, to string }{
		tpch.Integer: {"INTEGER", "%s"},
		tpch.Text:    {"VARCHAR", "%s"},
		tpch.Money:   {"DECIMAL(15, 0)", "CAST(%s * 0.01 AS DECIMAL(15, 2))"},
		tpch.Date:    {"INTEGER", "make_date(%[1]s // 10000, %[1]s // 100 %% 100, %[1]s %% 100)"},
	}
	db := must(sql.Open("duckdb", ""))
	for _, table := range tpch.Tables {
		var read, converted []string
		for _, c := range table.Columns {
			read = append(read, fmt.Sprintf("%s: '%s'", c.Name, conversions[c.Kind].from))
			converted = append(converted, fmt.Sprintf(conversions[c.Kind].to, c.Name)+" AS "+c.Name)
		}
		must(db.Exec(fmt.Sprintf("CREATE TABLE %s AS SELECT %s FROM read_csv(?, header = false, auto_detect = false, columns = {%s})",
			table.Name, strings.Join(converted, ", "), strings.Join(read, ", ")), w.path(table.Name+".csv")))
	}
	return db
}

package tooltest

import (
	"crypto/sha256"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/invertadb/inverta/internal/pgtest"
)

// libraries are ORMs, drivers and shells, each with a function that gives the command of
// its script. A script takes the name of a phase, and reports every step of it that fails:
//
//	migrate   makes, fills and alters tables of its own, and alters the sample file STAFF
//	use       lists and reads both, and writes to STAFF
var libraries = map[string]func(*testing.T) []string{
	"SQLAlchemy": pythonScript("use_sqlalchemy.py", "sqlalchemy", "alembic", "psycopg2"),
	"pandas":     pythonScript("use_pandas.py", "pandas", "sqlalchemy", "psycopg2"),
	"Django":     pythonScript("use_django.py", "django", "psycopg2"),
	"psycopg":    pythonScript("use_psycopg.py", "psycopg"),
	"asyncpg":    pythonScript("use_asyncpg.py", "asyncpg"),
	"pgcli":      pythonScript("use_pgcli.py", "pgcli"),
	"pg":         nodeScript("use_pg.js"),
	"knex":       nodeScript("use_knex.js"),
	"Sequelize":  nodeScript("use_sequelize.js"),
	"GORM":       goProgram("gorm"),
}

// TestLibraries gives only the migrations a mode, in the address as a user would.
// PostgreSQL has a dump of the sample files, and the search paths of our two modes.
func TestLibraries(t *testing.T) {
	samples := startInverta(t, "").run(t, "", needProgram(t, "pg_dump"))
	postgres := pgtest.Start(t)
	pgtest.Exec(t, postgres.Database(t), "CREATE USER dba SUPERUSER")

	for name, commandOf := range libraries {
		t.Run(name, func(t *testing.T) {
			command := commandOf(t)
			t.Parallel()
			t.Run("Inverta", func(t *testing.T) {
				runPhases(t, startInverta(t, ""), command, "-csqlmode=POSTGRES")
			})
			t.Run("PostgreSQL", func(t *testing.T) {
				address, err := url.Parse(postgres.Database(t))
				check(t, err)
				s := &server{host: address.Hostname(), port: address.Port(), user: "dba", password: "unused", database: address.Path[1:]}
				psql(t, s, samples)
				runPhases(t, s, command, "-csearch_path=public,dba")
			})
		})
	}
}

func runPhases(t *testing.T, s *server, command []string, migrationOptions string) {
	for _, phase := range []string{"migrate", "use"} {
		address := s.url()
		if phase == "migrate" {
			address += "&options=" + url.QueryEscape(migrationOptions)
		}
		cmd := exec.CommandContext(t.Context(), command[0], append(command[1:], phase)...)
		cmd.Env = append(os.Environ(), "DATABASE_URL="+address, "LC_ALL=C.UTF-8", "HOME="+t.TempDir(), "XDG_CONFIG_HOME="+t.TempDir())
		output, err := cmd.CombinedOutput()
		if err != nil {
			t.Errorf("%s: %v\n%s", phase, err, output)
			continue
		}
		expectParts(t, string(output), "all steps passed")
	}
}

// pythonScript runs on the system's Python, for which Debian installs the modules.
func pythonScript(script string, modules ...string) func(*testing.T) []string {
	return func(t *testing.T) []string {
		for _, module := range modules {
			needFile(t, "the Python module "+module, "/usr/lib/python3/dist-packages/"+module)
		}
		return []string{needProgram(t, "/usr/bin/python3"), "-B", filepath.Join("testdata", "python", script)}
	}
}

// mayDownload tells whether a test may fetch the packages that it lacks.
func mayDownload() bool { return os.Getenv("INVERTA_REQUIRE_TOOLS") != "" }

// nodeScript keeps the packages of package.json in the user's cache.
func nodeScript(script string) func(*testing.T) []string {
	return func(t *testing.T) []string {
		node := needProgram(t, "node")
		manifest, err := os.ReadFile(filepath.Join("testdata", "node", "package.json"))
		check(t, err)
		cache, err := os.UserCacheDir()
		if err != nil {
			pgtest.Missing(t, "a cache directory for npm's packages")
		}
		dir := filepath.Join(cache, "inverta", fmt.Sprintf("node-%.8x", sha256.Sum256(manifest)))
		// npm writes this file last.
		if _, err := os.Stat(filepath.Join(dir, "node_modules", ".package-lock.json")); err != nil {
			if !mayDownload() {
				pgtest.Missing(t, "what testdata/node/package.json lists")
			}
			check(t, os.MkdirAll(dir, 0o750))
			check(t, os.WriteFile(filepath.Join(dir, "package.json"), manifest, 0o600))
			install := exec.CommandContext(t.Context(), needProgram(t, "npm"), "install", "--ignore-scripts", "--no-audit", "--no-fund")
			install.Dir = dir
			if output, err := install.CombinedOutput(); err != nil {
				t.Fatalf("npm install: %v\n%s", err, output)
			}
		}
		return []string{"env", "NODE_PATH=" + filepath.Join(dir, "node_modules"), node, filepath.Join("testdata", "node", script)}
	}
}

// goProgram builds a module of testdata.
func goProgram(module string) func(*testing.T) []string {
	return func(t *testing.T) []string {
		dir := filepath.Join("testdata", module)
		if !mayDownload() {
			list := exec.CommandContext(t.Context(), "go", "list", "-C", dir, "-deps")
			list.Env = append(os.Environ(), "GOPROXY=off")
			if list.Run() != nil {
				pgtest.Missing(t, "what "+dir+"/go.mod lists")
			}
		}
		program := filepath.Join(t.TempDir(), module)
		if output, err := exec.CommandContext(t.Context(), "go", "build", "-C", dir, "-buildvcs=false", "-o", program).CombinedOutput(); err != nil {
			t.Fatalf("go build: %v\n%s", err, output)
		}
		return []string{program}
	}
}

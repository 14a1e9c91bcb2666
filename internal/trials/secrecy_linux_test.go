package trials

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/internal/nucleus/backupfile"
	"github.com/invertadb/inverta/utilities"
)

const secret = "classified"

// searchForSecret fails for each file under root that has the secret, those too
// that this process holds open and that have lost their name. It returns the
// names of all that are not empty.
func searchForSecret(t *testing.T, root string) string {
	t.Helper()
	var names strings.Builder
	search := func(name, path string) {
		data, _ := os.ReadFile(path) // it may be a directory, or gone by now
		if bytes.Contains(data, []byte(secret)) {
			t.Errorf("%s has data in the clear", name)
		}
		if len(data) > 0 {
			fmt.Fprintln(&names, name)
		}
	}
	for _, open := range must(filepath.Glob("/proc/self/fd/*")) {
		if name, _ := os.Readlink(open); strings.HasPrefix(name, root) {
			search(name, open)
		}
	}
	check(t, filepath.WalkDir(root, func(path string, _ fs.DirEntry, _ error) error {
		search(path, path)
		return nil
	}))
	return names.String()
}

// atEnd is an empty input that says when it is read.
type atEnd func()

func (f atEnd) Read([]byte) (int, error) {
	f()
	return 0, io.EOF
}

func TestAnEncryptedStoreWritesNothingInTheClear(t *testing.T) {
	root := must(filepath.EvalSymlinks(t.TempDir()))
	t.Setenv("TMPDIR", root)
	expectAmongFiles := func(part string) {
		t.Helper()
		if names := searchForSecret(t, root); !strings.Contains(names, part) {
			t.Errorf("no %s among the files:\n%s", part, names)
		}
	}
	key := []byte("0123456789abcdef")
	store := must(adabas.Open(filepath.Join(root, "store"), adabas.EncryptionKey(key)))
	defer func() { check(t, store.Close()) }()
	check(t, store.SetProtectionLog(filepath.Join(root, "log")))

	rows := bytes.NewBufferString("id," + secret + "\n")
	for i := range 20_000 {
		fmt.Fprintf(rows, "%d,%s %d\n", i, secret, i)
	}
	input := utilities.Input{Name: "rows.csv", Reader: io.MultiReader(rows, atEnd(func() { expectAmongFiles("inverta-create-") }))}
	must(utilities.LoadTable(ctx, store, "t", input, utilities.LoadOptions{Create: true}))

	s := newSession(t, store)
	s.do("SET work_mem = '64kB'")
	sorted := must(s.Run(ctx, "SELECT * FROM t ORDER BY 2 DESC"))
	sorted.Next()
	expectAmongFiles("inverta-spill-")
	sorted.Close()

	s.do("CREATE INDEX i ON t (classified); INSERT INTO t VALUES (-1, 'classified too'); CREATE SEQUENCE classified_numbers")
	s.do("SELECT nextval('classified_numbers'); CREATE TEMPORARY TABLE scratch AS SELECT * FROM t WHERE id < 9")
	expectAmongFiles("JOURNAL")
	s.Close()

	var backup bytes.Buffer
	check(t, store.Backup(ctx, &backup))
	want := digest(t, store)
	check(t, errors.Join(os.WriteFile(filepath.Join(root, "backup"), backup.Bytes(), 0o600), store.Close()))
	expectAmongFiles(".sst")
	expectAmongFiles("/log/")

	plain := inMemory(t)
	if err := plain.Restore(ctx, bytes.NewReader(backup.Bytes())); !errors.Is(err, backupfile.ErrNoKey) {
		t.Errorf("a restore without the key gives %v", err)
	}
	check(t, plain.Restore(ctx, must(utilities.DecryptBackup(&backup, key))))
	if got := digest(t, plain); got != want {
		t.Errorf("restored %s, backed up %s", got, want)
	}
}

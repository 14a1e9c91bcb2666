package trials

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/sqlmap"
	"github.com/invertadb/inverta/tablespace"
	"github.com/invertadb/inverta/utilities"
)

const everyOption = `
1,AA,8,A,DE,UQ,NC,NN ; KEY
1,AB ; BOTH
 2,AC,4,B,FI,HF,DE
 2,AD,8,G,DE
1,AE,0,A,LA,NB,NU,DE,TR
1,AF,0,A,LB,NU
1,AG,14,U,DT=E(DATETIME),TZ,NU
1,AH,15,P,NU,MU,DE ; PAY SCALE=2
1,AI,8,A,SY=OPUSER,NU
1,AJ,8,A,DE,NC
1,PA,PE
 2,PB,10,W,DE,UQ,XI,NU
 2,PC,2,F,MU,DE
S1=AA(1,4)
S2=AA(1,8),PB(1,10)
S3,ND=AH(1,2)
PH=PHON(AA)
CN=COLLATING(PB,'de',PRIMARY)
HY,4,F=HYPER(3,AH)
RC=REFINT(AJ,9,AA/DC,UX)`

func init() {
	adabas.RegisterHyper(3, func(parents [][]adabas.Value, emit func(any, int)) error {
		emit(len(parents[0]), 0)
		return nil
	})
}

func fillWithEverything(t *testing.T, store *adabas.Store) {
	check(t, utilities.LoadSamples(ctx, store, 700))
	file := must(store.Define(ctx, adabas.Definition{Number: 9, Name: "EVERYTHING", Table: fdt.MustParse(everyOption), MaxISN: 100_000, ReuseISN: true}))
	s := store.NewSession(adabas.UserID("batch"))
	defer s.Close()
	check(t, s.StoreAt(ctx, 70_000, must(file.RecordOf(adabas.Fields{
		"AA": "Meier", "AC": 7, "AD": -1.5, "AE": strings.Repeat("long ", 600), "AF": strings.Repeat("large ", 60_000), "AG": "2024-05-04 12:00:00",
		"AH": []string{"-1.25", "123456789012345678901234567.89"}, "PB": []string{"Äpfel", "Zeder"},
	}))))
	must(s.Store(ctx, must(file.RecordOf(adabas.Fields{"AA": "child", "AJ": "Meier"}))))
	check(t, s.CommitWith(ctx, []byte("step 1")))
	must(runSQL(store, strings.ReplaceAll(strings.TrimSpace(string(must(os.ReadFile("testdata/everything.sql")))), ";\n", "; ")))
}

// account shows all that a store has, as its users see it.
func account(t *testing.T, store *adabas.Store) string {
	var out strings.Builder
	digest(t, store)
	for line := range strings.Lines(string(must(os.ReadFile("testdata/questions.sql")))) {
		answer, err := runSQL(store, line)
		fmt.Fprintf(&out, "%s> %s %v\n", line, answer, err)
	}
	s := store.NewSession(adabas.UserID("batch"))
	defer s.Close()
	restart, _, err := s.RestartData(ctx)
	found := must(s.Find(ctx, must(store.File(9)), adabas.Expression("PH = 'Mayer' AND CN = 'APFEL' AND HY = 2 AND S1 = 'Meie' AND AH < 0")))
	fmt.Fprintln(&out, string(restart), err, found.ISNs(), must(store.File(9)).Table())
	return out.String()
}

// TestEveryFormatVersionOpens reads testdata/formatN.zip, which has a store and
// its backup. All have the same contents, so all must show what the release of
// format 1 showed. Once a release has written a version, its archive never changes.
func TestEveryFormatVersionOpens(t *testing.T) {
	want := string(must(os.ReadFile(filepath.Join(unpack(t, "testdata/format1.zip"), "account"))))
	for version := 1; version <= tablespace.FormatVersion; version++ {
		dir := unpack(t, fmt.Sprintf("testdata/format%d.zip", version))
		opened, restored := must(adabas.Open(filepath.Join(dir, "store"), adabas.MustExist())), inMemory(t)
		check(t, restored.Restore(ctx, bytes.NewReader(must(os.ReadFile(filepath.Join(dir, "backup"))))))
		for _, store := range []*adabas.Store{opened, restored} {
			if got := account(t, store); got != want || strings.Contains(got, "SQLSTATE") {
				t.Errorf("version %d shows\n%s\nand showed\n%s", version, got, want)
			}
			if _, err := runSQL(store, "INSERT INTO boats (boat, tons) VALUES ('B9', -1)"); !errors.As(err, new(*sqlmap.Error)) || stateOf(err) != "23514" {
				t.Errorf("version %d: a check gives %v", version, err)
			}
			must(runSQL(store, "UPDATE staff SET city = 'NEW'"))
			digest(t, store)
		}
		check(t, opened.Close())
	}
}

// TestWriteFormat2 makes the archive of format 2, which no release has written yet.
// It takes a variable of its own, so that updating other tests' results cannot
// hide a change of the format.
func TestWriteFormat2(t *testing.T) {
	if os.Getenv("INVERTA_WRITE_FORMAT") != "2" {
		t.Skip("runs with INVERTA_WRITE_FORMAT=2")
	}
	dir := t.TempDir()
	store := must(adabas.Open(filepath.Join(dir, "store")))
	fillWithEverything(t, store)
	backUpTo(t, store, filepath.Join(dir, "backup"))
	check(t, store.Close())
	for folder, key := range format2Keys {
		makeFormat2Folder(t, filepath.Join(dir, folder), key)
	}
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	check(t, errors.Join(archive.AddFS(os.DirFS(dir)), archive.Close()))
	check(t, os.WriteFile("testdata/format2.zip", packed.Bytes(), 0o644))
}

// TestKilledStoresOfFormat1Open reads two stores whose server of format 1 was
// killed. Only the zeros at the ends of Badger's logs were left out.
func TestKilledStoresOfFormat1Open(t *testing.T) {
	const question, answer = "SELECT v, COUNT(*), SUM(id) FROM t GROUP BY v ORDER BY v", "closed 460 124430 journaled 40 820 last 1 1000 logged 290 187195"
	for name, key := range map[string][]byte{"plain": nil, "encrypted": []byte("0123456789abcdef0123456789abcdef")} {
		dir := filepath.Join(unpack(t, "testdata/format1-killed.zip"), name)
		for _, script := range []string{question, "UPDATE t SET v = v || ''; " + question, question} {
			store := must(adabas.Open(dir, adabas.MustExist(), adabas.EncryptionKey(key)))
			if got, err := runSQL(store, script); got != answer || err != nil {
				t.Errorf("%s: %s gives %s, %v", name, script, got, err)
			}
			digest(t, store)
			check(t, store.Close())
		}
	}
}

func unpack(t *testing.T, path string) (dir string) {
	dir = t.TempDir()
	data := must(os.ReadFile(path))
	check(t, os.CopyFS(dir, must(zip.NewReader(bytes.NewReader(data), int64(len(data))))))
	return dir
}

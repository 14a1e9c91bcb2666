package utilities

import (
	"context"
	"io"
	"time"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap"
)

// Verify checks that records, inverted lists and constraints agree: in one file
// or, unless ref is set, in all, and then the store's checksums too. It returns
// one line for each inconsistency.
func Verify(ctx context.Context, store *adabas.Store, ref FileRef) (problems []string, err error) {
	if !ref.IsSet() {
		return store.Verify(ctx)
	}
	view, err := nucleusOf(store).View()
	if err != nil {
		return nil, err
	}
	defer view.Close()
	file, err := ref.find(view)
	if err != nil {
		return nil, err
	}
	findings, err := view.Verify(ctx, file)
	for _, finding := range findings {
		problems = append(problems, finding.String())
	}
	return problems, err
}

// BackupSummary says what a backup holds.
type BackupSummary struct {
	Created time.Time
	Files   int
	Records int64
	// LogPosition is that of the backup's last commit in the protection log, or 0 if
	// the store kept none. The changes since the backup are those after it.
	LogPosition uint64
}

func summaryOf(s nucleus.BackupSummary, err error) (BackupSummary, error) {
	return BackupSummary{s.Created, s.UserFiles(), s.Records, s.LogPosition()}, err
}

// Backup writes one snapshot of the whole store, with checksums, while writers go on.
// The backup of an encrypted store is encrypted with the same key.
func Backup(ctx context.Context, store *adabas.Store, out io.Writer) (BackupSummary, error) {
	return summaryOf(nucleusOf(store).Backup(ctx, out))
}

// DecryptBackup returns a reader of a backup without its encryption, if it has
// any. Use it to verify an encrypted backup, or to restore one into a store that
// has another key or none. It fails at once if the key does not fit.
func DecryptBackup(backup io.Reader, key []byte) (io.Reader, error) {
	return nucleus.DecryptBackup(backup, key)
}

// Restore makes the store what a backup holds, wholly or not at all. Unless
// replace is set, it refuses a store that has any file. An encrypted backup must
// have the key of the store, or come through [DecryptBackup].
func Restore(ctx context.Context, store *adabas.Store, in Input, replace bool) (BackupSummary, error) {
	summary, err := summaryOf(nucleusOf(store).Restore(ctx, in.Reader, replace))
	return summary, in.explain(err)
}

// VerifyBackup finds whatever would make a restore fail, without a store. An
// encrypted backup must come through [DecryptBackup].
func VerifyBackup(ctx context.Context, in Input) (BackupSummary, error) {
	summary, err := summaryOf(nucleus.CheckBackup(ctx, in.Reader))
	return summary, in.explain(err)
}

// Describe returns the CREATE CLUSTER DESCRIPTION or CREATE TABLE DESCRIPTION
// statement for a file, ready to edit and run.
func Describe(store *adabas.Store, ref FileRef) (string, error) {
	file, err := OpenFile(store, ref)
	if err != nil {
		return "", err
	}
	db, err := sqlmap.NewSession(store, sqlmap.Options{})
	if err != nil {
		return "", err
	}
	defer db.Close()
	return db.Description(file.Definition().Database, file.Definition().Number)
}

// Package receipt keeps a record of the loads into a file. A receipt is committed
// with the records, so after a crash it shows an import whether they are there.
package receipt

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/invertadb/inverta/internal/nucleus"
)

// Receipt is the record of one load.
type Receipt struct {
	Name     string `json:"name"`
	Loaded   int64  `json:"loaded"`
	Rejected int64  `json:"rejected"`
	Skipped  int64  `json:"skipped"`
}

type nameKey struct{}

// Request returns a context under which a load leaves a receipt of this name.
func Request(ctx context.Context, name string) context.Context {
	return context.WithValue(ctx, nameKey{}, name)
}

// userOf is the user ID of the system database whose restart data has the
// receipts of a file, as JSON. Restart data commits with the records, and is in backups.
func userOf(file *nucleus.File) string { return fmt.Sprint("load ", file.ID) }

// All returns the receipts of a file, the oldest first. Emptying the file or
// replacing its records voids them.
func All(view *nucleus.View, file *nucleus.File) (receipts []Receipt, err error) {
	restart, err := view.Restart(nucleus.SystemDatabase, userOf(file))
	if err != nil || len(restart.Data) == 0 {
		return nil, err
	}
	if err := json.Unmarshal(restart.Data, &receipts); err != nil {
		return nil, fmt.Errorf("the receipts of %v are damaged: %w", file, err)
	}
	reader, err := view.Reader(file)
	if err != nil {
		return nil, err
	}
	if reader.Count() == 0 && anyLoaded(receipts) {
		return nil, nil
	}
	return receipts, nil
}

// Load is what a load has done to a file.
type Load struct {
	Loaded, Rejected, Skipped int64
	Replaced                  int64 // those of Loaded that took the place of a record
	ReplacedAll               bool
}

// Issue brings the receipts of a file up to date, in the transaction of a load.
// It adds one if ctx has a [Request].
func Issue(ctx context.Context, tx *nucleus.Tx, file *nucleus.File, load Load) error {
	view, err := tx.View()
	if err != nil {
		return err
	}
	defer view.Close()
	receipts, err := All(view, file)
	if err != nil {
		return err
	}
	reader, err := view.Reader(file)
	if err != nil {
		return err
	}
	earlier := len(receipts)
	wasEmpty := int64(reader.Count()) == load.Loaded-load.Replaced
	if load.ReplacedAll || wasEmpty && anyLoaded(receipts) {
		receipts = nil
	}
	if name, requested := ctx.Value(nameKey{}).(string); requested {
		receipts = append(receipts, Receipt{name, load.Loaded, load.Rejected, load.Skipped})
	} else if len(receipts) == earlier {
		return nil
	}
	data, err := json.Marshal(receipts)
	if err != nil {
		return err
	}
	_, err = tx.SetRestart(ctx, nucleus.SystemDatabase, userOf(file), data)
	return err
}

func anyLoaded(receipts []Receipt) bool {
	return slices.ContainsFunc(receipts, func(r Receipt) bool { return r.Loaded > 0 })
}

package utilities

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/internal/nucleus"
)

// Receipt is the record of a load that had a [LoadOptions.Receipt].
type Receipt struct {
	Name     string `json:"name"`
	Loaded   int64  `json:"loaded"`
	Rejected int64  `json:"rejected"`
	Skipped  int64  `json:"skipped"`
}

// Receipts returns those of the loads into a file, the oldest first. Emptying
// the file or replacing its records voids them.
func Receipts(store *adabas.Store, ref FileRef) ([]Receipt, error) {
	view, err := nucleusOf(store).View()
	if err != nil {
		return nil, err
	}
	defer view.Close()
	file, err := ref.find(view)
	if err != nil {
		return nil, err
	}
	return readReceipts(view, file)
}

// receiptUser is the user ID of the system database whose restart data has the
// receipts of a file, as JSON. Restart data commits with the records, and is in backups.
func receiptUser(file *nucleus.File) string { return fmt.Sprint("load ", file.ID) }

func readReceipts(view *nucleus.View, file *nucleus.File) (receipts []Receipt, err error) {
	restart, err := view.Restart(nucleus.SystemDatabase, receiptUser(file))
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

// issueReceipt makes the receipt of a load part of its transaction.
func issueReceipt(ctx context.Context, tx *nucleus.Tx, file *nucleus.File, options LoadOptions, result LoadResult) error {
	view, err := tx.View()
	if err != nil {
		return err
	}
	defer view.Close()
	receipts, err := readReceipts(view, file)
	if err != nil {
		return err
	}
	reader, err := view.Reader(file)
	if err != nil {
		return err
	}
	earlier := len(receipts)
	wasEmpty := int64(reader.Count()) == result.Loaded-result.Replaced
	if options.Replace || wasEmpty && anyLoaded(receipts) {
		receipts = nil
	}
	if options.Receipt != "" {
		receipts = append(receipts, Receipt{options.Receipt, result.Loaded, result.Rejected, result.Skipped})
	} else if len(receipts) == earlier {
		return nil
	}
	data, err := json.Marshal(receipts)
	if err != nil {
		return err
	}
	_, err = tx.SetRestart(ctx, nucleus.SystemDatabase, receiptUser(file), data)
	return err
}

func anyLoaded(receipts []Receipt) bool {
	return slices.ContainsFunc(receipts, func(r Receipt) bool { return r.Loaded > 0 })
}

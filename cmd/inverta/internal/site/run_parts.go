package site

import (
	"context"
	"os"
	"slices"

	"github.com/invertadb/inverta/internal/receipt"
)

// target is the file of an entry as the plan names it. The entries with the same
// target are the parts of that file, and only ever load in their order.
type target struct{ database, file string }

// targetOf returns false for an entry that leaves the file to its definition.
func targetOf(e Entry) (t target, named bool) {
	t = target{e.value("dbid"), e.value("file")}
	return t, t.file != ""
}

// laterPartChanged reports whether the file of an entry has records that none of
// its parts would give it, while a later part is still to be added. Then the file
// can only be loaded anew, from the first part on.
func (r *Runner) laterPartChanged(ctx context.Context, index int, first string, present presentFile) bool {
	own, named := targetOf(r.plan.Entries[index])
	receipts, pending := []string{first}, false
	for _, e := range r.plan.Entries[index+1:] {
		if t, _ := targetOf(e); t != own || !named {
			continue
		}
		name, err := r.receiptOf(ctx, e)
		if err != nil || e.Problem != "" {
			return false // that part fails in its turn, and the file keeps its records
		}
		receipts = append(receipts, name)
		pending = pending || present.receipt(name) == nil && e.value("merge") != "true"
	}
	return pending && slices.ContainsFunc(present.receipts, func(r receipt.Receipt) bool { return !slices.Contains(receipts, r.Name) })
}

func (r *Runner) receiptOf(ctx context.Context, e Entry) (string, error) {
	load, err := r.plan.prepare(r.Loader, e)
	if err != nil {
		return "", err
	}
	input, err := os.Open(r.plan.path(e.Input))
	if err != nil {
		return "", err
	}
	defer closeInput(input)
	return r.digest(ctx, input, e, load)
}

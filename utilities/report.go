package utilities

import (
	"context"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/internal/nucleus"
)

// Report writes a list of the store's files with their counts and sizes or, if
// ref is set, all about one file. It reads everything that it reports on.
func Report(ctx context.Context, store *adabas.Store, ref FileRef, out io.Writer) error {
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	var err error
	if ref.IsSet() {
		err = readFile(store, ref, func(file nucleus.Reader) error { return reportFile(ctx, file, w) })
	} else {
		err = reportStore(ctx, nucleusOf(store), w)
	}
	if err != nil {
		return err
	}
	return w.Flush()
}

func reportStore(ctx context.Context, n *nucleus.Nucleus, w io.Writer) error {
	view, err := n.View()
	if err != nil {
		return err
	}
	defer view.Close()
	fmt.Fprintln(w, "database\tfile\tname\trecords\ttop ISN\tfields\tdescriptors\trecord bytes\tlist bytes")
	for _, f := range view.Files() {
		if f.Database == nucleus.SystemDatabase {
			continue
		}
		file, err := view.Reader(f)
		if err != nil {
			return err
		}
		sizes, err := file.Sizes(ctx)
		if err != nil {
			return err
		}
		var lists int64
		for _, list := range sizes.Lists {
			lists += list.Bytes
		}
		fmt.Fprintf(w, "%d\t%d\t%s\t%d\t%d\t%d\t%d\t%d\t%d\n", f.Database, f.Number, f.Name, file.Count(), file.TopISN(),
			len(f.Table.Elementary()), len(sizes.Lists), sizes.RecordBytes+sizes.LargeValueBytes, lists)
	}
	size, err := n.Size()
	if err != nil {
		return err
	}
	fmt.Fprintf(w, "\nThe store occupies %d bytes.\n", size)
	log, err := n.LogStatus()
	if log.Dir != "" {
		fmt.Fprintln(w, log)
	}
	return err
}

func reportFile(ctx context.Context, file nucleus.Reader, w io.Writer) error {
	f := file.File()
	sizes, err := file.Sizes(ctx)
	if err != nil {
		return err
	}
	limit := func(n int) string {
		if n == 0 {
			return "no limit"
		}
		return fmt.Sprint(n)
	}
	fmt.Fprintf(w, "%v\n\ncreated\t%s\nrecords\t%d\ntop ISN\t%d\n", f, f.Created.Format("2006-01-02 15:04:05 MST"), file.Count(), file.TopISN())
	fmt.Fprintf(w, "MAXISN\t%s\nISN reuse\t%t\nMAXRECL\t%s\nSYFMAX\t%d\n", limit(int(f.MaxISN)), f.ReuseISN, limit(f.MaxRecordLength), max(f.SystemFieldMax, 1))
	fmt.Fprintf(w, "record bytes\t%d in %d blocks and %d segments\n", sizes.RecordBytes, sizes.Blocks, sizes.Segments)
	fmt.Fprintf(w, "large value bytes\t%d\n", sizes.LargeValueBytes)
	for _, name := range slices.Sorted(maps.Keys(f.Kept)) {
		fmt.Fprintf(w, "%s\t%s (no effect)\n", name, f.Kept[name])
	}
	fmt.Fprintf(w, "\n%s", strings.ReplaceAll(f.Table.String(), " ; ", "\t; "))
	if len(sizes.Lists) > 0 {
		fmt.Fprintln(w, "\ndescriptor\tvalues\tentries\tbytes")
	}
	for _, list := range sizes.Lists {
		fmt.Fprintf(w, "%v\t%d\t%d\t%d\n", list.Descriptor, list.Values, list.Entries, list.Bytes)
	}
	return nil
}

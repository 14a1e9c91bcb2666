package utilities

import (
	"errors"
	"fmt"

	"github.com/invertadb/inverta/internal/nucleus"
)

func (o LoadOptions) checkMerge() error {
	switch {
	case o.Key != "" && !o.Merge:
		return errors.New("--key needs --merge")
	case o.Merge && o.Replace:
		return errors.New("--merge and --replace exclude each other")
	case o.Merge && o.NewISNs && o.Key == "":
		return errors.New("with --new-isns no record can be matched by its ISN; name a unique descriptor with --key")
	}
	return nil
}

// settingsFor says what a load does with the records that the file has.
func (o LoadOptions) settingsFor(file *nucleus.File) (nucleus.LoadOptions, error) {
	settings := nucleus.LoadOptions{Replace: o.Replace, Merge: o.Merge}
	if o.Key == "" {
		return settings, nil
	}
	settings.Key = file.Table.Lookup(o.Key)
	if settings.Key == nil {
		return settings, fmt.Errorf("--key: %v has no field %q", file, o.Key)
	}
	return settings, nil
}

// noteMerge adds what a finished load has replaced, or could not.
func (r *LoadResult) noteMerge(loader *nucleus.Loader, settings nucleus.LoadOptions) {
	r.Replaced = int64(loader.Replaced())
	if settings.Merge && settings.Key == nil && loader.Numbered() > 0 {
		const format = "the input gives no ISN for %d of its records, which were thus added; --key matches records by a unique descriptor"
		r.Warnings = append(r.Warnings, fmt.Sprintf(format, loader.Numbered()))
	}
}

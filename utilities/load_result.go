package utilities

import (
	"fmt"

	"github.com/invertadb/inverta/utilities/format"
)

// LoadResult says what a load did or, in a dry run, would do.
type LoadResult struct {
	Target   string // as in "file 11 (EMPLOYEES)"
	Defined  bool   // the file was made or redefined
	Format   format.Name
	Loaded   int64
	Replaced int64 // those of Loaded that took the place of a record, in a merge
	Rejected int64
	Skipped  int64 // for not meeting the condition
	Warnings []string
	// Statement is the CREATE TABLE that option Create has run.
	Statement string
}

// checkReplacement keeps a load that has taken none of its input from emptying the file.
func (r LoadResult) checkReplacement(options LoadOptions, rejects *rejectLog) error {
	switch {
	case !options.Replace || r.Loaded > 0:
	case r.Rejected > 0:
		return fmt.Errorf("every record was rejected, so %s was not replaced; the first: %w", r.Target, rejects.first)
	case r.Skipped > 0:
		return fmt.Errorf("no record meets the condition, so %s was not replaced", r.Target)
	}
	return nil
}

// noteEmptyInput warns of an input without records, which is what a failed transfer leaves.
func (r *LoadResult) noteEmptyInput(options LoadOptions) {
	if r.Loaded+r.Rejected+r.Skipped > 0 {
		return
	}
	warning := "the input has no records"
	if options.Skip > 0 {
		warning += " after those that --skip passes over"
	}
	if options.Replace {
		warning += ", so " + r.Target + " is left empty"
	}
	r.Warnings = append(r.Warnings, warning)
}

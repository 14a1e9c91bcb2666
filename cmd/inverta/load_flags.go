package main

import (
	"os"

	"github.com/spf13/cobra"

	"github.com/invertadb/inverta/utilities"
	"github.com/invertadb/inverta/utilities/format"
)

// loadCall is the flags of a load.
type loadCall struct {
	utilities.LoadOptions
	ref            *utilities.FileRef
	sources        *definitionPaths
	table, rejects string
}

// flagsOfFiles are the flags of load that do not go with --table.
var flagsOfFiles = []string{
	"file", "dbid", "fdt", "ddm", "copybook", "fdu", "name", "ddm-name", "merge", "where", "low-values", "bad-dates", "bad-numbers",
}

// loadFlags adds the flags of load to a command. The entries of import's plans have them too.
func loadFlags(cmd *cobra.Command) *loadCall {
	call := &loadCall{ref: fileFlags(cmd), sources: definitionFlags(cmd)}
	call.sources.addFileSettings(cmd)
	formatFlags(cmd, &call.Options)
	choiceFlag(cmd, &call.Text.DateOrder, "date-order", "order of dates such as 03/04/1998", format.DayFirst, format.MonthFirst)
	choiceFlag(cmd, &call.Text.Binary, "binary", "meaning of the bare digits of B fields in text", format.Decimal, format.Hexadecimal)
	valueFlags(cmd, &call.Values)
	flags := cmd.Flags()
	flags.StringVar(&call.Where, "where", "", "load only the records that meet this search `condition`")
	flags.StringVar(&call.table, "table", "", "SQL `table` or subtable to add rows to")
	flags.StringVar(&call.rejects, "rejects", "", "load the good records, and write the bad ones to this `file`")
	flags.Var(megabytesValue{&call.MaxRecordSize}, "max-record-size", "longest record of the input (default 64, or 256 with LB fields)")
	flags.Int64Var(&call.Skip, "skip", 0, "pass over the first `N` records")
	flags.Int64Var(&call.Limit, "limit", 0, "read at most `N` records")
	flags.BoolVar(&call.Replace, "replace", false, "delete the present records first")
	flags.BoolVar(&call.DryRun, "dry-run", false, "check everything, and change nothing")
	flags.BoolVar(&call.NewISNs, "new-isns", false, "ignore the ISNs of the input")
	flags.BoolVar(&call.Merge, "merge", false, "replace the records with the same ISN, and add the rest")
	flags.StringVar(&call.Key, "key", "", "with --merge: match records by this unique `descriptor`, not by ISN")
	flags.BoolVar(&call.Create, "create", false, "with --table: make the table from the header and cells of a CSV file")
	cmd.MarkFlagsMutuallyExclusive("merge", "replace", "create")
	cmd.MarkFlagsMutuallyExclusive("file", "create")
	cmd.MarkFlagsOneRequired("file", "table", "fdt", "ddm", "copybook")
	for _, name := range flagsOfFiles {
		cmd.MarkFlagsMutuallyExclusive("table", name)
	}
	return call
}

func (c *loadCall) check(cmd *cobra.Command, path string) error {
	input, _ := os.Stat(path)
	rejects, _ := os.Stat(c.rejects)
	switch {
	case c.Skip < 0:
		return wrongCall("--skip cannot be negative")
	case c.Limit < 1 && cmd.Flags().Changed("limit"):
		return wrongCall("--limit must be at least 1")
	case c.Key != "" && !c.Merge:
		return wrongCall("--key needs --merge")
	case os.SameFile(input, rejects):
		return wrongCall("--rejects would overwrite the input")
	}
	return checkFormat(&c.Options, path)
}

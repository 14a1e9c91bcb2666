package main

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/tablespace"
	"github.com/invertadb/inverta/utilities"
	"github.com/invertadb/inverta/utilities/format"
)

// loadGCPercent keeps the heap of a load near its buffers, which have no pointers and so cost little to collect.
const loadGCPercent = 50

func init() { register((*app).loadCommand) }

// loadCall is the flags of a load.
type loadCall struct {
	utilities.LoadOptions
	ref            *utilities.FileRef
	sources        *definitionPaths
	table, rejects string
}

func (a *app) loadCommand() *cobra.Command {
	cmd, _ := a.loadCommandAndCall()
	return cmd
}

// loadCommandAndCall also returns what the command's flags set, for the plans of import.
func (a *app) loadCommandAndCall() (*cobra.Command, *loadCall) {
	cmd := &cobra.Command{
		Use:   "load ([--file N] [--fdt F] [--ddm F] [--copybook F] | --table T) INPUT",
		Short: "Add records to a file, or rows to a table",
		Long: "Load defines the file if asked, and adds the records of INPUT, which may be gzipped; - is standard\n" +
			"input. The format follows from the flags, the extension or the content. A bad record fails the\n" +
			"whole load and nothing changes, unless --rejects is given.",
		Example: "  inverta load --file 11 --fdt staff.fdt --ddm STAFF.NSD --mainframe staff.raw\n" +
			"  inverta load --table staff_income --rejects bad.jsonl income.csv",
		GroupID: dataGroup,
		Args:    cobra.ExactArgs(1),
	}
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
	for _, name := range []string{"file", "dbid", "fdt", "ddm", "copybook", "fdu", "name", "ddm-name", "merge", "where", "low-values", "bad-dates", "bad-numbers"} {
		cmd.MarkFlagsMutuallyExclusive("table", name)
	}
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		if err := call.check(cmd, args[0]); err != nil {
			return err
		}
		if call.Definition, err = call.sources.readFor(call.ref); err != nil {
			return err
		}
		if os.Getenv("GOGC") == "" {
			defer debug.SetGCPercent(debug.SetGCPercent(loadGCPercent))
		}
		var result utilities.LoadResult
		err = withInput(cmd, args[0], func(in utilities.Input) error {
			return call.withRejects(cmd, func() error {
				return a.withLoadStore(call, func(store *adabas.Store) (err error) {
					result, err = call.run(cmd, store, in)
					return err
				})
			})
		})
		if err == nil {
			call.report(cmd, result)
		}
		return err
	}
	return cmd, call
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

func (c *loadCall) withRejects(cmd *cobra.Command, load func() error) error {
	if c.rejects == "" {
		return load()
	}
	return withOutput(cmd, c.rejects, func(out io.Writer) error {
		c.Rejects = out
		return load()
	})
}

// withLoadStore creates a store only for a load that defines a file, and for a
// dry run only for as long as that takes.
func (a *app) withLoadStore(call *loadCall, work func(*adabas.Store) error) (err error) {
	if call.Definition == nil && !call.Create {
		return a.withStore(work)
	}
	if _, err := os.Stat(a.dir); !call.DryRun || !errors.Is(err, fs.ErrNotExist) || tablespace.IsURL(a.dir) {
		return a.withStoreCreated(work)
	}
	dir, err := os.MkdirTemp("", "inverta-")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	scratch := app{dir: filepath.Join(dir, "store"), keyFile: a.keyFile}
	return scratch.withStoreCreated(work)
}

func (c *loadCall) run(cmd *cobra.Command, store *adabas.Store, in utilities.Input) (utilities.LoadResult, error) {
	if c.ref.IsSet() {
		return utilities.Load(cmd.Context(), store, *c.ref, in, c.LoadOptions)
	}
	return utilities.LoadTable(cmd.Context(), store, c.table, in, c.LoadOptions)
}

func (c *loadCall) report(cmd *cobra.Command, result utilities.LoadResult) {
	warn(cmd, result.Warnings)
	if result.Statement != "" {
		status(cmd, "%s;", result.Statement)
	}
	verb, noun := "loaded", "record"
	if c.DryRun {
		verb = "dry run: would load"
	}
	if !c.ref.IsSet() {
		noun = "row"
	}
	status(cmd, "%s %s into %s", verb, counted(result.Loaded, noun), result.Target)
	if c.Merge {
		status(cmd, "%d replaced, %d added", result.Replaced, result.Loaded-result.Replaced)
	}
	if c.Where != "" {
		status(cmd, "skipped %s for not meeting the condition", counted(result.Skipped, noun))
	}
	if result.Rejected > 0 {
		status(cmd, "rejected %s; see %s", counted(result.Rejected, noun), c.rejects)
	}
}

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
)

func init() { register((*app).loadCommand) }

func (a *app) loadCommand() *cobra.Command {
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
	call := loadFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		if err := call.check(cmd, args[0]); err != nil {
			return err
		}
		if call.Definition, err = call.sources.readFor(call.ref); err != nil {
			return err
		}
		defer collectForLoads()()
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
	return cmd
}

// collectForLoads keeps the heap near a load's buffers, which have no pointers and
// so cost little to collect. It returns the function that undoes this.
func collectForLoads() (restore func()) {
	const percent = 50
	if os.Getenv("GOGC") != "" {
		return func() {}
	}
	before := debug.SetGCPercent(percent)
	return func() { debug.SetGCPercent(before) }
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
	if call.DryRun {
		a = a.withoutLogFlag()
	}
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

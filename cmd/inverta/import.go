package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/cmd/inverta/internal/rows"
	"github.com/invertadb/inverta/cmd/inverta/internal/site"
	"github.com/invertadb/inverta/internal/codepage"
	"github.com/invertadb/inverta/utilities/format"
)

func init() { register((*app).importCommand) }

// importCall is the flags of an import.
type importCall struct {
	*app
	cmd           *cobra.Command
	plan, rejects string
	replace       bool
	print         rows.Options
	site          format.Options // only checked here; the entries get the flags as they were given
}

// siteFlags are the flags that import passes on to the loads of a folder.
var siteFlags = []string{"encoding", "date-order", "decimal", "low-values", "bad-dates", "bad-numbers"}

func (a *app) importCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "import (DIR [--plan F] | F)",
		Short: "Load all files of a folder",
		Long: "Import pairs the definitions in a folder with its unloads by their numbers and names, finds the form\n" +
			"of each, and loads them all. With --plan it only writes what it would do, as YAML; edit that, and\n" +
			"give it in place of the folder. It goes on past a bad file, and a second run loads only what is missing.",
		Example: "  inverta import --encoding cp273 unloads\n" +
			"  inverta import unloads --plan site.yaml && inverta import site.yaml",
		GroupID: dataGroup,
		Args:    cobra.ExactArgs(1),
	}
	call, flags := &importCall{app: a, cmd: cmd}, cmd.Flags()
	flags.StringVar(&call.plan, "plan", "", "only write the plan to this `file`")
	flags.StringVar(&call.rejects, "rejects", "", "accept bad records, and write them to this `folder` (default: beside the store)")
	flags.BoolVar(&call.replace, "replace", false, "replace records that came from other inputs; with --plan, an earlier plan")
	flags.StringVar(&call.site.Encoding, "encoding", "", "`name` of the site's code page, for the raw files of its family")
	choiceFlag(cmd, &call.site.Text.DateOrder, "date-order", "order of dates such as 03/04/1998", format.DayFirst, format.MonthFirst)
	choiceFlag(cmd, &call.site.Text.Decimal, "decimal", "decimal mark of numbers in text", format.DecimalPoint, format.DecimalComma)
	valueFlags(cmd, &call.site.Values)
	printFlags(cmd, &call.print)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		plan, err := call.planOf(args[0])
		switch {
		case err != nil:
			return err
		case call.plan != "":
			return call.writePlan(plan)
		case len(plan.Entries) == 0:
			return errors.Join(call.report(plan, nil), fmt.Errorf("%s has nothing to load", args[0]))
		}
		return a.withStoreCreated(func(store *adabas.Store) error { return call.run(store, plan) })
	}
	return cmd
}

// planOf drafts the plan of a folder, or reads that in a file.
func (c *importCall) planOf(path string) (*site.Plan, error) {
	var settings []site.Setting
	for _, name := range siteFlags {
		if f := c.cmd.Flag(name); f.Changed {
			settings = append(settings, site.Setting{Flag: name, Value: f.Value.String()})
		}
	}
	if _, err := codepage.Open(c.site.Encoding); err != nil && c.site.Encoding != "" {
		return nil, usageError{err}
	}
	if err := c.site.Check(); err != nil {
		return nil, usageError{err}
	}
	switch info, err := os.Stat(path); {
	case err != nil:
		return nil, err
	case info.IsDir():
		return c.draft(path, settings)
	case c.plan != "":
		return nil, wrongCall("--plan needs a folder, and %s is a file", path)
	case len(settings) > 0:
		return nil, wrongCall("--%s is for a folder; in a plan, give it in the entries", settings[0].Flag)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer closeInput(file)
	plan, err := site.ReadPlan(file, filepath.Dir(path), planLoader{})
	if err != nil {
		return nil, fmt.Errorf("the plan %s: %w", path, err)
	}
	return plan, nil
}

func (c *importCall) draft(folder string, settings []site.Setting) (*site.Plan, error) {
	bar := newProgressBar(unknownSize)
	defer func() { _ = bar.Clear() }() // a bar that cannot be drawn harms nothing
	return site.Draft(c.cmd.Context(), folder, site.DraftOptions{
		Loader: planLoader{}, Settings: settings, Ignored: []string{c.dir, c.keyFile, c.plan},
		Progress: func(done, total int) {
			bar.Describe(fmt.Sprintf("finding the form of %d of %d files", done+1, total))
			_ = bar.Add(1)
		},
	})
}

// writePlan keeps a plan that is there, since it may have been edited.
func (c *importCall) writePlan(plan *site.Plan) error {
	var text bytes.Buffer
	if err := plan.Write(&text, filepath.Dir(c.plan)); err != nil {
		return err
	}
	if info, err := os.Stat(c.plan); err == nil && info.Mode().IsRegular() && info.Size() > 0 && !c.replace {
		if old, err := os.ReadFile(c.plan); err != nil || !bytes.Equal(old, text.Bytes()) {
			return fmt.Errorf("%s exists and differs from the new plan; give --replace to overwrite it", c.plan)
		}
	}
	err := withOutput(c.cmd, c.plan, func(out io.Writer) error {
		_, err := text.WriteTo(out)
		return err
	})
	if err != nil {
		return err
	}
	problems := 0
	for _, e := range plan.Entries {
		if e.Problem != "" {
			problems++
			status(c.cmd, "warning: %s: %s", e.Input, e.Problem)
		}
	}
	status(c.cmd, "wrote the plan to %s: %s, %d with a problem; %d left unpaired", c.plan, counted(len(plan.Entries), "input"), problems, len(plan.Unpaired))
	return nil
}

func (c *importCall) run(store *adabas.Store, plan *site.Plan) error {
	defer collectForLoads()()
	progress := &importProgress{cmd: c.cmd, plan: plan}
	defer progress.clear()
	runner := site.Runner{
		Store: store, Loader: planLoader{}, Rejects: c.rejectsFolder(), Replace: c.replace,
		Watch: progress.watch, Done: progress.done,
	}
	outcomes, err := runner.Run(c.cmd.Context(), plan)
	progress.clear()
	if err != nil {
		status(c.cmd, "stopped after %d of %s; run the same command to go on", len(outcomes), counted(len(plan.Entries), "input"))
		return err
	}
	if err := c.report(plan, outcomes); err != nil {
		return err
	}
	return c.verdict(plan, outcomes)
}

func (c *importCall) rejectsFolder() string {
	dir, err := filepath.Abs(c.dir)
	switch {
	case c.rejects != "":
		return c.rejects
	case err != nil || !c.hasDirectory():
		return "inverta-rejects"
	}
	return dir + "-rejects"
}

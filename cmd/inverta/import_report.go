package main

import (
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"

	"github.com/invertadb/inverta/cmd/inverta/internal/rows"
	"github.com/invertadb/inverta/cmd/inverta/internal/site"
)

// importProgress tells of each load: by a bar while it runs, and in a line with
// all that was found or assumed once it is done.
type importProgress struct {
	cmd  *cobra.Command
	plan *site.Plan
	bar  *progressbar.ProgressBar // nil between loads
}

func (p *importProgress) watch(index int, size int64) io.Writer {
	description := fmt.Sprintf("%d/%d %s", index+1, len(p.plan.Entries), p.plan.Entries[index].Input)
	p.bar = newProgressBar(size, progressbar.OptionShowBytes(true), progressbar.OptionSetDescription(description))
	return progressWriter{p.bar}
}

func (p *importProgress) clear() {
	if p.bar != nil {
		_ = p.bar.Clear() // a bar that cannot be drawn harms nothing
	}
	p.bar = nil
}

func (p *importProgress) done(o site.Outcome) {
	p.clear()
	input := o.Entry.Input
	switch {
	case o.Earlier:
		return
	case o.Err != nil && o.Entry.Line > 0:
		status(p.cmd, "%s, in line %d of the plan, failed: %s", input, o.Entry.Line, reasonOf(o))
	case o.Err != nil:
		status(p.cmd, "%s failed: %s", input, reasonOf(o))
	default:
		status(p.cmd, "%s: loaded %s with %s", input, counted(o.Loaded, "record"), o.Entry.Flags())
	}
	for _, warning := range append(o.Entry.Notes, o.Warnings...) {
		status(p.cmd, "warning: %s: %s", input, warning)
	}
}

func reasonOf(o site.Outcome) string { return strings.TrimPrefix(o.Err.Error(), o.Entry.Input+": ") }

// report prints a row for each input, and for all that was left unpaired.
func (c *importCall) report(plan *site.Plan, outcomes []site.Outcome) error {
	none := rows.Cell{}
	if c.print.Format == rows.Table {
		none.Kind = rows.Text // a blank is easier on the eye than NULL
	}
	text := func(text string) rows.Cell { return rows.Cell{Kind: rows.Text, Text: text} }
	number := func(n int64) rows.Cell { return rows.Cell{Kind: rows.Number, Text: strconv.FormatInt(n, 10)} }
	printer := rows.NewPrinter(c.cmd.OutOrStdout(), c.print, "dbid", "file", "name", "input", "read", "loaded", "rejected", "outcome")
	var err error
	for _, o := range outcomes {
		cells := []rows.Cell{none, none, none, text(o.Entry.Input), none, none, none, text(outcomeOf(o))}
		if o.File.Number != 0 {
			copy(cells, []rows.Cell{number(int64(o.File.Database)), number(int64(o.File.Number)), text(o.File.Name)})
		}
		if o.Err == nil {
			copy(cells[4:], []rows.Cell{number(o.Loaded + o.Rejected + o.Skipped), number(o.Loaded), number(o.Rejected)})
		}
		err = errors.Join(err, printer.Row(cells...))
	}
	for _, l := range plan.Unpaired {
		err = errors.Join(err, printer.Row(none, none, none, text(l.Path), none, none, none, text("unpaired: "+l.Reason)))
	}
	if err != nil {
		return err
	}
	return printer.Close()
}

func outcomeOf(o site.Outcome) string {
	if o.Err != nil {
		firstLine, _, _ := strings.Cut(reasonOf(o), "\n")
		return "failed: " + firstLine
	}
	outcome := "loaded"
	if o.Earlier {
		outcome = "already loaded"
	}
	if o.Skipped > 0 {
		outcome += fmt.Sprintf("; %d do not meet the condition", o.Skipped)
	}
	if o.Rejected > 0 {
		outcome += "; see " + o.Rejects
	}
	return outcome
}

// verdict sums up, and fails for a file that failed or for bad records that nobody has accepted.
func (c *importCall) verdict(plan *site.Plan, outcomes []site.Outcome) error {
	var loaded, rejected, unaccepted int64
	failed := 0
	for _, o := range outcomes {
		loaded, rejected = loaded+o.Loaded, rejected+o.Rejected
		if o.Err != nil {
			failed++
		} else if c.rejects == "" && !o.Entry.Has("rejects") {
			unaccepted += o.Rejected
		}
	}
	const summary = "imported %d of %s, with %s loaded and %d rejected; %d left unpaired"
	status(c.cmd, summary, len(outcomes)-failed, counted(len(outcomes), "input"), counted(loaded, "record"), rejected, len(plan.Unpaired))
	switch {
	case failed > 0:
		return fmt.Errorf("%s failed; mend the files, or a plan that --plan writes, and import again", counted(failed, "input"))
	case unaccepted > 0:
		return fmt.Errorf("%s could not be loaded; --rejects accepts that", counted(unaccepted, "record"))
	}
	return nil
}

package main

import (
	"context"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/cmd/inverta/internal/rows"
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/internal/profile"
	"github.com/invertadb/inverta/utilities"
)

func init() { register((*app).profileCommand) }

func (a *app) profileCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "profile --file N",
		Short: "Show what each field of a file holds",
		Long: "Profile reads a file and prints for each field the share of records that fill it, its range, its\n" +
			"distinct and commonest values, its most occurrences, and the values that look wrong.",
		Example: "  inverta profile --file staff\n  inverta profile --file staff --format csv --commonest 10",
		GroupID: queryGroup,
		Args:    cobra.NoArgs,
	}
	var form rows.Options
	var options profile.Options
	ref := requiredFileFlags(cmd)
	printFlags(cmd, &form)
	cmd.Flags().IntVar(&options.Commonest, "commonest", 3, "list the `N` commonest values of each field")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if options.Commonest < 1 {
			return wrongCall("--commonest must be at least 1")
		}
		return a.withStoreRead(func(store *adabas.Store) error {
			result, err := readProfile(cmd.Context(), store, *ref, options)
			if err != nil {
				return err
			}
			return printProfile(cmd.OutOrStdout(), form, result)
		})
	}
	return cmd
}

func readProfile(ctx context.Context, store *adabas.Store, ref utilities.FileRef, options profile.Options) (*profile.File, error) {
	opened, err := utilities.OpenFile(store, ref)
	if err != nil {
		return nil, err
	}
	view, err := (*nucleus.Nucleus)(store).View()
	if err != nil {
		return nil, err
	}
	defer view.Close()
	file, err := view.File(ref.Database, opened.Definition().Number)
	if err != nil {
		return nil, err
	}
	reader, err := view.Reader(file)
	if err != nil {
		return nil, err
	}
	bar := newProgressBar(int64(reader.Count()))
	defer func() { _ = bar.Clear() }() // a bar that cannot be drawn harms nothing
	options.Progress = func(read int64) { _ = bar.Set64(read) }
	return profile.Read(ctx, reader, options)
}

var profileColumns = []string{
	"field", "format", "filled", "percent", "values", "distinct", "min", "max", "longest", "most_occurrences",
	"commonest", "suspects", "looks_like", "estimated",
}

func printProfile(out io.Writer, form rows.Options, file *profile.File) error {
	printer := rows.NewPrinter(out, form, profileColumns...)
	for _, f := range file.Fields {
		cells := profileRow(f, file.Records)
		for i, c := range cells {
			if c.Kind == rows.Null && form.Format == rows.Table {
				cells[i].Kind = rows.Text // a blank is easier on the eye than NULL
			}
		}
		if err := printer.Row(cells...); err != nil {
			return err
		}
	}
	return printer.Close()
}

func profileRow(f profile.Field, records int64) []rows.Cell {
	cell := func(kind rows.Kind, text string, known bool) rows.Cell {
		if !known {
			return rows.Cell{}
		}
		return rows.Cell{Kind: kind, Text: text}
	}
	number := func(n int64, known bool) rows.Cell { return cell(rows.Number, strconv.FormatInt(n, 10), known) }
	list := func(items ...string) rows.Cell {
		return cell(rows.Text, strings.Join(items, "; "), len(items) > 0 && items[0] != "")
	}
	var commonest, suspects, estimated []string
	for _, c := range f.Commonest {
		atLeast := ""
		if c.Count.Estimate {
			atLeast = "at least "
		}
		commonest = append(commonest, fmt.Sprintf("%s (%s%d)", c.Value, atLeast, c.Count.N))
	}
	for _, s := range f.Suspects {
		suspects = append(suspects, fmt.Sprintf("%s: %d, first %q in ISN %d", s.Kind, s.Count, s.Example, s.ISN))
	}
	if f.Distinct.Estimate {
		estimated = []string{"distinct", "commonest"}
	}
	hasValues, rangeKind := f.IsElementary() && f.Values > 0, rows.Text
	if f.Format.IsSigned() && f.Calendar() == "" {
		rangeKind = rows.Number
	}
	return []rows.Cell{
		list(f.Label()), list(formatOf(f.Field)), number(f.Filled, true), cell(rows.Number, percent(f.Filled, records), records > 0),
		number(f.Values, true), number(f.Distinct.N, f.IsElementary()), cell(rangeKind, f.Min, hasValues), cell(rangeKind, f.Max, hasValues),
		number(int64(f.Longest), f.Longest > 0), number(int64(f.MostOccurrences), f.Has(fdt.MU|fdt.PE) || f.Periodic() != nil),
		list(commonest...), list(suspects...), list(f.LooksLike), list(estimated...),
	}
}

// percent shows 0.0 only for none, and 100.0 only for all.
func percent(part, whole int64) string {
	share := 100 * float64(part) / float64(whole)
	if part > 0 && part < whole {
		share = min(max(share, 0.1), 99.9)
	}
	return strconv.FormatFloat(share, 'f', 1, 64)
}

// formatOf gives a field's format and length, as in A20, P5.2 or U8 DATE.
func formatOf(f *fdt.Field) string {
	if f.IsGroup() {
		return "PE"
	}
	text := string(f.Format)
	if f.Length > 0 {
		text += strconv.Itoa(f.Length)
	}
	if f.Scale > 0 {
		text += "." + strconv.Itoa(f.Scale)
	}
	if f.Calendar() != "" {
		text += " " + string(f.Calendar())
	}
	if f.Has(fdt.MU) {
		text += " MU"
	}
	return text
}

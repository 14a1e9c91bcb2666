package main

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"fmt"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/cmd/inverta/internal/rows"
	"github.com/invertadb/inverta/utilities"
	"github.com/invertadb/inverta/utilities/format"
)

func init() { register((*app).findCommand, (*app).readCommand, (*app).histogramCommand) }

const tableFormat format.Name = "table"

func recordFlags(cmd *cobra.Command, options *utilities.UnloadOptions) {
	options.Format = format.JSONL
	choiceFlag(cmd, &options.Format, "format", "form of the records", format.JSONL, format.JSON, format.YAML, format.CSV, tableFormat)
	cmd.Flags().StringVar(&options.Order, "order", "", "isn, physical or the `name` of a descriptor")
	cmd.Flags().BoolVar(&options.Descending, "descending", false, "reverse the order")
	cmd.Flags().Int64Var(&options.Limit, "limit", 0, "print at most `N` records")
	cmd.Flags().SetNormalizeFunc(normalizeFlag)
}

// printRecords returns the number of records that it printed.
func (a *app) printRecords(cmd *cobra.Command, ref utilities.FileRef, options utilities.UnloadOptions) (count int64, err error) {
	if options.Limit < 0 {
		return 0, wrongCall("--limit cannot be negative")
	}
	var cells bytes.Buffer
	out, asTable := cmd.OutOrStdout(), options.Format == tableFormat
	if asTable {
		out, options.Format = &cells, format.CSV
	}
	err = a.withStoreRead(func(store *adabas.Store) error {
		result, err := utilities.Unload(cmd.Context(), store, ref, out, options)
		count = result.Records
		return err
	})
	if err != nil || !asTable {
		return count, err
	}
	lines, err := csv.NewReader(&cells).ReadAll()
	if err != nil {
		return count, err
	}
	printer := rows.NewPrinter(cmd.OutOrStdout(), rows.Options{Format: rows.Table}, lines[0]...)
	for _, line := range lines[1:] {
		err = cmp.Or(err, printer.Row(rows.Texts(line...)...))
	}
	return count, cmp.Or(err, printer.Close())
}

func (a *app) findCommand() *cobra.Command {
	var options utilities.UnloadOptions
	var count bool
	cmd := &cobra.Command{
		Use:   "find --file N [--count] CONDITION",
		Short: "Search a file, and print the records or their number",
		Long: "Find searches by long or short names, with = <> < <= > >=, BETWEEN, THRU, IN, LIKE 'prefix%',\n" +
			"IS NULL, AND, OR and NOT. SALARY(2) means the second occurrence of a periodic (PE) group.",
		Example: `  inverta find --file staff --count "CITY = 'DERBY' AND LANG = 'FRE'"`,
		GroupID: queryGroup,
		Args:    cobra.ExactArgs(1),
	}
	ref := requiredFileFlags(cmd)
	recordFlags(cmd, &options)
	cmd.Flags().BoolVar(&count, "count", false, "print only the number of records")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		options.Where = args[0]
		if options.Where == "" {
			return wrongCall("the condition is empty; read prints all records")
		}
		if !count {
			_, err := a.printRecords(cmd, *ref, options)
			return err
		}
		return a.withStoreRead(func(store *adabas.Store) error {
			n, err := utilities.Count(cmd.Context(), store, *ref, options.Where)
			if err == nil {
				_, err = fmt.Fprintln(cmd.OutOrStdout(), n)
			}
			return err
		})
	}
	return cmd
}

func (a *app) readCommand() *cobra.Command {
	options := utilities.UnloadOptions{AsListed: true}
	var only string
	cmd := &cobra.Command{
		Use:   "read --file N [--isn N] [DESCRIPTOR]",
		Short: "Print records by ISN, or in physical or descriptor order",
		Long: "Read prints one record by its internal sequence number (ISN), or many in the order of their ISNs,\n" +
			"which is also the physical order. Given a descriptor, it prints them in that descriptor's order,\n" +
			"and a record comes once for each value that it has in the inverted list.",
		Example: "  inverta read --file staff --isn 7\n  inverta read --file staff SURNAME --from M --limit 3",
		GroupID: queryGroup,
		Args:    cobra.MaximumNArgs(1),
	}
	ref := requiredFileFlags(cmd)
	recordFlags(cmd, &options)
	cmd.Flags().StringVar(&only, "isn", "", "print the record with this `ISN`")
	rangeFlags(cmd, &options.From, &options.To)
	for _, other := range []string{"from", "to", "order"} {
		cmd.MarkFlagsMutuallyExclusive("isn", other)
	}
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if len(args) > 0 && (only != "" || options.Order != "") {
			return wrongCall("give only one of --isn, --order and a descriptor")
		} else if len(args) > 0 {
			options.Order = args[0]
		}
		options.From, options.To = cmp.Or(only, options.From), cmp.Or(only, options.To)
		count, err := a.printRecords(cmd, *ref, options)
		if err == nil && only != "" && count == 0 {
			return fmt.Errorf("there is no record with ISN %s (%w)", only, adabas.ErrNotFound)
		}
		return err
	}
	return cmd
}

func rangeFlags(cmd *cobra.Command, from, to *string) {
	cmd.Flags().StringVar(from, "from", "", "lowest `value` to print")
	cmd.Flags().StringVar(to, "to", "", "highest `value` to print")
}

func (a *app) histogramCommand() *cobra.Command {
	var options utilities.HistogramOptions
	var form rows.Options
	cmd := &cobra.Command{
		Use:     "histogram --file N DESCRIPTOR",
		Short:   "Print the values of a descriptor with their counts",
		Long:    "Histogram prints each value of a descriptor and the number of records that have it. It reads no record.",
		Example: "  inverta histogram --file staff LANG",
		GroupID: queryGroup,
		Args:    cobra.ExactArgs(1),
	}
	ref := requiredFileFlags(cmd)
	printFlags(cmd, &form)
	rangeFlags(cmd, &options.From, &options.To)
	cmd.Flags().BoolVar(&options.Descending, "descending", false, "reverse the order")
	cmd.Flags().IntVar(&options.Occurrence, "occurrence", 0, "count only PE occurrence `N`")
	cmd.Flags().IntVar(&options.Limit, "limit", 0, "print at most `N` values")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if options.Limit < 0 {
			return wrongCall("--limit cannot be negative")
		}
		return a.withStoreRead(func(store *adabas.Store) error {
			printer := rows.NewPrinter(cmd.OutOrStdout(), form, "value", "count")
			err := utilities.Histogram(cmd.Context(), store, *ref, args[0], options, func(v utilities.ValueCount) error {
				value := rows.Cell{Kind: rows.Text, Text: v.Value}
				if v.IsNumber {
					value.Kind = rows.Number
				}
				return printer.Row(value, rows.Cell{Kind: rows.Number, Text: strconv.Itoa(v.Count)})
			})
			if err != nil {
				return err
			}
			return printer.Close()
		})
	}
	return cmd
}

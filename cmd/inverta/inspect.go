package main

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/utilities"
	"github.com/invertadb/inverta/utilities/format"
)

func init() { register((*app).inspectCommand) }

func (a *app) inspectCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "inspect (--fdt F | --ddm F | --copybook F | --file N) INPUT",
		Short: "Work out how a raw file is made",
		Long: "Inspect finds the flags with which load reads a raw file, which is a binary unload, and shows its\n" +
			"first records field by field. It tells EBCDIC from ASCII, but not one national code page from\n" +
			"another, so give yours with --encoding.",
		Example: "  inverta inspect --fdt staff.fdt staff.raw",
		GroupID: dataGroup,
		Args:    cobra.ExactArgs(1),
	}
	var given format.Options
	ref, sources := fileFlags(cmd), definitionFlags(cmd)
	rawFlags(cmd, &given)
	records := cmd.Flags().Uint16("records", 2, "show the first `N` records")
	cmd.MarkFlagsOneRequired("fdt", "ddm", "copybook", "file")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := given.Check(); err != nil {
			return usageError{err}
		}
		definition, err := a.inspectedDefinition(*ref, sources)
		if err != nil {
			return err
		}
		var found utilities.Inspection
		err = withInput(cmd, args[0], func(in utilities.Input) (err error) {
			found, err = definition.Inspect(in, given, int(*records))
			return err
		})
		if err != nil {
			return err
		}
		if err := printInspection(cmd.OutOrStdout(), found); err != nil || found.Fits {
			return err
		}
		return errors.New(found.Problem)
	}
	return cmd
}

func (a *app) inspectedDefinition(ref utilities.FileRef, sources *definitionPaths) (*utilities.Definition, error) {
	definition, err := sources.read(ref)
	if err != nil || definition != nil {
		return definition, err
	}
	err = a.withStoreRead(func(store *adabas.Store) (err error) {
		definition, err = utilities.DefinitionOf(store, ref)
		return err
	})
	return definition, err
}

func printInspection(out io.Writer, found utilities.Inspection) error {
	const widest = 48
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	if raw := found.Options.Raw; found.Fits {
		flags := found.Flags
		if flags == "" {
			flags = "--format raw"
		}
		fmt.Fprintf(w, "Record structure:\t%s\nByte order:\t%s\nEncoding:\t%s\nCount bytes:\t%d\nISN prefix:\t%s\nLoad with:\t%s\n",
			raw.Structure, raw.ByteOrder, found.Options.Encoding, raw.CountBytes, map[bool]string{true: "yes", false: "no"}[raw.UserISN], flags)
	}
	if found.Problem != "" {
		fmt.Fprintf(w, "Problem:\t%s\n", found.Problem)
	}
	for _, doubt := range slices.Concat(found.Doubts, found.Assumptions) {
		fmt.Fprintf(w, "Doubt:\t%s\n", doubt)
	}
	for _, record := range found.Records {
		fmt.Fprintf(w, "\nRecord %d, at byte offset %d\n", record.Number, record.Offset)
		for _, part := range record.Parts {
			if len(part.Hex) > widest {
				part.Hex = part.Hex[:widest] + "..."
			}
			fmt.Fprintf(w, "%7d\t%s\t%s\t%s\n", part.Offset, part.Name, part.Hex, part.Value)
		}
		if record.Fault != nil {
			fmt.Fprintf(w, "  %v\n", record.Fault)
		}
	}
	return w.Flush()
}

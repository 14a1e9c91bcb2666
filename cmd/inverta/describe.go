package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/utilities"
)

func init() { register((*app).describeCommand) }

func (a *app) describeCommand() *cobra.Command {
	form := "sql"
	cmd := &cobra.Command{
		Use:   "describe (--file N | --fdt F | --ddm F | --copybook F) [--format F]",
		Short: "Print a file's definition as SQL, as an FDT or as a Go struct",
		Long: "Describe prints the CREATE CLUSTER DESCRIPTION or CREATE TABLE DESCRIPTION for a file, ready to\n" +
			"edit and run. With --format it prints the field definition table (FDT) in another form. Given\n" +
			"--fdt, --ddm or --copybook, it describes that definition and needs no store.",
		Example: "  inverta describe --file 11\n  inverta describe --ddm STAFF.NSD --format fndef",
		GroupID: queryGroup,
		Args:    cobra.NoArgs,
	}
	ref, sources := fileFlags(cmd), definitionFlags(cmd)
	definitionEncodingFlag(cmd)
	choiceFlag(cmd, &form, "format", "form of the definition", "sql", "fdt", string(fdt.ADAFDU), string(fdt.Percent), string(fdt.FNDEF), string(fdt.YAML), "go")
	cmd.MarkFlagsOneRequired("file", "fdt", "ddm", "copybook")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		definition, err := sources.read(*ref)
		if err != nil {
			return err
		}
		show := func(store *adabas.Store) error {
			text, err := describe(store, *ref, form)
			if err == nil {
				_, err = fmt.Fprintln(cmd.OutOrStdout(), strings.TrimSuffix(text, "\n"))
			}
			return err
		}
		if definition == nil {
			return a.withStoreRead(show)
		}
		warn(cmd, definition.Warnings())
		if !ref.IsSet() {
			ref.Number = 1
		}
		return (&app{dir: adabas.Memory}).withStore(func(store *adabas.Store) error {
			if _, err := utilities.Define(cmd.Context(), store, *ref, definition); err != nil {
				return err
			}
			return show(store)
		})
	}
	return cmd
}

func describe(store *adabas.Store, ref utilities.FileRef, form string) (string, error) {
	file, err := utilities.OpenFile(store, ref)
	switch {
	case err != nil:
		return "", err
	case form == "sql":
		return utilities.Describe(store, ref)
	case form == "go":
		return utilities.GoStruct(file.Definition().Name, file.Table())
	case form == "fdt":
		return file.Table().String(), nil
	}
	return file.Table().Text(fdt.Form(form))
}

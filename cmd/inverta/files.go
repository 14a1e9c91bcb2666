package main

import (
	"context"
	"strings"

	"github.com/spf13/cobra"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/utilities"
)

func init() {
	register((*app).invertCommand, (*app).releaseCommand, (*app).alterCommand, (*app).refreshCommand, (*app).dropCommand, (*app).reorderCommand)
}

// onFile makes cmd one that changes a file, and then says done and the file's name.
func (a *app) onFile(cmd *cobra.Command, done string, work func(context.Context, *adabas.Store, *adabas.File, []string) error) *cobra.Command {
	ref := requiredFileFlags(cmd)
	cmd.GroupID = upkeepGroup
	if cmd.Args == nil {
		cmd.Args = cobra.NoArgs
	}
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		return a.withStore(func(store *adabas.Store) error {
			file, err := utilities.OpenFile(store, *ref)
			if err == nil {
				err = work(cmd.Context(), store, file, args)
			}
			if err == nil {
				status(cmd, "%s %v", done, file)
			}
			return err
		})
	}
	return cmd
}

// parseFields reads definitions, whose parents may go by their long names.
func parseFields(table *fdt.Table, texts ...string) (fields []fdt.Field, err error) {
	for _, text := range texts {
		f, err := fdt.ParseField(text)
		if err != nil {
			return nil, err
		}
		for i, part := range f.Parts {
			if parent := table.Lookup(part.Name); parent != nil {
				f.Parts[i].Name = parent.Name
			}
		}
		fields = append(fields, f)
	}
	return fields, nil
}

func (a *app) invertCommand() *cobra.Command {
	var unique bool
	cmd := a.onFile(&cobra.Command{
		Use:     "invert --file N [--unique] (FIELD | DEFINITION)",
		Short:   "Make a field a descriptor, or add a derived one",
		Long:    "Invert builds an inverted list, which is an index, on a field or on parts of one or more fields.",
		Example: "  inverta invert --file staff COUNTRY\n  inverta invert --file staff 'S9=BE(1,2),BC(1,16) ; COUNTRY-CITY'",
		Args:    cobra.ExactArgs(1),
	}, "added a descriptor to", func(ctx context.Context, _ *adabas.Store, file *adabas.File, args []string) error {
		var options fdt.Options
		if unique {
			options = fdt.UQ
		}
		if !strings.Contains(args[0], "=") {
			return file.Invert(ctx, args[0], options)
		}
		fields, err := parseFields(file.Table(), args[0])
		if err != nil {
			return err
		}
		fields[0].Options |= options
		return file.AddFields(ctx, fields...)
	})
	cmd.Flags().BoolVar(&unique, "unique", false, "let no two records share a value")
	return cmd
}

func (a *app) releaseCommand() *cobra.Command {
	return a.onFile(&cobra.Command{
		Use:     "release --file N DESCRIPTOR",
		Short:   "Drop the inverted list of a descriptor",
		Long:    "Release drops an inverted list. A stored field stays, and a derived descriptor goes altogether.",
		Example: "  inverta release --file staff JOB-TITLE",
		Args:    cobra.ExactArgs(1),
	}, "released a descriptor of", func(ctx context.Context, _ *adabas.Store, file *adabas.File, args []string) error {
		return file.Release(ctx, args[0])
	})
}

func (a *app) alterCommand() *cobra.Command {
	var added []string
	var lengths map[string]int
	var wanted adabas.Definition
	var maxISN uint32
	cmd := &cobra.Command{
		Use:     "alter --file N [--add DEFINITION] [--length FIELD=N]",
		Short:   "Add or lengthen fields, or change a file's attributes",
		Long:    "Alter changes the definition of a file. Adding a field or lengthening one rewrites no record.",
		Example: "  inverta alter --file staff --add '1,HA,40,A,NU ; E-MAIL' --length SURNAME=30",
	}
	flags := cmd.Flags()
	flags.StringArrayVar(&added, "add", nil, "`definition` of a field to add at the end")
	flags.StringToIntVar(&lengths, "length", nil, "new standard length, as `FIELD=N`")
	flags.StringVar(&wanted.Name, "name", "", "new `name` of the file")
	flags.Uint32Var(&maxISN, "maxisn", 0, "highest `ISN` that a record may have; 0 is no limit")
	flags.BoolVar(&wanted.ReuseISN, "reuse-isn", false, "give a new record the lowest free ISN")
	cmd.MarkFlagsOneRequired("add", "length", "name", "maxisn", "reuse-isn")
	return a.onFile(cmd, "altered", func(ctx context.Context, _ *adabas.Store, file *adabas.File, _ []string) error {
		return file.Alter(ctx, func(d *adabas.Definition) (err error) {
			if flags.Changed("name") {
				d.Name = wanted.Name
			}
			if flags.Changed("maxisn") {
				d.MaxISN = adabas.ISN(maxISN)
			}
			if flags.Changed("reuse-isn") {
				d.ReuseISN = wanted.ReuseISN
			}
			d.Table, err = alteredTable(d.Table, added, lengths)
			return err
		})
	})
}

func alteredTable(table *fdt.Table, added []string, lengths map[string]int) (*fdt.Table, error) {
	fields := table.Definitions()
	for name, length := range lengths {
		target := table.Lookup(name)
		if target == nil {
			return nil, wrongCall("--length: the file has no field %q", name)
		}
		for i := range fields {
			if fields[i].Name == target.Name {
				fields[i].Length = length
			}
		}
	}
	more, err := parseFields(table, added...)
	if err != nil {
		return nil, err
	}
	return fdt.New(append(fields, more...))
}

func (a *app) refreshCommand() *cobra.Command {
	return a.onFile(&cobra.Command{
		Use:     "refresh --file N",
		Short:   "Delete all records of a file",
		Example: "  inverta refresh --file vehicles",
	}, "emptied", func(ctx context.Context, _ *adabas.Store, file *adabas.File, _ []string) error {
		return file.Refresh(ctx)
	})
}

func (a *app) dropCommand() *cobra.Command {
	return a.onFile(&cobra.Command{
		Use:     "drop --file N",
		Short:   "Delete a file, with its records and its generated tables",
		Example: "  inverta drop --file vehicles",
	}, "dropped", func(ctx context.Context, _ *adabas.Store, file *adabas.File, _ []string) error { return file.Drop(ctx) })
}

func (a *app) reorderCommand() *cobra.Command {
	return a.onFile(&cobra.Command{
		Use:     "reorder --file N",
		Short:   "Rewrite a file compactly, and rebuild its lists from the records",
		Example: "  inverta reorder --file staff",
	}, "reordered", func(ctx context.Context, store *adabas.Store, file *adabas.File, _ []string) error {
		if err := file.Reorder(ctx); err != nil {
			return err
		}
		return store.Compact()
	})
}

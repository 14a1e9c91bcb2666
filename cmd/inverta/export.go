package main

import (
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/utilities"
)

func init() { register((*app).exportCommand) }

func (a *app) exportCommand() *cobra.Command {
	var options utilities.ExportOptions
	var dir string
	cmd := &cobra.Command{
		Use:   "export --to parquet|csv|postgres --out DIR",
		Short: "Write a relational copy of a file, a schema or a query",
		Long: "Export writes SQL tables for other systems, with a manifest of row counts and column sums.\n" +
			"Without --file, --schema, --table or --query, it exports the schema dba.",
		Example: "  inverta export --file 11 --to parquet --nested --out staff\n" +
			"  inverta export --to postgres --out copy && psql -f copy/load.sql",
		GroupID: dataGroup,
		Args:    cobra.NoArgs,
	}
	ref, flags := fileFlags(cmd), cmd.Flags()
	choiceFlag(cmd, &options.To, "to", "form of the export", utilities.ToParquet, utilities.ToCSV, utilities.ToPostgres)
	flags.StringVarP(&dir, "out", "o", "", "`directory` to write")
	flags.StringVar(&options.Schema, "schema", "", "export all tables of this `schema`")
	flags.StringVar(&options.Table, "table", "", "export this `table` or view")
	flags.StringVar(&options.Query, "query", "", "export the result of this `SELECT`")
	flags.StringVar(&options.Name, "name", "", "`name` of the table for --query (default \"query\")")
	flags.BoolVar(&options.Nested, "nested", false, "parquet: one table for each file, with lists for MU fields and PE groups")
	flags.Int64Var(&options.PartRows, "part-rows", 0,
		fmt.Sprintf("parquet: the most `rows` in one part (default %d)", utilities.DefaultPartRows))
	flags.BoolVar(&options.FormulaSafe, "formula-safe", false, formulaSafeUsage)
	flags.BoolVar(&options.Replace, "replace", false, "replace an earlier export in the directory")
	storedValueFlags(cmd, &options.Values)
	cmd.MarkFlagsOneRequired("to")
	cmd.MarkFlagsOneRequired("out")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		options.File = *ref
		if err := options.Check(); err != nil {
			return usageError{err}
		}
		return a.withStoreRead(func(store *adabas.Store) error {
			result, err := utilities.Export(cmd.Context(), store, dir, options)
			if err != nil {
				return err
			}
			warn(cmd, result.Warnings)
			for _, t := range result.Tables {
				place := filepath.Join(dir, t.Files[0])
				if options.To == utilities.ToParquet {
					place = filepath.Dir(place)
				}
				status(cmd, "exported %s of %s to %s", counted(t.Rows, "row"), t.Name, place)
			}
			return nil
		})
	}
	return cmd
}

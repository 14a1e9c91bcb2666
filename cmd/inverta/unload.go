package main

import (
	"io"
	"strings"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/utilities"
)

func init() { register((*app).unloadCommand) }

func (a *app) unloadCommand() *cobra.Command {
	var options utilities.UnloadOptions
	var path string
	cmd := &cobra.Command{
		Use:   "unload --file N [-o FILE]",
		Short: "Write the records of a file, for load to read back",
		Long: "Unload writes the records of a file. The format follows from the raw flags or the extension of\n" +
			"the output, and is otherwise JSON Lines.",
		Example: "  inverta unload --file 11 -o staff.json\n" +
			"  inverta unload --file 11 --mainframe --order NAME --where \"CITY = 'DERBY'\" -o staff.raw",
		GroupID: dataGroup,
		Args:    cobra.NoArgs,
	}
	ref := requiredFileFlags(cmd)
	formatFlags(cmd, &options.Options)
	storedValueFlags(cmd, &options.Values)
	flags := cmd.Flags()
	flags.StringVarP(&path, "output", "o", "", "`file` to write, in place of standard output")
	flags.StringVar(&options.Where, "where", "", "search `condition` that the records must meet")
	flags.StringVar(&options.Order, "order", "isn", "isn, physical or the `name` of a descriptor")
	flags.BoolVar(&options.Descending, "descending", false, "reverse the order")
	flags.BoolVar(&options.Gzip, "gzip", false, "compress the output, as a name ending in .gz does")
	flags.IntVar(&options.Raw.BlockSize, "block-size", 0, "raw: `bytes` of the longest block of structure vb (default 32760)")
	flags.BoolVar(&options.Text.FormulaSafe, "formula-safe", false, formulaSafeUsage)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if err := checkFormat(&options.Options, path); err != nil {
			return err
		}
		options.Gzip = options.Gzip || strings.HasSuffix(strings.ToLower(path), ".gz")
		bar := newProgressBar(unknownSize, progressbar.OptionShowCount())
		options.Progress = func(done, total int64) {
			if bar.GetMax64() != total {
				bar.ChangeMax64(total)
			}
			_ = bar.Set64(done) // a bar that cannot be drawn harms nothing
		}
		var result utilities.UnloadResult
		err := a.withStoreRead(func(store *adabas.Store) error {
			return withOutput(cmd, path, func(out io.Writer) (err error) {
				result, err = utilities.Unload(cmd.Context(), store, *ref, out, options)
				return err
			})
		})
		_ = bar.Clear()
		if err != nil {
			return err
		}
		warn(cmd, result.Warnings)
		status(cmd, "unloaded %s from %s", counted(result.Records, "record"), result.Source)
		return nil
	}
	return cmd
}

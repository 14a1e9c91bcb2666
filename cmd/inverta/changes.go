package main

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/utilities"
)

func init() { register((*app).changesCommand) }

func (a *app) changesCommand() *cobra.Command {
	var options utilities.ChangesOptions
	cmd := &cobra.Command{
		Use:   "changes [--file N] [--since POSITION] [--follow]",
		Short: "Print the records that commits changed, before and after",
		Long: "Changes prints the protection log as JSON Lines, in the order of the commits. It works while\n" +
			"another process writes the store. With --protection-log it reads that directory, and needs no store.",
		Example: "  inverta changes --file staff\n  inverta changes --since 4711 --follow",
		GroupID: dataGroup,
		Args:    cobra.NoArgs,
	}
	ref := fileFlags(cmd)
	cmd.Flags().Uint64Var(&options.Since, "since", 0, "print only the changes after this `position`")
	cmd.Flags().BoolVar(&options.Follow, "follow", false, "wait for further commits, until interrupted")
	cmd.RunE = func(cmd *cobra.Command, _ []string) (err error) {
		if a.logDir == "" && (a.dir == "" || a.dir == adabas.Memory) {
			return wrongCall("name a store with --db, or its log with --protection-log")
		}
		options.Log, options.Store = a.logDir, a.dir
		options.Warn = func(text string) { warn(cmd, []string{text}) }
		if ref.IsSet() || cmd.Flags().Changed("dbid") {
			options.File = *ref
		}
		if options.Key, err = readKey("--key-file", a.keyFile); err != nil {
			return err
		}
		count, err := utilities.WriteChanges(cmd.Context(), cmd.OutOrStdout(), options)
		if options.Follow && errors.Is(err, context.Canceled) {
			return nil // that is how following ends
		}
		if err == nil && count == 0 && ref.IsSet() && options.Since == 0 {
			status(cmd, "the log has no change to a file of that number or name")
		}
		return err
	}
	return cmd
}

package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/tablespace"
)

func init() { register((*app).salvageCommand) }

func (a *app) salvageCommand() *cobra.Command {
	var to string
	cmd := &cobra.Command{
		Use:   "salvage --to DIR",
		Short: "Copy what can be read of a damaged store into a new one",
		Long: "Salvage reads past the damage in a store, which it does not change. It copies every record that\n" +
			"it can into a new store with the same key, and prints what is lost or may be outdated.",
		Example: "  inverta salvage --to rescued.db",
		GroupID: upkeepGroup,
		Args:    cobra.NoArgs,
	}
	cmd.Flags().StringVar(&to, "to", "", "`directory` of the new store")
	cmd.MarkFlagsOneRequired("to")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		salvaged, err := a.salvage(cmd, to)
		if err != nil {
			return err
		}
		for _, loss := range salvaged.Losses {
			fmt.Fprintln(cmd.OutOrStdout(), loss)
		}
		outcome := "found nothing lost"
		if len(salvaged.Losses) > 0 {
			outcome = "found the damage that is listed"
		}
		status(cmd, "salvaged %s with %s, and %s", counted(salvaged.UserFiles(), "file"), counted(salvaged.Records, "record"), outcome)
		return nil
	}
	return cmd
}

// salvage leaves no new store behind if it fails.
func (a *app) salvage(cmd *cobra.Command, to string) (salvaged nucleus.Salvaged, err error) {
	if err := a.checkSalvageTarget(to); err != nil {
		return salvaged, err
	}
	key, err := readKey("--key-file", a.keyFile)
	if err != nil {
		return salvaged, err
	}
	target := &app{dir: to, keyFile: a.keyFile, logDir: a.logDir, notices: a.notices}
	created := false
	err = target.withStoreCreated(func(store *adabas.Store) (err error) {
		created = true
		salvaged, err = (*nucleus.Nucleus)(store).Salvage(cmd.Context(), a.dir, key)
		return a.explainLock(err)
	})
	if err != nil && created {
		err = errors.Join(err, os.RemoveAll(to))
	}
	return salvaged, err
}

func (a *app) checkSalvageTarget(to string) error {
	if to == "" || to == adabas.Memory || tablespace.IsURL(to) {
		return wrongCall("--to needs a directory")
	}
	if entries, _ := os.ReadDir(to); len(entries) > 0 {
		return fmt.Errorf("%s is not empty; name a new directory with --to", to)
	}
	source, _ := os.Stat(a.dir) // opening it will say what is wrong with it
	path, err := filepath.Abs(to)
	for ; err == nil && path != filepath.Dir(path); path = filepath.Dir(path) {
		if info, missing := os.Stat(path); missing == nil && os.SameFile(info, source) {
			return fmt.Errorf("%s is inside the damaged store; name a directory elsewhere with --to", to)
		}
	}
	return err
}

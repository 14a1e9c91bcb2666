package main

import (
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/internal/nucleus/plog"
	"github.com/invertadb/inverta/utilities"
)

func init() { register((*app).protectionLogCommand) }

// logDirValue is the flag --protection-log. It refuses an empty name, as from a
// variable that is not set, which would otherwise leave the store unprotected.
type logDirValue struct{ dir *string }

func (logDirValue) Type() string     { return "string" }
func (v logDirValue) String() string { return *v.dir }

func (v logDirValue) Set(dir string) error {
	if dir == "" {
		return errors.New("it needs a directory")
	}
	*v.dir = dir
	return nil
}

// keepLog does what --protection-log asks of a store that has just been opened.
func (a *app) keepLog(n *nucleus.Nucleus, readOnly bool) error {
	if a.logDir == "" {
		return nil
	}
	before, err := n.LogStatus()
	if err != nil || before.IsKeptIn(a.logDir) {
		return err
	}
	if readOnly {
		a.notify("warning: this call only reads, so it turns on no protection log; use 'inverta protection-log %s'", a.logDir)
		return nil
	}
	if err := n.SetLog(a.logDir); err != nil {
		return err
	}
	after, err := n.LogStatus()
	if err != nil {
		return err
	}
	if after.ID == before.ID {
		a.notify("the protection log goes on in %s after position %d; it was in %s", after.Dir, after.Tip.Position, before.Dir)
		a.notify("unless the earlier files have moved too, a restore from an earlier backup needs the files of both directories")
	} else {
		a.notify("the store now keeps a protection log in %s", after.Dir)
	}
	return nil
}

// withoutLogFlag is for opening a store that --protection-log must not change.
func (a *app) withoutLogFlag() *app {
	other := *a
	other.logDir = ""
	return &other
}

// notify prints a status line, unless none are wanted.
func (a *app) notify(format string, args ...any) {
	if a.notices != nil {
		fmt.Fprintf(a.notices, format+"\n", args...)
	}
}

// withStoreLogged is withStoreRead for a command that may also turn the log on.
func (a *app) withStoreLogged(work func(*adabas.Store) error) error {
	if a.logDir == "" {
		return a.withStoreRead(work)
	}
	// A store in a database can be read beside its writer, which keeps the log already.
	var kept bool
	err := a.withoutLogFlag().withStoreRead(func(store *adabas.Store) error {
		status, err := (*nucleus.Nucleus)(store).LogStatus()
		kept = status.IsKeptIn(a.logDir)
		if !kept {
			return err
		}
		return work(store)
	})
	if err != nil || kept {
		return err
	}
	return a.withStore(work)
}

func (a *app) protectionLogCommand() *cobra.Command {
	var off bool
	var prunable, prune string
	cmd := &cobra.Command{
		Use:   "protection-log [DIR | --off | --prunable BACKUP | --prune BACKUP]",
		Short: "Turn the log of commits on or off, move it, or prune it",
		Long: "With a directory, the store logs every commit there from now on, as with --protection-log on any\n" +
			"command that writes. Alone, the command says where the log is and how far it has got.\n" +
			"Pruning works while another process writes the store, and with --protection-log needs no store.",
		Example: "  inverta protection-log /logs/inverta\n  inverta protection-log --prune monday.backup",
		GroupID: upkeepGroup,
		Args:    cobra.MaximumNArgs(1),
	}
	cmd.Flags().BoolVar(&off, "off", false, "stop logging; the files stay")
	cmd.Flags().StringVar(&prunable, "prunable", "", "list the log's files that a restore of this `backup` does not need")
	cmd.Flags().StringVar(&prune, "prune", "", "remove the log's files that a restore of this `backup` does not need")
	cmd.MarkFlagsMutuallyExclusive("off", "prunable", "prune")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if len(args) > 0 && (a.logDir != "" || args[0] == "") {
			return wrongCall("name one directory")
		} else if len(args) > 0 {
			a.logDir = args[0]
		}
		switch {
		case cmd.Flags().Changed("prunable"):
			return a.pruneLog(cmd, prunable, false)
		case cmd.Flags().Changed("prune"):
			return a.pruneLog(cmd, prune, true)
		case off && a.logDir != "":
			return wrongCall("--off takes no directory")
		case off:
			return a.withStore(func(store *adabas.Store) error {
				if err := store.SetProtectionLog(""); err != nil {
					return err
				}
				return printLogStatus(cmd, store)
			})
		}
		return a.withStoreLogged(func(store *adabas.Store) error { return printLogStatus(cmd, store) })
	}
	return cmd
}

func printLogStatus(cmd *cobra.Command, store *adabas.Store) error {
	status, err := (*nucleus.Nucleus)(store).LogStatus()
	if err == nil {
		_, err = fmt.Fprintln(cmd.OutOrStdout(), status)
	}
	return err
}

// pruneLog checks the whole backup first, since the files are all that an earlier one has.
func (a *app) pruneLog(cmd *cobra.Command, backup string, remove bool) error {
	key, err := a.backupKey()
	if err != nil {
		return err
	}
	log := plog.Log{Dir: a.logDir, Key: key}
	if a.logDir == "" {
		if log, err = nucleus.LogOfStore(a.dir, key); err != nil {
			return err
		}
	}
	var summary nucleus.BackupSummary
	err = a.withBackup(cmd, backup, func(in utilities.Input) (err error) {
		if summary, err = nucleus.CheckBackup(cmd.Context(), in.Reader); err != nil {
			return fmt.Errorf("%s: %w", in.Name, err)
		}
		return nil
	})
	if err != nil {
		return err
	}
	paths, err := summary.Outdated(log)
	if err != nil {
		return err
	}
	for _, path := range paths {
		if !remove {
			fmt.Fprintln(cmd.OutOrStdout(), path)
		} else if err := os.Remove(path); err != nil {
			return err
		}
	}
	if remove {
		status(cmd, "removed %s of the protection log", counted(len(paths), "file"))
	}
	return nil
}

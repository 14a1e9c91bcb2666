package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/utilities"
)

func init() { register((*app).restoreCommand) }

// restoreCall is the flags of restore.
type restoreCall struct {
	replace       bool
	until, before string
	replay        nucleus.Replay // without a Dir, the backup is restored alone
}

func (a *app) restoreCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "restore FILE [--protection-log DIR [--until TIME]]",
		Short: "Make a store of a backup, and of the commits since",
		Long: "Restore fills a new or empty store, wholly or not at all. It overwrites nothing without --replace.\n" +
			"With --protection-log it also replays the commits that followed the backup. A time is written as\n" +
			"2024-05-17T14:30:00.25+02:00, or as '2024-05-17 12:30:00' in UTC. Times and positions are those\n" +
			"that 'inverta changes' prints.",
		Example: "  inverta restore --db copy.db monday.backup\n" +
			"  inverta restore --db mended.db monday.backup --protection-log /logs/inverta --before 4711",
		GroupID: upkeepGroup,
		Args:    cobra.ExactArgs(1),
	}
	var call restoreCall
	cmd.Flags().BoolVar(&call.replace, "replace", false, "drop all that the store has")
	cmd.Flags().StringVar(&call.until, "until", "", "replay the commits up to and including this `time` or position")
	cmd.Flags().StringVar(&call.before, "before", "", "replay the commits before the one with this `time` or position")
	cmd.MarkFlagsMutuallyExclusive("until", "before")
	a.backupKeyFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		call.replay.Dir = a.logDir
		if err := call.setLimit(cmd); err != nil {
			return err
		}
		if call.replay.Key, err = a.backupKey(); err != nil {
			return err
		}
		err = a.withoutLogFlag().restore(cmd, args[0], &call)
		if e, native := errors.AsType[*adabas.Error](err); native && e.Response == adabas.ErrInvalidFile && e.Subcode == adabas.SubFileExists && !call.replace {
			return fmt.Errorf("%w; restore into another --db, or give --replace", e)
		}
		return err
	}
	return cmd
}

func (a *app) restore(cmd *cobra.Command, backup string, call *restoreCall) error {
	_, missing := os.Stat(a.dir)
	leftEmpty := false
	err := a.withBackup(cmd, backup, func(in utilities.Input) error {
		return a.withStoreCreated(func(store *adabas.Store) error {
			err := call.run(cmd, store, in)
			leftEmpty = err != nil && a.hasDirectory() && errors.Is(missing, fs.ErrNotExist)
			return err
		})
	})
	if leftEmpty { // an empty store could later pass for the restored one
		return errors.Join(fmt.Errorf("%w; the new store is removed again", err), os.RemoveAll(a.dir))
	}
	return err
}

func (c *restoreCall) run(cmd *cobra.Command, store *adabas.Store, in utilities.Input) error {
	if c.replay.Dir == "" {
		summary, err := utilities.Restore(cmd.Context(), store, in, c.replace)
		if err != nil {
			return err
		}
		status(cmd, "restored %s", describeBackup(summary))
		if summary.LogPosition != 0 {
			remindOfLog(cmd, store)
		}
		return nil
	}
	result, err := (*nucleus.Nucleus)(store).RestoreWithLog(cmd.Context(), in.Reader, c.replace, c.replay)
	warn(cmd, result.Warnings)
	if err != nil {
		return fmt.Errorf("%s: %w", in.Name, err)
	}
	status(cmd, "restored %s with %s: the backup and %s, up to %v",
		counted(result.UserFiles(), "file"), counted(result.Records, "record"), counted(result.Commits, "commit"), result.Reached)
	remindOfLog(cmd, store)
	return nil
}

// remindOfLog is for those who are used to a log, and may take it that it goes on.
func remindOfLog(cmd *cobra.Command, store *adabas.Store) {
	if dir, _, err := store.ProtectionLog(); err == nil && dir == "" {
		status(cmd, "the restored store keeps no protection log; start one with 'inverta backup --protection-log DIR', in a new directory")
	}
}

// setLimit turns --until or --before into the last position or time to replay.
func (c *restoreCall) setLimit(cmd *cobra.Command) error {
	flag, text, less := "until", c.until, 0
	if cmd.Flags().Changed("before") {
		flag, text, less = "before", c.before, 1
	}
	if !cmd.Flags().Changed(flag) {
		return nil
	}
	if c.replay.Dir == "" {
		return wrongCall("--%s needs --protection-log", flag)
	}
	if position, err := strconv.ParseUint(text, 10, 64); err == nil && position > uint64(less) {
		c.replay.UntilPosition = position - uint64(less)
		return nil
	}
	moment, valid := parseMoment(text)
	if !valid {
		return wrongCall("--%s: %q is neither a position of the log nor a time, such as 2024-05-17T14:30:00+02:00 or '2024-05-17 12:30:00' in UTC", flag, text)
	}
	c.replay.UntilTime = moment.Add(-time.Duration(less))
	return nil
}

// parseMoment takes a time without a zone to be in UTC. Seconds may have a fraction.
func parseMoment(text string) (time.Time, bool) {
	text = strings.ToUpper(strings.TrimSpace(text))
	for _, clock := range []string{"2006-01-02T15:04:05", "2006-01-02 15:04:05", "2006-01-02T15:04", "2006-01-02 15:04"} {
		for _, zone := range []string{"", "Z07:00", "Z0700", "Z07", " Z07:00", " Z0700", " UTC"} {
			if moment, err := time.Parse(clock+zone, text); err == nil && moment.Year() > 1 {
				return moment, true
			}
		}
	}
	return time.Time{}, false
}

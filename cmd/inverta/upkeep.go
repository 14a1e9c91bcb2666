package main

import (
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/utilities"
)

func init() {
	register((*app).reportCommand, (*app).verifyCommand, (*app).backupCommand)
}

func (a *app) reportCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "report [--file N]",
		Short:   "List the files with their counts and sizes, or one with its FDT",
		Example: "  inverta report\n  inverta report --file staff",
		GroupID: upkeepGroup,
		Args:    cobra.NoArgs,
	}
	ref := fileFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		return a.withStoreRead(func(store *adabas.Store) error {
			return utilities.Report(cmd.Context(), store, *ref, cmd.OutOrStdout())
		})
	}
	return cmd
}

func (a *app) verifyCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "verify [--file N | --backup FILE]",
		Short: "Check that records, inverted lists and checksums agree",
		Long: "Verify prints each inconsistency of the store or of one file, and fails if there is any.\n" +
			"With --backup it checks that a backup can be restored, and needs no store.",
		Example: "  inverta verify\n  inverta verify --backup monday.backup",
		GroupID: upkeepGroup,
		Args:    cobra.NoArgs,
	}
	ref := fileFlags(cmd)
	backup := cmd.Flags().String("backup", "", "`file` with a backup to check; - is standard input")
	cmd.MarkFlagsMutuallyExclusive("file", "backup")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if cmd.Flags().Changed("backup") {
			return a.verifyBackup(cmd, *backup)
		}
		return a.withStoreRead(func(store *adabas.Store) error {
			problems, err := utilities.Verify(cmd.Context(), store, *ref)
			for _, problem := range problems {
				fmt.Fprintln(cmd.OutOrStdout(), problem)
			}
			if err == nil && len(problems) > 0 {
				return errors.New("found " + counted(len(problems), "problem"))
			} else if err == nil {
				fmt.Fprintln(cmd.OutOrStdout(), "ok")
			}
			return err
		})
	}
	return cmd
}

func (a *app) verifyBackup(cmd *cobra.Command, path string) error {
	var summary utilities.BackupSummary
	err := a.withBackup(cmd, path, func(in utilities.Input) (err error) {
		summary, err = utilities.VerifyBackup(cmd.Context(), in)
		return err
	})
	if err != nil {
		return err
	}
	status(cmd, "the backup has %s", describeBackup(summary))
	tellLogPosition(cmd, summary.LogPosition)
	fmt.Fprintln(cmd.OutOrStdout(), "ok")
	return nil
}

func tellLogPosition(cmd *cobra.Command, position uint64) {
	if position != 0 {
		status(cmd, "the backup is at position %d of the protection log", position)
	}
}

func describeBackup(s utilities.BackupSummary) string {
	return fmt.Sprintf("%s with %s, as of %s", counted(s.Files, "file"), counted(s.Records, "record"), s.Created.Format("2006-01-02 15:04:05 MST"))
}

func (a *app) backupCommand() *cobra.Command {
	var path string
	var unencrypted bool
	cmd := &cobra.Command{
		Use:   "backup -o FILE",
		Short: "Write one snapshot of the whole store",
		Long: "Backup writes all files, the SQL catalog and the restart data, with checksums. The backup of\n" +
			"an encrypted store is encrypted with the same key.\n" +
			"For a store that is being served, use the SQL statement BACKUP TO 'file'.",
		Example: "  inverta backup -o monday.backup",
		GroupID: upkeepGroup,
		Args:    cobra.NoArgs,
	}
	cmd.Flags().StringVarP(&path, "output", "o", "", "`file` to write; - is standard output")
	cmd.Flags().BoolVar(&unencrypted, "unencrypted", false, "write the backup in the clear, even if the store is encrypted")
	cmd.MarkFlagsOneRequired("output")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		backup := (*nucleus.Nucleus).Backup
		if unencrypted {
			backup = (*nucleus.Nucleus).BackupUnencrypted
		}
		var summary nucleus.BackupSummary
		err := a.withStoreLogged(func(store *adabas.Store) error {
			return withOutput(cmd, path, func(out io.Writer) (err error) {
				summary, err = backup((*nucleus.Nucleus)(store), cmd.Context(), out)
				return err
			})
		})
		if err == nil {
			status(cmd, "backed up %s with %s", counted(summary.UserFiles(), "file"), counted(summary.Records, "record"))
			tellLogPosition(cmd, summary.LogPosition())
		}
		return err
	}
	return cmd
}

package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/invertadb/inverta/internal/nucleus/backupfile"
	"github.com/invertadb/inverta/utilities"
)

// backupKeyFlag adds the flag for a backup whose key is not that of the store.
func (a *app) backupKeyFlag(cmd *cobra.Command) {
	cmd.Flags().StringVar(&a.backupKeyFile, "backup-key-file", "", "`file` with the key of an encrypted backup, if that is not the key of --key-file")
}

// backupKey returns the key for reading a backup, or nil if none was given.
func (a *app) backupKey() ([]byte, error) {
	if a.backupKeyFile != "" {
		return readKey("--backup-key-file", a.backupKeyFile)
	}
	return readKey("--key-file", a.keyFile)
}

// withBackup runs read on the backup in a file, decrypted if need be.
func (a *app) withBackup(cmd *cobra.Command, path string, read func(utilities.Input) error) error {
	key, err := a.backupKey()
	if err != nil {
		return err
	}
	return withInput(cmd, path, func(in utilities.Input) (err error) {
		if in.Reader, err = utilities.DecryptBackup(in.Reader, key); err != nil {
			return fmt.Errorf("%s: %w%s", in.Name, err, backupKeyAdvice(cmd, err))
		}
		return read(in)
	})
}

func backupKeyAdvice(cmd *cobra.Command, err error) string {
	switch {
	case !errors.Is(err, backupfile.ErrNoKey) && !errors.Is(err, backupfile.ErrWrongKey):
		return ""
	case cmd.Name() != "restore":
		return "; give its key with --key-file"
	}
	return "; give its key with --key-file, or with --backup-key-file if the restored store is to have another key or none"
}

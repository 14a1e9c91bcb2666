package main

import (
	"cmp"
	"io"
	"os"

	"github.com/spf13/cobra"
)

// app holds the flags that all commands share.
type app struct {
	args          []string // of the whole call
	dir           string
	keyFile       string
	backupKeyFile string
	logDir        string
	readOnly      bool
	notices       io.Writer // for status lines; nil if they are not wanted
	started       bool      // the call has been accepted
}

// The groups in which the help lists the commands.
const (
	queryGroup  = "query"
	dataGroup   = "data"
	upkeepGroup = "upkeep"
)

// commands makes the subcommands. Each file of this package adds its own.
var commands []func(*app) *cobra.Command

func register(makers ...func(*app) *cobra.Command) { commands = append(commands, makers...) }

func (a *app) rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "inverta",
		Short: "An Adabas-style database with SQL",
		Long: "Inverta keeps files of nested records, searches them through inverted lists, and maps SQL\n" +
			"onto the same records. Start with 'inverta demo'.\n\n" + wordsOfAdabas,
		Version:       version(),
		SilenceUsage:  true,
		SilenceErrors: true,
	}
	root.AddGroup(
		&cobra.Group{ID: queryGroup, Title: "Querying:"},
		&cobra.Group{ID: dataGroup, Title: "Getting data in and out:"},
		&cobra.Group{ID: upkeepGroup, Title: "Looking after files:"},
	)
	flags := root.PersistentFlags()
	flags.StringVar(&a.dir, "db", cmp.Or(os.Getenv("INVERTA_DB"), "./inverta.db"),
		"`directory` of the store (or INVERTA_DB)")
	flags.StringVar(&a.keyFile, "key-file", os.Getenv("INVERTA_KEY_FILE"),
		"`file` with the key of an encrypted store (or INVERTA_KEY_FILE)")
	flags.Var(logDirValue{&a.logDir}, "protection-log", "`directory` in which the store logs every commit from now on; restore and changes read it")
	flags.BoolVar(&a.readOnly, "read-only", false, "change nothing in the store, and share it with others that only read")
	for _, makeCommand := range commands {
		root.AddCommand(makeCommand(a))
	}
	a.supervise(root)
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	for _, cmd := range root.Commands() {
		cmd.Example = cmp.Or(cmd.Example, builtInExamples[cmd.Name()])
	}
	return root
}

// wordsOfAdabas explains the terms that the help of the commands and flags uses.
const wordsOfAdabas = `Words of Adabas (docs/glossary.md has more):
  store       The directory that holds the data
  file        Records that share one definition, like a table
  descriptor  An indexed field; its index is an inverted list
  ISN         Internal sequence number: the number of a record within its file
  FDT         Field definition table: the order, length and format of a file's fields
  DDM         Data definition module: the fields' long names, decimal places and dates
  MU field    Multiple-value field: it holds a list of values
  PE group    Periodic group: its fields repeat together`

var builtInExamples = map[string]string{"help": "  inverta help load", "completion": "  source <(inverta completion bash)"}

package main

import (
	"errors"
	"os"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/cmd/inverta/internal/rows"
	"github.com/invertadb/inverta/cmd/inverta/internal/shell"
	"github.com/invertadb/inverta/sqlmap"
)

func init() { register((*app).sqlCommand) }

func (a *app) sqlCommand() *cobra.Command {
	var options sqlmap.Options
	var runner shell.Runner
	var texts []string
	var path string
	cmd := &cobra.Command{
		Use:   "sql [-c TEXT | -f FILE]",
		Short: "Run SQL statements, or open a shell",
		Long: "Sql runs the statements of -c, of -f or of standard input, and stops at the first that fails.\n" +
			"On a terminal it opens a shell.",
		Example:     "  inverta sql -c 'SELECT lang, COUNT(*) FROM staff_lang GROUP BY lang'\n  inverta sql --mode adabas -f report.sql --format csv",
		GroupID:     queryGroup,
		Args:        cobra.NoArgs,
		Annotations: map[string]string{ownSignals: ""},
	}
	flags := cmd.Flags()
	flags.StringArrayVarP(&texts, "command", "c", nil, "`text` with the statements to run")
	flags.StringVarP(&path, "file", "f", "", "`file` with the statements to run")
	flags.StringVar(&options.User, "user", "", "`name` of the user to be (default dba)")
	flags.BoolVar(&runner.KeepGoing, "keep-going", false, "go on after a statement fails")
	flags.BoolVar(&runner.Timing, "timing", false, "print the time that each statement takes")
	flags.BoolVarP(&runner.Quiet, "quiet", "q", false, "print no status lines")
	choiceFlag(cmd, &options.Mode, "mode", "SQL mode (default INVERTA)", sqlmap.Modes()...)
	printFlags(cmd, &runner.Print)
	cmd.MarkFlagsMutuallyExclusive("command", "file")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		script, name := os.Stdin, ""
		if path != "" {
			var err error
			if script, name, err = openInput(path); err != nil {
				return err
			}
			defer closeInput(script)
		}
		return a.withStoreCreated(func(store *adabas.Store) error {
			return withRunner(cmd, store, options, &runner, func() error { return a.runSQL(cmd, &runner, texts, name, script) })
		})
	}
	return cmd
}

func printFlags(cmd *cobra.Command, options *rows.Options) {
	options.Format = rows.Table
	choiceFlag(cmd, &options.Format, "format", "form of the rows", rows.Formats...)
	cmd.Flags().BoolVar(&options.FormulaSafe, "formula-safe", false, formulaSafeUsage)
}

func withRunner(cmd *cobra.Command, store *adabas.Store, options sqlmap.Options, runner *shell.Runner, work func() error) (err error) {
	if runner.Session, err = sqlmap.NewSession(store, options); err != nil {
		return err
	}
	defer runner.Session.Close()
	runner.Out, runner.Status = cmd.OutOrStdout(), cmd.ErrOrStderr()
	err = work()
	if failed := runner.Finish(err == nil || runner.WentOn(err)); failed != nil {
		return failed
	}
	if errors.Is(err, shell.ErrFailed) {
		return errReported
	}
	return err
}

func (a *app) runSQL(cmd *cobra.Command, runner *shell.Runner, texts []string, name string, script *os.File) (err error) {
	if texts == nil && name == "" && term.IsTerminal(int(os.Stdin.Fd())) {
		return runner.Interact(cmd.Context(), a.historyPath())
	}
	ctx, stop := signal.NotifyContext(cmd.Context(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	if texts == nil {
		return runner.File(ctx, name, interruptible(ctx, script))
	}
	for i := 0; i < len(texts) && (err == nil || runner.KeepGoing); i++ {
		if strings.HasPrefix(strings.TrimSpace(texts[i]), `\`) {
			err = errors.Join(err, runner.Input(ctx, texts[i]))
		} else {
			err = errors.Join(err, runner.Script(ctx, "", strings.NewReader(texts[i])))
		}
	}
	return err
}

// historyPath returns the file for the shell's history, or "". Statements hold
// data, so those for an encrypted store are kept only where the user says.
func (a *app) historyPath() string {
	if path, set := os.LookupEnv("INVERTA_HISTORY"); set {
		return path
	}
	home, err := os.UserHomeDir()
	if err != nil || a.keyFile != "" {
		return ""
	}
	return filepath.Join(home, ".inverta_history")
}

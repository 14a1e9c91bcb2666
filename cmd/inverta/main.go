// Inverta is the command line of the Inverta database. Each command parses its
// flags, calls one function of the library, and prints the result.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"
)

// The exit statuses.
const (
	exitOK      = 0
	exitFailure = 1
	exitUsage   = 2
)

func main() { os.Exit(run(os.Args[1:])) }

func run(args []string) int {
	a := &app{args: args}
	root := a.rootCommand()
	root.SetArgs(args)
	cmd, err := root.ExecuteC()
	_, wrongCall := errors.AsType[usageError](err)
	switch {
	case err == nil:
		return exitOK
	case errors.Is(err, errReported):
		return exitFailure
	case wrongCall || !a.started:
		fmt.Fprintf(root.ErrOrStderr(), "inverta: %v\nRun '%s --help' for usage.\n", err, cmd.CommandPath())
		return exitUsage
	case errors.Is(err, context.Canceled):
		fmt.Fprintln(root.ErrOrStderr(), "inverta: interrupted")
	default:
		fmt.Fprintf(root.ErrOrStderr(), "inverta: %v\n", err)
	}
	return exitFailure
}

// errReported ends a command that has printed its own account of a failure.
var errReported = errors.New("the command failed")

// usageError is a wrong call that flag parsing alone cannot detect.
type usageError struct{ error }

func wrongCall(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// ownSignals is the annotation of a command that handles signals itself.
const ownSignals = "own-signals"

// supervise marks the point from which an error is a failure rather than a
// wrong call, and makes the first SIGINT or SIGTERM cancel the command's
// context. A second one ends the process.
func (a *app) supervise(cmd *cobra.Command) {
	for _, child := range cmd.Commands() {
		a.supervise(child)
	}
	work := cmd.RunE
	if work == nil {
		return
	}
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := checkRepeats(cmd, a.args); err != nil {
			return err
		}
		a.started = true
		if quiet, _ := cmd.Flags().GetBool("quiet"); !quiet { // most commands have no such flag
			a.notices = cmd.ErrOrStderr()
		}
		if _, own := cmd.Annotations[ownSignals]; !own {
			ctx, stop := signal.NotifyContext(cmd.Context(), os.Interrupt, syscall.SIGTERM)
			defer stop()
			context.AfterFunc(ctx, stop)
			cmd.SetContext(ctx)
		}
		return work(cmd, args)
	}
}

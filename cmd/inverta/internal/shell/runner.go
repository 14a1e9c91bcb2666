// Package shell runs SQL for the command line: from a script, or as it is typed.
package shell

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/invertadb/inverta/cmd/inverta/internal/rows"
	"github.com/invertadb/inverta/internal/textfile"
	"github.com/invertadb/inverta/sqlmap"
)

// ErrFailed says that statements have failed, and that their errors are printed.
var ErrFailed = errors.New("a statement failed")

// Runner runs statements in a session, and prints their outcome.
type Runner struct {
	Session   *sqlmap.Session
	Out       io.Writer // for rows
	Status    io.Writer // for everything else
	Print     rows.Options
	KeepGoing bool
	Timing    bool
	Quiet     bool // print no status line for a statement that succeeds

	stopped bool // the last statement that failed has ended its script
}

// Script runs the statements of a text, up to the first that fails unless
// KeepGoing is set, or up to \q. Name is what errors call it, and may be empty.
func (r *Runner) Script(ctx context.Context, name string, script io.Reader) error {
	var outcome error
	err := sqlmap.Statements(script, func(piece sqlmap.Piece) error {
		if before, quit := cutQuit(piece.Text); quit && before == "" {
			return errQuit
		} else if quit {
			return fmt.Errorf(`line %d: the statement before \q has no semicolon, and was not run`, piece.Line)
		}
		err := r.statement(ctx, piece.Text)
		e, refused := errors.AsType[*sqlmap.Error](err)
		if !refused {
			return err
		}
		r.report(name, piece, e)
		outcome = ErrFailed
		r.stopped = !r.KeepGoing || ctx.Err() != nil
		if !r.stopped {
			return nil
		}
		return outcome
	})
	switch {
	case err == nil || errors.Is(err, errQuit):
		return outcome
	case name != "" && !errors.Is(err, ErrFailed):
		return fmt.Errorf("%s: %w", name, err)
	}
	return err
}

// File is Script for text in any of the encodings that people save it in.
func (r *Runner) File(ctx context.Context, name string, file io.Reader) error {
	text, err := textfile.NewReader(file, "")
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	err = r.Script(ctx, name, text)
	for _, doubt := range text.Warnings() {
		doubt, _, _ = strings.Cut(doubt, "; ") // its advice names a flag that scripts lack
		fmt.Fprintf(r.Status, "warning: %s: %s; save the script as UTF-8\n", cmp.Or(name, "the script"), doubt)
	}
	return err
}

func (r *Runner) statement(ctx context.Context, text string) error {
	if listed, err := r.listAsOtherShells(text); listed {
		return err
	}
	started := time.Now()
	result, err := r.Session.Run(ctx, text)
	if err != nil {
		return err
	}
	defer result.Close()
	if result.Columns() != nil {
		err = r.printRows(result)
	}
	result.Close()
	for _, w := range result.Warnings() {
		if w.SQLState() == "00000" {
			fmt.Fprintf(r.Status, "notice: %s\n", w.Message)
		} else {
			fmt.Fprintf(r.Status, "warning: %v\n", w)
		}
	}
	if err == nil && !r.Quiet {
		r.printStatus(result)
	}
	if r.Timing {
		fmt.Fprintf(r.Status, "Time: %.3f ms\n", time.Since(started).Seconds()*1000)
	}
	return err
}

func (r *Runner) printStatus(result *sqlmap.Result) {
	line := result.Command()
	counted := slices.Contains([]string{"INSERT", "UPDATE", "DELETE", "MERGE", "FETCH", "MOVE"}, line)
	if counted {
		line += fmt.Sprint(" ", result.Count())
	}
	if counted && result.SQLCode() != 0 {
		line += fmt.Sprintf(" (no data, SQLSTATE %s, SQLCODE %+d)", result.SQLState(), result.SQLCode())
	} else if result.Columns() != nil {
		return
	}
	fmt.Fprintln(r.Status, line)
}

func (r *Runner) printRows(result *sqlmap.Result) error {
	columns := result.Columns()
	names, kinds, cells := make([]string, len(columns)), make([]rows.Kind, len(columns)), make([]rows.Cell, len(columns))
	for i, c := range columns {
		switch names[i], kinds[i] = c.Name, rows.Text; {
		case c.Kind.IsNumber():
			kinds[i] = rows.Number
		case c.Kind == sqlmap.Boolean:
			kinds[i] = rows.Truth
		}
	}
	printer := rows.NewPrinter(r.Out, r.Print, names...)
	for result.Next() {
		for i := range cells {
			text, present := result.Text(i)
			if cells[i] = (rows.Cell{Text: text}); present {
				cells[i].Kind = kinds[i]
			}
		}
		if err := printer.Row(cells...); err != nil {
			return err
		}
	}
	if err := result.Err(); err != nil {
		printer.Abandon()
		return err
	}
	return printer.Close()
}

// syntaxStates are those of errors that quote a word of the statement. The second is of mode IDMS.
var syntaxStates = []string{"42601", "42507"}

// report prints an error with the line that it is in, and a mark under the place.
func (r *Runner) report(name string, piece sqlmap.Piece, e *sqlmap.Error) {
	line, column := piece.Place(max(e.Pos, 1))
	place := fmt.Sprintf("line %d, column %d", line, column)
	if name != "" {
		place = name + ", " + place
	}
	if sqlmap.MentionsPassword(piece.Text) && slices.Contains(syntaxStates, e.SQLState()) {
		fmt.Fprintf(r.Status, "error: %s: a statement with a password has a syntax error (SQLSTATE %s, SQLCODE %d)\n", place, e.SQLState(), e.SQLCode())
		return
	}
	fmt.Fprintf(r.Status, "error: %s: %s (SQLSTATE %s, SQLCODE %d)\n", place, e.Message, e.SQLState(), e.SQLCode())
	if e.Pos > 0 && !sqlmap.MentionsPassword(piece.Text) {
		const before, after = 60, 40
		line, column = e.Pos.LineColumn(piece.Text)
		text := []rune(strings.NewReplacer("\t", " ", "\r", "").Replace(strings.Split(piece.Text, "\n")[line-1]))
		start := min(max(column-1-before, 0), len(text))
		fmt.Fprintf(r.Status, "  %s\n  %*s\n", string(text[start:min(column+after, len(text))]), column-start, "^")
	}
	if hint := cmp.Or(r.hyphenHint(piece.Text, e), r.describeHint(piece.Text), e.Hint); hint != "" {
		fmt.Fprintf(r.Status, "hint: %s\n", hint)
	}
}

// WentOn reports whether a script that has failed so was still run to its end.
func (r *Runner) WentOn(err error) bool {
	return r.KeepGoing && !r.stopped && errors.Is(err, ErrFailed)
}

// Finish ends the session's transactions, and says what has become of their
// changes. Only input that was run to its end may keep any without COMMIT.
func (r *Runner) Finish(complete bool) error {
	if !complete && r.Session.HasChanges() {
		fmt.Fprintln(r.Status, "warning: the open transaction was rolled back; end it with COMMIT to keep its changes")
		if _, err := r.Session.Exec(context.Background(), "ROLLBACK WORK"); err != nil {
			return err
		}
	}
	warnings, err := r.Session.End()
	for _, w := range warnings {
		fmt.Fprintf(r.Status, "warning: %s; %s\n", w.Message, w.Hint)
	}
	return err
}

package shell

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"strings"
	"unicode"

	"github.com/peterh/liner"

	"github.com/invertadb/inverta/internal/wholefile"
	"github.com/invertadb/inverta/sqlmap"
)

// Interact reads statements from the terminal until the user quits. History is
// the path of the file that remembers them, or empty.
func (r *Runner) Interact(ctx context.Context, history string) error {
	editor := liner.NewLiner()
	defer func() { _ = editor.Close() }() // it only restores the terminal
	editor.SetCtrlCAborts(true)
	editor.SetMultiLineMode(true)
	editor.SetTabCompletionStyle(liner.TabPrints)
	editor.SetWordCompleter(r.complete)
	if saved, err := os.Open(history); err == nil {
		_, err = editor.ReadHistory(saved)
		r.noteHistoryError(errors.Join(err, saved.Close()))
	}
	defer r.saveHistory(editor, history)

	fmt.Fprintln(r.Status, `End a statement with a semicolon. \? lists the commands, and \q quits.`)
	r.KeepGoing = true
	for {
		input, err := r.read(editor.Prompt)
		switch {
		case errors.Is(err, liner.ErrPromptAborted):
			continue
		case errors.Is(err, errQuit):
			return r.quit(ctx, input)
		case errors.Is(err, io.EOF):
			fmt.Fprintln(r.Status)
			return nil
		case err != nil:
			return err
		}
		if !sqlmap.MentionsPassword(input) && strings.TrimSpace(input) != "" {
			editor.AppendHistory(oneLine(input))
		}
		// Ctrl-C cancels the statement, not the shell.
		running, stop := signal.NotifyContext(ctx, os.Interrupt)
		err = r.Input(running, input)
		stop()
		if errors.Is(err, errQuit) {
			return nil
		} else if err != nil && !errors.Is(err, ErrFailed) {
			fmt.Fprintf(r.Status, "error: %v\n", err)
		}
	}
}

// oneLine joins the lines of a statement, without those that are only a comment.
func oneLine(input string) string {
	lines := slices.DeleteFunc(strings.Split(input, "\n"), func(line string) bool { return strings.HasPrefix(strings.TrimSpace(line), "--") })
	return strings.TrimSpace(strings.Join(lines, " "))
}

// read returns a command, or lines up to the end of a statement. A \q ends the
// input wherever it stands, and comes with errQuit.
func (r *Runner) read(ask func(prompt string) (string, error)) (input string, err error) {
	prompt := "inverta> "
	if r.Session.InTransaction() {
		prompt = "inverta*> "
	}
	for {
		line, err := ask(prompt)
		input += line + "\n"
		if before, quit := cutQuit(input); quit {
			return before, errQuit
		}
		if err != nil || isCommand(input) || !sqlmap.Incomplete(input) {
			return input, err
		}
		if advice := wayOut(input, line); advice != "" {
			fmt.Fprintln(r.Status, advice)
		}
		prompt = strings.Repeat(" ", len(prompt)-3) + "-> "
	}
}

// quit runs what was typed before \q, unless a statement of it is unfinished.
func (r *Runner) quit(ctx context.Context, input string) error {
	if sqlmap.Incomplete(input) {
		fmt.Fprintln(r.Status, "warning: the unfinished statement was not run")
		return nil
	}
	return r.Script(ctx, "", strings.NewReader(input))
}

func (r *Runner) saveHistory(editor *liner.State, path string) {
	if path == "" {
		return
	}
	file, err := wholefile.Create(path)
	if err == nil {
		defer file.Discard()
		if _, err = editor.WriteHistory(file); err == nil {
			err = file.Commit()
		}
	}
	r.noteHistoryError(err)
}

func (r *Runner) noteHistoryError(err error) {
	if err != nil {
		fmt.Fprintf(r.Status, "warning: the history is not kept: %v\n", err)
	}
}

var keywords = strings.Fields(`alter analyze begin between cascade close cluster commit create cursor declare default delete description
	drop exists explain fetch grant index insert open primary references returning revoke rollback savepoint schema seqno shortname show sqlmode
	truncate update values view`)

// complete offers tables, the columns of those in the line, functions and keywords.
func (r *Runner) complete(line string, at int) (head string, completions []string, tail string) {
	head, tail = string([]rune(line)[:at]), string([]rune(line)[at:])
	word := head[len(strings.TrimRightFunc(head, func(c rune) bool { return c == '_' || unicode.IsLetter(c) || unicode.IsDigit(c) })):]
	head = strings.TrimSuffix(head, word)
	var names, mentioned, others []string
	tables, _ := r.Session.Tables() // without them there are still the keywords
	for _, t := range tables {
		columns := &others
		if strings.Contains(strings.ToLower(line), t.Name) {
			columns = &mentioned
		}
		if t.System && !strings.HasSuffix(strings.ToLower(head), t.Schema+".") && columns == &others {
			continue
		}
		names = append(names, sqlmap.QuoteName(t.Name))
		for _, c := range t.Columns {
			*columns = append(*columns, sqlmap.QuoteName(c.Name))
		}
	}
	if mentioned == nil {
		mentioned = others
	}
	previous := strings.Fields("start " + strings.ToLower(head))
	if !slices.Contains([]string{"from", "join", "into", "update", "table", `\d`}, previous[len(previous)-1]) {
		for _, keyword := range slices.Concat(sqlmap.Words(), keywords) {
			if word != "" && word == strings.ToUpper(word) {
				keyword = strings.ToUpper(keyword)
			}
			names = append(names, keyword)
		}
		names = append(names, mentioned...)
	}
	names = slices.DeleteFunc(names, func(name string) bool { return !strings.HasPrefix(strings.ToLower(name), strings.ToLower(word)) })
	slices.Sort(names)
	return head, slices.Compact(names), tail
}

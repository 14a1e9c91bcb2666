package main

import (
	"crypto/rand"
	"fmt"
	"log/slog"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/cmd/inverta/internal/web"
	"github.com/invertadb/inverta/sqlmap"
)

func init() { register((*app).uiCommand) }

func (a *app) uiCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "ui [--listen ADDR] [--no-open]",
		Short: "Search and read the store in a browser",
		Long: "Ui serves pages on this machine and opens them in a browser. They show the files, a search that needs\n" +
			"no SQL, each record as a document, and an editor for queries. Nothing can be changed through them.\n" +
			"Ui prints their address, with a token that lets its holder in. For many users with passwords,\n" +
			"see 'inverta serve --http'.",
		Example: "  inverta ui\n  inverta ui --listen 127.0.0.1:8080 --no-open",
		GroupID: queryGroup,
		Args:    cobra.NoArgs,
	}
	var options web.Options
	address := cmd.Flags().String("listen", "127.0.0.1:0", "loopback `address` of the pages; port 0 is any free one")
	noOpen := cmd.Flags().Bool("no-open", false, "only print the address")
	cmd.Flags().StringVar(&options.User, "user", "", "see only what this `user` may (default dba)")
	pageLimitFlags(cmd, &options, "")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if *address == "" || isPublic(*address) {
			return wrongCall("ui listens only on loopback, such as 127.0.0.1:8080; for other machines use 'inverta serve --http'")
		}
		if err := checkPageLimits(options); err != nil {
			return err
		}
		options.Name, options.Token = a.storeName(), rand.Text()
		options.Logger = slog.New(slog.NewTextHandler(cmd.ErrOrStderr(), &slog.HandlerOptions{Level: slog.LevelWarn}))
		return a.withStoreRead(func(store *adabas.Store) error {
			if err := checkUser(store, options.User); err != nil {
				return err
			}
			listener, err := net.Listen("tcp", *address)
			if err != nil {
				return err
			}
			start := fmt.Sprintf("http://%s/?token=", listener.Addr())
			fmt.Fprintln(cmd.OutOrStdout(), start+options.Token)
			if !*noOpen {
				options.Ticket = rand.Text()
				if err := openBrowser(start + options.Ticket); err != nil {
					status(cmd, "No browser could be started (%v). Open the address in one.", err)
				}
			}
			status(cmd, "Showing %s. Press Ctrl+C to stop.", a.shownDir())
			return web.Serve(cmd.Context(), listener, store, options)
		})
	}
	return cmd
}

func pageLimitFlags(cmd *cobra.Command, options *web.Options, prefix string) {
	flags := cmd.Flags()
	flags.DurationVar(&options.Timeout, prefix+"timeout", web.DefaultTimeout, "longest time of a page")
	flags.DurationVar(&options.DownloadTimeout, "download-timeout", web.DefaultDownloadTimeout, "longest time of a download from a page")
	flags.Int64Var(&options.DownloadRows, "download-rows", web.DefaultDownloadRows, "most rows of a download from a page")
}

func checkPageLimits(options web.Options) error {
	if options.Timeout <= 0 || options.DownloadTimeout <= 0 || options.DownloadRows <= 0 {
		return wrongCall("a limit must be positive")
	}
	return nil
}

func checkUser(store *adabas.Store, user string) error {
	db, err := sqlmap.NewSession(store, sqlmap.Options{User: user})
	if err == nil {
		db.Close()
	}
	return err
}

// storeName is what the pages call the store. It says nothing of where that is.
func (a *app) storeName() string {
	dir, err := filepath.Abs(a.dir)
	if err != nil || !a.hasDirectory() {
		return ""
	}
	return filepath.Base(dir)
}

// openBrowser starts the one in BROWSER, or else the system's.
func openBrowser(address string) error {
	command := []string{"xdg-open"}
	switch chosen := os.Getenv("BROWSER"); {
	case chosen != "":
		command = []string{chosen}
	case runtime.GOOS == "darwin":
		command = []string{"open"}
	case runtime.GOOS == "windows":
		command = []string{"rundll32", "url.dll,FileProtocolHandler"}
	}
	browser := exec.Command(command[0], append(command[1:], address)...)
	if err := browser.Start(); err != nil {
		return err
	}
	go func() { _ = browser.Wait() }() // it may well outlive this process
	return nil
}

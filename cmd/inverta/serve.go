package main

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/adabas/adatcp"
	"github.com/invertadb/inverta/cmd/inverta/internal/web"
	"github.com/invertadb/inverta/internal/listen"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap"
	"github.com/invertadb/inverta/sqlmap/pgwire"
	"github.com/invertadb/inverta/tablespace"
)

func init() { register((*app).serveCommand) }

// serveCall is the flags of serve.
type serveCall struct {
	pgwire.Options
	pages                        web.Options
	http                         string
	address, adatcp, metrics     string
	certificate, key, clientCA   string
	logFormat                    string
	verbose, standby             bool
	queryMemoryMB, messageSizeMB int
}

func (a *app) serveCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "serve [--listen ADDR] [--adatcp ADDR] [--http ADDR] [--trust]",
		Short: "Serve the store to PostgreSQL clients, Adabas clients and browsers",
		Long: "Serve answers PostgreSQL's protocol, and ADATCP and HTTP if asked. Users log in with the passwords\n" +
			"that CREATE USER and ALTER USER gave them. An address beyond loopback needs TLS.",
		Example: "  inverta serve --trust\n  psql -h 127.0.0.1 -U dba",
		GroupID: queryGroup,
		Args:    cobra.NoArgs,
	}
	call, flags := &serveCall{logFormat: "text"}, cmd.Flags()
	flags.StringVar(&call.address, "listen", "127.0.0.1:5432", "`address` for PostgreSQL clients")
	flags.StringVar(&call.adatcp, "adatcp", "", "`address` for Adabas clients, who need no password and may change every file")
	flags.StringVar(&call.http, "http", "", "`address` for browsers, which get the pages of 'inverta ui'")
	flags.StringSliceVar(&call.pages.Hosts, "http-host", nil, "further `name` by which browsers reach the server, beside those in its certificate")
	pageLimitFlags(cmd, &call.pages, "http-")
	flags.StringVar(&call.metrics, "metrics", "", "`address` for Prometheus to ask for /metrics")
	flags.BoolVar(&call.Trust, "trust", false, "ask for no password; only on loopback")
	flags.StringVar(&call.certificate, "tls-cert", "", "`file` with the server's certificate")
	flags.StringVar(&call.key, "tls-key", "", "`file` with its private key")
	flags.StringVar(&call.clientCA, "tls-client-ca", "", "`file` with the authorities of which ADATCP clients must show a certificate")
	flags.IntVar(&call.MaxConnections, "max-connections", 256, "most connections of each protocol")
	flags.IntVar(&call.messageSizeMB, "max-message-size", 64, "longest message of a client, in `MB`")
	flags.IntVar(&call.queryMemoryMB, "query-memory", 256, "`MB` past which a query's sorts and joins go to disk")
	flags.DurationVar(&call.StatementTimeout, "statement-timeout", 0, "longest time of a statement (default no limit)")
	flags.DurationVar(&call.IdleTransactionTimeout, "idle-transaction-timeout", 10*time.Minute, "longest wait for the client of an open transaction")
	flags.DurationVar(&call.Timeout, "client-timeout", time.Minute, "longest wait for a client to log in, finish a message or take rows")
	flags.DurationVar(&call.DrainTimeout, "drain-timeout", 10*time.Second, "how long transactions may go on after SIGTERM")
	flags.BoolVar(&a.readOnly, "read-only", false, "answer queries and change nothing; in a database, also beside the store's writer")
	flags.BoolVar(&call.standby, "standby", false, "wait for the store, and take over when its present writer ends")
	flags.BoolVar(&call.verbose, "verbose", false, "log also each ADATCP command that fails")
	choiceFlag(cmd, &call.Mode, "mode", "SQL mode in which sessions start", sqlmap.Modes()...)
	choiceFlag(cmd, &call.logFormat, "log-format", "form of the log", "text", "json")
	cmd.MarkFlagsRequiredTogether("tls-cert", "tls-key")
	cmd.MarkFlagsMutuallyExclusive("read-only", "standby")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if err := call.complete(cmd); err != nil {
			return err
		}
		slog.SetDefault(call.Logger) // for the store's own warnings
		return a.serveWhenFree(cmd.Context(), call)
	}
	return cmd
}

// complete turns the flags into the options of the servers.
func (c *serveCall) complete(cmd *cobra.Command) error {
	if min(c.MaxConnections, c.messageSizeMB, c.queryMemoryMB) < 1 || min(c.StatementTimeout, c.IdleTransactionTimeout, c.Timeout, c.DrainTimeout) < 0 {
		return wrongCall("a limit must be positive")
	}
	if err := checkPageLimits(c.pages); err != nil {
		return err
	}
	c.MaxMessageSize, c.QueryMemory = c.messageSizeMB<<20, int64(c.queryMemoryMB)<<20
	levels := &slog.HandlerOptions{}
	if c.verbose {
		levels.Level = slog.LevelDebug
	}
	c.Logger = slog.New(slog.NewTextHandler(cmd.ErrOrStderr(), levels))
	if c.logFormat == "json" {
		c.Logger = slog.New(slog.NewJSONHandler(cmd.ErrOrStderr(), levels))
	}
	if c.certificate != "" {
		pair, err := tls.LoadX509KeyPair(c.certificate, c.key)
		if err != nil {
			return fmt.Errorf("--tls-cert and --tls-key: %w", err)
		}
		c.TLS = &tls.Config{Certificates: []tls.Certificate{pair}, MinVersion: tls.VersionTLS12}
	}
	switch {
	case c.clientCA != "" && c.TLS == nil:
		return wrongCall("--tls-client-ca needs --tls-cert and --tls-key")
	case (isPublic(c.address) || isPublic(c.http)) && c.Trust:
		return wrongCall("--trust is possible only on a loopback address, such as 127.0.0.1:5432")
	case (isPublic(c.address) || isPublic(c.http)) && c.TLS == nil:
		return wrongCall("an address beyond loopback needs TLS: give --tls-cert and --tls-key")
	case isPublic(c.adatcp) && c.clientCA == "":
		return wrongCall("ADATCP has no passwords, so beyond loopback it needs --tls-client-ca")
	}
	return nil
}

// isPublic leaves an address that is not valid for listening to refuse.
func isPublic(address string) bool {
	resolved, err := net.ResolveTCPAddr("tcp", address)
	return address != "" && err == nil && !listen.IsLoopback(resolved)
}

// serveWhenFree serves the store whenever this process can have it. A server
// that loses a store in a database stops listening, and becomes a standby.
func (a *app) serveWhenFree(ctx context.Context, call *serveCall) error {
	const retry = 500 * time.Millisecond
	var reported string
	for waiting := false; ; waiting = true {
		var opened, lost bool
		err := a.use(!a.readOnly, func(store *adabas.Store) (err error) {
			opened = true
			lost, err = a.serveUntilLost(ctx, store, call)
			return err
		})
		locked := errors.Is(err, tablespace.ErrLocked)
		switch {
		case lost:
			reported = ""
		case opened:
			return err
		case locked && (waiting || call.standby):
			if reported != standingBy {
				call.Logger.Info(standingBy, "store", a.shownDir())
			}
			reported = standingBy
		case waiting && tablespace.IsURL(a.dir): // the database is down, and may come back
			if reported != err.Error() {
				call.Logger.Warn("waiting for the database", "error", err)
			}
			reported = err.Error()
		default:
			return err
		}
		select {
		case <-ctx.Done():
			return nil
		case <-time.After(retry):
		}
	}
}

const standingBy = "standing by"

// serveUntilLost is serve, which it also ends if the store must be opened again.
func (a *app) serveUntilLost(ctx context.Context, store *adabas.Store, call *serveCall) (lost bool, err error) {
	n := (*nucleus.Nucleus)(store)
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	served := make(chan error)
	go func() { served <- a.serve(ctx, store, call) }()
	select {
	case err := <-served:
		return false, err
	case <-n.Lost():
		_, reason := n.View()
		call.Logger.Error("the store is lost; serving resumes once it can be opened again", "error", reason)
		stop()
		return true, <-served
	}
}

func (a *app) serve(ctx context.Context, store *adabas.Store, call *serveCall) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	server, results, running := pgwire.NewServer(store, call.Options), make(chan error), 0
	var err error
	start := func(protocol, address string, serve func(net.Listener) error) {
		var listener net.Listener
		if address == "" || err != nil {
			return
		} else if listener, err = net.Listen("tcp", address); err != nil {
			return
		}
		if protocol == "postgresql" {
			err = a.writeServerNote(listener.Addr())
		}
		call.Logger.Info("listening", "protocol", protocol, "address", listener.Addr().String())
		running++
		go func() { results <- serve(listener) }()
	}
	defer a.removeServerNote()
	start("adatcp", call.adatcp, func(l net.Listener) error { return call.serveADATCP(ctx, l, store) })
	start("metrics", call.metrics, func(l net.Listener) error { return serveMetrics(ctx, l, server) })
	start("http", call.http, func(l net.Listener) error { return web.Serve(ctx, l, store, call.pageOptions(a.storeName())) })
	start("postgresql", call.address, func(l net.Listener) error { return server.Serve(ctx, l) })
	if err == nil && !call.Trust && !hasPasswords(ctx, store) {
		call.Logger.Warn(`no user has a password, so nobody can log in; use --trust, or first run: inverta sql -c "ALTER USER dba SET PASSWORD '...'"`)
	}
	for ; running > 0; running-- {
		if err != nil {
			stop()
		}
		err = errors.Join(err, <-results)
	}
	call.Logger.Info("stopped")
	return err
}

func (c *serveCall) pageOptions(storeName string) web.Options {
	options := c.pages
	options.Name, options.Trust, options.TLS, options.QueryMemory, options.Logger = storeName, c.Trust, c.TLS, c.QueryMemory, c.Logger
	if c.StatementTimeout > 0 {
		options.Timeout, options.DownloadTimeout = min(options.Timeout, c.StatementTimeout), min(options.DownloadTimeout, c.StatementTimeout)
	}
	return options
}

func hasPasswords(ctx context.Context, store *adabas.Store) bool {
	db, err := sqlmap.NewSession(store, sqlmap.Options{})
	if err != nil {
		return false
	}
	defer db.Close()
	users, err := db.Exec(ctx, "SELECT 1 FROM dba_schema.users WHERE has_password = 'YES'")
	return users > 0 && err == nil
}

func (c *serveCall) serveADATCP(ctx context.Context, listener net.Listener, store *adabas.Store) error {
	options := adatcp.Options{
		MaxConnections: c.MaxConnections, MaxFrameSize: c.MaxMessageSize, Timeout: c.Timeout, IdleTransactionTimeout: c.IdleTransactionTimeout, Logger: c.Logger,
	}
	if c.clientCA != "" {
		options.TLS = c.TLS.Clone()
		options.TLS.ClientAuth, options.TLS.ClientCAs = tls.RequireAndVerifyClientCert, x509.NewCertPool()
		if authorities, err := os.ReadFile(c.clientCA); err != nil || !options.TLS.ClientCAs.AppendCertsFromPEM(authorities) {
			return errors.Join(fmt.Errorf("--tls-client-ca: %s has no certificate", c.clientCA), err, listener.Close())
		}
	}
	return adatcp.Serve(ctx, listener, store, options)
}

func serveMetrics(ctx context.Context, listener net.Listener, source *pgwire.Server) error {
	routes := http.NewServeMux()
	routes.HandleFunc("GET /metrics", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "text/plain; version=0.0.4")
		if err := source.WriteMetrics(w); err != nil {
			http.Error(w, err.Error(), http.StatusInternalServerError)
		}
	})
	server := &http.Server{Handler: routes, ReadTimeout: 10 * time.Second, WriteTimeout: 10 * time.Second}
	defer context.AfterFunc(ctx, func() { _ = server.Close() })() // Serve reports the closing
	if err := server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return nil
}
